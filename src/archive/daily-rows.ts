import type { Column, Table } from '../etl/chunk.js';
import { DAY, type Zone } from '../runtime/time/zone.js';

/** A table, and the lines of it that the archive already holds. */
export interface NewRows {
  table: Table;
  isArchived(line: number): boolean;
}

/** Consecutive rows of a table: their CSV, and the time of each. */
export type Run = Pick<Table, 'csv' | 'times'>;

/** The rows of one file. */
export interface DailyRows {
  table: string;
  columns: Column[];
  date: string;
  runs: Run[];
}

const NO_DAY = Infinity;

/** Groups the rows that the archive lacks by table and date, without copying them. */
export function dailyRows(parts: NewRows[], zone: Zone): DailyRows[] {
  const files = new Map<string, DailyRows>();
  for (const part of parts) {
    const { name, columns } = part.table;
    // A change of settings between two commits can change a table's columns.
    const shape = JSON.stringify([name, columns]);
    for (const [day, run] of runsByDay(part, zone)) {
      const key = shape + day;
      if (!files.has(key)) {
        const date = new Date(day * DAY * 1000).toISOString().slice(0, 10);
        files.set(key, { table: name, columns, date, runs: [] });
      }
      files.get(key)!.runs.push(run);
    }
  }
  return [...files.values()];
}

function* runsByDay({ table, isArchived }: NewRows, zone: Zone): Iterable<[day: number, run: Run]> {
  const { csv, ends, lines, times } = table;
  const dayOf = (row: number): number => {
    if (isArchived(lines[row])) return NO_DAY;
    const time = Math.floor(times[row] / 1000);
    return Math.floor((time + zone.offsetAt(time)) / DAY);
  };
  for (let first = 0, next = 1; first < ends.length; first = next++) {
    const day = dayOf(first);
    while (next < ends.length && dayOf(next) === day) next++;
    if (day === NO_DAY) continue;
    const start = first === 0 ? 0 : ends[first - 1];
    yield [day, { csv: csv.subarray(start, ends[next - 1]), times: times.subarray(first, next) }];
  }
}
