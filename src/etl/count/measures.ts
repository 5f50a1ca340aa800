import { BoardRows } from '../../state/tally/board-rows.js';
import type { LogRecord, ParseContext } from '../parse/record.js';
import { BoardCounter } from './board-counter.js';
import type { BoardDefinition } from './definitions.js';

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

export const MEASURE_BOARDS = Object.values(MEASURES).map(({ board }) => board);

const NO_ROWS = new BoardRows();

/** Adds the current record to the measures, under the `where` and `once` of the board that they belong to. */
export class MeasureCounter {
  private readonly record: LogRecord;
  private readonly counters: (Measure & { counter: BoardCounter })[];
  private boards = new Map<string, BoardRows>();

  constructor(measured: BoardDefinition, context: ParseContext) {
    this.record = context.record;
    this.counters = Object.values(MEASURES).map(({ board, of }) => ({
      board,
      of,
      counter: new BoardCounter({ ...measured, name: board }, context),
    }));
  }

  writeTo(boards: Map<string, BoardRows>): void {
    this.boards = boards;
    for (const { counter } of this.counters) counter.writeTo(NO_ROWS);
  }

  count(line: number, second: number): void {
    const { record, boards } = this;
    for (const { board, of, counter } of this.counters) {
      const amount = of(record);
      if (amount === 0) continue;
      // Most logs have no measures, so a board's rows are made only when its first record comes.
      counter.writeTo(boards.get(board) ?? boards.set(board, new BoardRows()).get(board)!);
      counter.count(line, second, amount);
    }
  }
}
