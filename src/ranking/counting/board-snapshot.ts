import type { Pacer } from '../../runtime/threads/pacer.js';
import type { Board } from '../../state/boards.js';
import type { Interval, Slicer } from '../../state/tally/slicer.js';
import type { PlaceFilter } from './place-filter.js';
import type { CachedTally, TallyCache } from './tally-cache.js';
import { TallyView } from './tally-view.js';

/** One consistent list of a board's tallies, which any number of intervals can be read from. */
export class BoardSnapshot {
  private readonly tallies: CachedTally[];

  constructor(
    readonly board: Board,
    tallies: CachedTally[],
    private readonly cache: TallyCache,
    private readonly slicer: Slicer,
    private readonly pacer: Pacer,
  ) {
    this.tallies = tallies.filter(({ to }) => to > board.retainedFrom);
  }

  /** The smallest interval around `wanted` whose counts are known exactly, less what retention has dropped. */
  view(wanted: Interval, places: PlaceFilter): TallyView {
    const { retainedFrom } = this.board;
    const to = this.edgeAfter(wanted.to);
    const from =
      wanted.from >= wanted.to ? to : Math.min(to, this.edgeBefore(Math.max(wanted.from, retainedFrom)));
    const tallies = this.tallies.filter((tally) => tally.from >= from && tally.to <= to);
    return new TallyView(this.cache, tallies, { from, to }, places, this.pacer);
  }

  /** The last moment up to `time` that no slice straddles. */
  edgeBefore(time: number): number {
    const edge = this.slicer.sliceOf(time).from;
    const straddler = this.straddler(edge);
    return straddler ? this.edgeBefore(straddler.from) : edge;
  }

  /** The first moment from `time` on that no slice straddles. */
  edgeAfter(time: number): number {
    const edge = this.slicer.sliceOf(time - 1).to;
    const straddler = this.straddler(edge);
    return straddler ? this.edgeAfter(straddler.to) : edge;
  }

  /** A process whose clock or newest record differs may have made a tally coarser than its age asks. */
  private straddler(time: number): CachedTally | undefined {
    return this.tallies.find(({ from, to }) => from < time && time < to);
  }
}
