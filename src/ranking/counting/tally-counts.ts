import type { KeywordCount } from '../../state/store.js';
import { Candidates } from './candidates.js';
import { HeadReader, type KeywordFilter } from './head-reader.js';
import type { Counts } from './moderated-counts.js';
import type { TallyView } from './tally-view.js';

/** One pass is enough for a top `n` whose last keyword has more than about 1 / (40 n) of the total. */
const FIRST_DETAIL = 40;
/** Each further pass lowers the cuts by a factor within these. */
const [STEEPEST, GENTLEST] = [1 / 8, 1 / 2];

/**
 * Ranks without merging tallies, by a threshold algorithm (Fagin, Lotem and Naor): read each tally's counts above
 * a cut, bound what the rest could add, and look up only the candidates that could still make the list. Cuts are in
 * proportion to the tallies' totals, so that small tallies are read whole and add nothing to the bound.
 */
export class TallyCounts implements Counts {
  constructor(
    private readonly view: TallyView,
    private readonly filter: KeywordFilter = {},
  ) {}

  async top(n: number, floor: number): Promise<KeywordCount[]> {
    let cuts = (await this.view.totals()).map((total) => Math.round(total / (FIRST_DETAIL * n)));
    for (let pass = 1; ; pass++) {
      const candidates = new Candidates(cuts.length);
      try {
        await this.readHeads(candidates, cuts, pass === 1);
        const { threshold } = candidates;
        const least = Math.max(1, floor, candidates.nthSum(n));
        if (threshold < least) {
          const { all, unsure } = candidates.contenders(least);
          if (unsure.length > 0) await this.complete(unsure, candidates);
          return candidates.best(all, n);
        }
        cuts = lowered(candidates.bounds, Math.max(STEEPEST, (GENTLEST * least) / threshold));
      } finally {
        candidates.keywords.free();
      }
    }
  }

  async lookup(keywords: string[]): Promise<number[]> {
    const counts = keywords.map(() => 0);
    await this.view.eachCount(keywords, (keyword, _, count) => (counts[keyword] += count));
    return counts;
  }

  /** The first pass makes do with summaries, whatever they leave out: the bounds show if that was too much. */
  private async readHeads(candidates: Candidates, cuts: number[], isFirst: boolean): Promise<void> {
    const { view } = this;
    const reader = new HeadReader(view, this.filter);
    await view.eachPiece(
      (piece, tally, slot) => {
        candidates.raiseBound(tally, reader.mostLeftOut(piece));
        return reader.read(piece, slot, cuts[tally], (head) =>
          candidates.add(tally, piece, head, cuts[tally]),
        );
      },
      { summarySuffices: (summary, tally) => isFirst || reader.mostLeftOut(summary) <= cuts[tally] },
    );
  }

  /** Adds what the candidates have in the tallies whose heads they are not in. */
  private async complete(ids: number[], candidates: Candidates): Promise<void> {
    const { keywords, bounds, sums } = candidates;
    const { bytes, offsets } = keywords.entries();
    const lastSeenIn = new Int32Array(keywords.size).fill(-1);
    let current = -1;
    await this.view.eachPiece(
      (piece, tally) => {
        if (tally !== current) for (const id of candidates.seenIn((current = tally))) lastSeenIn[id] = tally;
        let countOf: ((index: number) => number) | undefined;
        for (const id of ids) {
          const index = lastSeenIn[id] === tally ? -1 : piece.find(bytes, offsets[id], offsets[id + 1]);
          if (index >= 0) sums[id] += (countOf ??= this.view.places.counterOf(piece))(index);
        }
      },
      {
        tally: (tally) => bounds[tally] > 0,
        summarySuffices: (summary) => ids.every((id) => summary.knows(bytes, offsets[id], offsets[id + 1])),
      },
    );
  }
}

/** Rounded up, since a cut of 0 reads every keyword that came only once, and those are most. */
const lowered = (bounds: Float64Array, factor: number): number[] =>
  Array.from(bounds, (bound) => Math.max(0, Math.min(bound - 1, Math.ceil(bound * factor))));
