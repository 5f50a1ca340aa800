import { Problem } from '../../runtime/errors/problem.js';
import { INCREMENTS_PER_PACK, packCounts } from '../../state/all-time/increments.js';
import type { Snapshot } from '../../state/snapshot.js';
import type { Erased, KeywordCount, ShardState, TallyInfo } from '../../state/store.js';
import type { Interval } from '../../state/tally/slicer.js';
import type { Ledger } from './ledger.js';
import type { RowCount } from './recount.js';
import { negatedCounts, stageWithout, TallySearch } from './tally-erasure.js';

/** With neither, the whole board. No tally may straddle an edge of the interval. */
export interface BoardScope {
  keywords?: string[];
  interval?: Interval;
}

export interface BoardOutcome {
  /** What leaves the board's total. */
  count: number;
  /** How many tallies are dropped or rewritten. */
  tallies: number;
  /** How much too high any all-time count may stay, because slices had dropped their rarest keywords. */
  error: number;
}

type Step = Erased & { remove: TallyInfo[]; add: TallyInfo[]; taken: RowCount[] };

/** These bound how long one step holds the store. */
const STEP_TALLIES = 100;
const STEP_BYTES = 1024 * 1024;
/** Rewritten tallies wait in the store for their step, even those that belong in the history. */
const STAGED_BYTES = 32 * 1024 * 1024;

const emptyStep = (): Step => ({ remove: [], add: [], taken: [], total: 0, error: 0, increments: [] });
const sumOf = (items: KeywordCount[]): number => items.reduce((sum, { count }) => sum + count, 0);

/**
 * Erases from one board of one shard what its snapshot has, and so nothing that is committed meanwhile. Each step
 * takes the same counts out of tallies, the total and the all-time counts at once. After a kill, a new run finds
 * exactly what is left.
 */
export class BoardEraser {
  private readonly outcome: BoardOutcome = { count: 0, tallies: 0, error: 0 };
  private step = emptyStep();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly board: ShardState['boards'][number],
    private readonly dryRun: boolean,
    /** Of a person, whose counts are subtracted. */
    private readonly ledger?: Ledger,
  ) {}

  async erase({ keywords, interval }: BoardScope): Promise<BoardOutcome> {
    const tallies = this.board.tallies.filter(
      ({ from, to }) => !interval || (from >= interval.from && to <= interval.to),
    );
    if (keywords) await this.eraseKeywords(tallies, keywords, !interval);
    else if (interval) await this.eraseTallies(tallies);
    else await this.eraseAll();
    await this.applyStep();
    // Only now are its counts flushed, so that an empty board can be forgotten.
    await this.applyStep();
    return this.outcome;
  }

  private async eraseKeywords(tallies: TallyInfo[], keywords: string[], ofAllTime: boolean): Promise<void> {
    const { snapshot } = this;
    const { board, retainedFrom } = this.board.state;
    const whole = new Set(keywords);
    const owed = new Set(this.ledger?.owedBy((each) => each.board === board && !whole.has(each.keyword)));
    const pruned = tallies.filter(({ error }) => error > 0);
    const mayBeDropped = ({ spots }: RowCount): boolean =>
      spots.some(
        ({ time }) => time < retainedFrom || pruned.some(({ from, to }) => time >= from && time < to),
      );
    const sought = [
      ...new Set([...keywords, ...[...owed].filter(mayBeDropped).map(({ keyword }) => keyword)]),
    ];
    const allTime = ofAllTime && sought.length > 0 ? await snapshot.lookup(board, sought) : [];
    // What was counted in slices that retention has dropped, or among their rarest keywords.
    const rest = new Map(allTime.map(({ keyword, count }) => [keyword, count]));
    const eraseFrom = async (tally: TallyInfo): Promise<true> => {
      const search = new TallySearch(snapshot, tally);
      const [totals, held] = [await search.totals(sought), await search.held(owed)];
      const taken = [...held.keys()];
      const found = [...totals.filter(({ keyword }) => whole.has(keyword)), ...held.values()];
      const copy = this.dryRun || found.length === 0 ? null : await stageWithout(snapshot, tally, found);
      for (const { keyword, count } of totals) rest.set(keyword, (rest.get(keyword) ?? 0) - count);
      for (const each of taken) owed.delete(each);
      if (found.length > 0)
        await this.add({ remove: [tally], add: copy ? [copy] : [], taken, ...subtracting(found) });
      return true;
    };
    let readAll = true;
    // The earliest first, and each before those around it, which is where a merge moves its counts.
    for (const tally of tallies.toSorted((a, b) => a.to - b.to || b.from - a.from))
      if (!(await snapshot.unlessDamaged(board, tally, eraseFrom(tally)))) readAll = false;
    const taken = [...owed].filter(mayBeDropped).filter(({ keyword, count }) => {
      const left = (rest.get(keyword) ?? 0) - count;
      return left >= 0 && rest.set(keyword, left);
    });
    const left = keywords.map((keyword) => ({ keyword, count: rest.get(keyword) ?? 0 }));
    const { total, increments } = subtracting([...left.filter(({ count }) => count > 0), ...taken]);
    // The rest may also be in a damaged slice, whose part leaves the total only when that slice is erased.
    await this.add({ total: readAll ? total : 0, increments, taken });
  }

  private async eraseTallies(tallies: TallyInfo[]): Promise<void> {
    const { snapshot, board } = this;
    for (const tally of tallies) {
      const increments = await snapshot.unlessDamaged(
        board.state.board,
        tally,
        this.dryRun ? snapshot.pieces(tally).then(() => []) : negatedCounts(snapshot, tally),
      );
      await this.add({
        remove: [tally],
        total: tally.total,
        error: increments ? tally.error : tally.total,
        increments,
      });
    }
  }

  /** Subtracts the all-time counts themselves, which is far less work than adding up every tally. */
  private async eraseAll(): Promise<void> {
    const { state, tallies } = this.board;
    for (const tally of tallies) await this.add({ remove: [tally] });
    if (!this.dryRun) {
      for await (const items of this.snapshot.counts(state.board, INCREMENTS_PER_PACK))
        await this.add(subtracting(items));
    }
    await this.add({ total: state.total - this.outcome.count });
  }

  private async add({
    remove = [],
    add = [],
    taken = [],
    total = 0,
    error = 0,
    increments = [],
  }: Partial<Step>): Promise<void> {
    const { step, outcome } = this;
    step.remove.push(...remove);
    step.add.push(...add);
    step.taken = step.taken.concat(taken);
    step.increments.push(...increments);
    step.total += total;
    step.error += error;
    outcome.tallies += remove.length;
    outcome.count += total;
    outcome.error += error;
    const bytes = step.increments.reduce((sum, { length }) => sum + length, 0);
    const staged = step.add.reduce((sum, tally) => sum + tally.bytes, 0);
    if (step.remove.length >= STEP_TALLIES || bytes >= STEP_BYTES || staged >= STAGED_BYTES)
      await this.applyStep();
  }

  private async applyStep(): Promise<void> {
    const { remove, add, taken, ...erased } = this.step;
    const { shard, tallies } = this.snapshot;
    const { board } = this.board.state;
    this.step = emptyStep();
    const write = async (move?: Erased['move']): Promise<void> => {
      if (this.dryRun) return;
      if (!(await tallies.replace({ board, remove, add, erased: { ...erased, move } })))
        throw new Problem('busy', 'The store lost or changed tallies during the erasure. Run it again.');
      await shard.allTime.flush(board);
    };
    await (this.ledger?.take(shard, taken, write) ?? write());
  }
}

function subtracting(items: KeywordCount[]): Partial<Step> {
  const sums = new Map<string, number>();
  for (const { keyword, count } of items) sums.set(keyword, (sums.get(keyword) ?? 0) + count);
  const summed = [...sums].map(([keyword, count]) => ({ keyword, count }));
  return { total: sumOf(items), increments: packCounts(summed, -1) };
}
