import { BoardRows } from '../../state/tally/board-rows.js';
import type { LogRecord, ParseContext } from '../parse/record.js';
import { BoardCounter } from './board-counter.js';
import type { BoardDefinition } from './definitions.js';
import { NetworkBinReader } from './network-bins.js';

interface Measure {
  board: string;
  /** What one record adds to its keyword. */
  of(record: LogRecord): number;
}

/**
 * What insights know of a keyword beside its count. Each measure is a hidden board, and so is committed, sliced
 * by time and place, compacted and backed up like any other. The names are stored.
 */
export const MEASURES = {
  /** Searches that said how many results they had. */
  reported: { board: 'keywords.reported', of: ({ results }) => Number(results >= 0) },
  noResults: { board: 'keywords.no-results', of: ({ results }) => Number(results === 0) },
  clicks: { board: 'keywords.clicks', of: ({ type }) => Number(type === 'click') },
  /** Clicks that gave a position, and the sum of those positions. */
  positioned: { board: 'keywords.positioned', of: ({ position }) => Number(position > 0) },
  positionSum: { board: 'keywords.position-sum', of: ({ position }) => position },
} satisfies Record<string, Measure>;

/** The reports of no results that name a network. Their place is that network's bin. */
export const FAILING_NETWORKS_BOARD = 'keywords.failing-networks';

export const MEASURE_BOARDS = [...Object.values(MEASURES).map(({ board }) => board), FAILING_NETWORKS_BOARD];

const NO_ROWS = new BoardRows();

/** Adds the current record to the measures, under the `where` and `once` of the board that they belong to. */
export class MeasureCounter {
  private readonly record: LogRecord;
  private readonly counters: (Measure & { counter: BoardCounter })[];
  private readonly failing: BoardCounter;
  private readonly bins: NetworkBinReader;
  private boards = new Map<string, BoardRows>();

  constructor(measured: BoardDefinition, context: ParseContext) {
    this.record = context.record;
    this.counters = Object.values(MEASURES).map(({ board, of }) => ({
      board,
      of,
      counter: new BoardCounter({ ...measured, name: board }, context),
    }));
    this.failing = new BoardCounter({ ...measured, name: FAILING_NETWORKS_BOARD }, context);
    this.bins = new NetworkBinReader(context);
  }

  writeTo(boards: Map<string, BoardRows>): void {
    this.boards = boards;
    for (const { counter } of this.counters) counter.writeTo(NO_ROWS);
    this.failing.writeTo(NO_ROWS);
  }

  count(line: number, second: number): void {
    const { record, failing } = this;
    for (const { board, of, counter } of this.counters) {
      const amount = of(record);
      if (amount === 0) continue;
      counter.writeTo(this.rowsOf(board));
      counter.count(line, second, amount);
    }
    const bin = MEASURES.noResults.of(record) > 0 ? this.bins.read() : undefined;
    if (bin === undefined) return;
    failing.writeTo(this.rowsOf(FAILING_NETWORKS_BOARD));
    failing.count(line, second, 1, bin);
  }

  /** Most logs have no measures, so a board's rows are made only when its first record comes. */
  private rowsOf(board: string): BoardRows {
    return this.boards.get(board) ?? this.boards.set(board, new BoardRows()).get(board)!;
  }
}
