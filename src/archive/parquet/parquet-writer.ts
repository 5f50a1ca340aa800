import { NOTE_KEY, NOTE_VERSION, type ParquetNote } from '../../etl/decode/parquet-file.js';
import { FieldReader } from '../../etl/table/field-reader.js';
import { inHeap } from '../../runtime/bytes/heap.js';
import { withScratch } from '../../runtime/bytes/scratch.js';
import type { DailyRows, Run } from '../daily-rows.js';
import { type ColumnBuilder, NumberColumn, TextColumn } from './column-builder.js';
import { ParquetContainer } from './parquet-container.js';

const GROUP_ROWS = 131_072;

/**
 * Builds the columns straight from the CSV's bytes. The library's own writer needs a string or a BigInt
 * for every value, which makes it about six times slower.
 */
export async function encodeParquet(
  { table, columns, runs }: DailyRows,
  timezone: string,
): Promise<Uint8Array> {
  const note: ParquetNote = { version: NOTE_VERSION, table, timezone };
  const file = await ParquetContainer.open(columns, { key: NOTE_KEY, value: JSON.stringify(note) });
  const reader = new RowReader(runs);
  const total = runs.reduce((sum, { times }) => sum + times.length, 0);
  for (let done = 0; done < total; done += GROUP_ROWS) {
    const rows = Math.min(total - done, GROUP_ROWS);
    withScratch(() => {
      const builders = columns.map(({ type }): ColumnBuilder =>
        type === 'text' ? new TextColumn(rows) : new NumberColumn(rows, type),
      );
      reader.readInto(builders, rows);
      file.addRowGroup(
        builders.map((builder) => builder.finish()),
        rows,
      );
    });
  }
  return file.finish();
}

class RowReader {
  private readonly field = new FieldReader();
  private run = 0;
  private row = 0;
  /** Where that row begins in its run. */
  private offset = 0;

  constructor(private readonly runs: Run[]) {}

  readInto(builders: ColumnBuilder[], rows: number): void {
    const { field } = this;
    while (rows > 0) {
      const { csv, times } = this.runs[this.run];
      const taken = times.subarray(this.row, this.row + rows);
      inHeap(csv.subarray(this.offset), (rest) => {
        field.open(rest);
        for (let row = 0; row < taken.length; row++) addRow(builders, field, taken[row]);
      });
      rows -= taken.length;
      this.row += taken.length;
      this.offset += field.offset;
      if (this.row === times.length) [this.run, this.row, this.offset] = [this.run + 1, 0, 0];
    }
  }
}

function addRow(builders: ColumnBuilder[], field: FieldReader, time: number): void {
  for (let column = 0; column < builders.length; column++) {
    field.next(column === builders.length - 1);
    builders[column].add(field, time);
  }
}
