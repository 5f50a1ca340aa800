import { covers, type Range, union } from '../../archive/line-ranges.js';
import type { BoardsSettings } from '../../config/options/board.js';
import { periodOf } from '../../etl/count/once.js';
import type { Row } from '../../etl/table/rows.js';
import type { Zone } from '../../runtime/time/zone.js';
import { configuredName, readBoards } from '../../state/boards.js';
import { decodeValues, FAMILY_VALUES } from '../../state/family-values.js';
import type { Store } from '../../state/store.js';
import { Recount, type RowCount } from './recount.js';

/** A keyword's count on a board, as the archive has it. */
export interface Sums {
  own: number;
  others: number;
  /** The rows of one of the person's visits differ in weight, and the archive does not tell which was counted. */
  isMixed?: boolean;
}

/** What a person and all others have added, under one config, to the keywords that the person has counted for. */
export class Reckoning {
  /** By board and keyword. */
  readonly sums = new Map<string, Map<string, Sums>>();
  /** The person's own. */
  readonly counts: RowCount[] = [];
  /** The visits that only the person made. */
  readonly ownVisits: string[] = [];
  private readonly visits = new Map<string, RowCount>();

  private constructor(
    private readonly recount: Recount,
    private readonly spans: Map<string, Range[]>,
    private readonly settled: Set<string>,
  ) {}

  /**
   * @param theirs The person's rows, a table at a time.
   * @param settled Visits whose counts have been taken. Their claims stay, so their later rows have added nothing.
   */
  static async begin(
    store: Store,
    config: BoardsSettings,
    zone: Zone,
    theirs: Row[][],
    settled: string[] = [],
  ): Promise<Reckoning> {
    const recount = new Recount(config, decodeValues(await store.documents.get(FAMILY_VALUES)), zone);
    const reckoning = new Reckoning(recount, await countedSpans(store, config, zone), new Set(settled));
    const { sums } = reckoning;
    for (const rows of theirs) {
      for (const { board, keyword } of recount.countsOf(rows, (name, _, at) => reckoning.isCounted(name, at)))
        sums.set(board, (sums.get(board) ?? new Map<string, Sums>()).set(keyword, { own: 0, others: 0 }));
    }
    return reckoning;
  }

  /** The others' rows come first: a visit that they share with the person still counts without the person. */
  add(rows: Row[], side: 'own' | 'others'): void {
    const { sums, visits } = this;
    const isWanted = (board: string, keyword: string, time: number): boolean =>
      Boolean(sums.get(board)?.has(keyword)) && this.isCounted(board, time);
    for (const { visit, ...each } of this.recount.countsOf(rows, isWanted)) {
      const sum = sums.get(each.board)!.get(each.keyword)!;
      const first = visit && (this.settled.has(visit) ? { count: 0, spots: undefined } : visits.get(visit));
      if (first) {
        if (side === 'others') continue;
        first.spots?.push(...each.spots);
        sum.isMixed ||= first.count !== each.count;
        continue;
      }
      sum[side] += each.count;
      if (visit) visits.set(visit, each);
      if (side === 'own') this.counts.push(each);
      if (side === 'own' && visit) this.ownVisits.push(visit);
    }
  }

  sumsOf(board: string, keyword: string): Sums {
    return this.sums.get(board)?.get(keyword) ?? { own: 0, others: 0 };
  }

  private isCounted(board: string, time: number): boolean {
    return covers(this.spans.get(board) ?? [], time, time + 1);
  }
}

/** By board: the times that it has counts of. It may be younger than the archive, or have had an interval erased. */
async function countedSpans(
  store: Store,
  { boards }: BoardsSettings,
  zone: Zone,
): Promise<Map<string, Range[]>> {
  const spans = new Map<string, Range[]>();
  for (const { board, shards, retainedFrom } of (await readBoards(store)).values()) {
    const tallies = (await Promise.all(shards.map((shard) => shard.tallies.list(board)))).flat();
    const settings = boards.get(configuredName(board));
    // The rows of a visit may lie anywhere in its period.
    const step = settings?.once ? periodOf(settings) : 1;
    const ranges = tallies.map(({ from, to }): Range => [
      zone.floor(from, step),
      zone.floor(to - 1, step) + step,
    ]);
    spans.set(board, union([[0, retainedFrom], ...ranges]));
  }
  return spans;
}
