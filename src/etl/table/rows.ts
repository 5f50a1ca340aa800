import { asBuffer } from '../../runtime/bytes/buffer.js';
import { Problem } from '../../runtime/errors/problem.js';
import { FieldReader } from './field-reader.js';

const [QUOTE, LF] = Buffer.from('"\n');
const field = new FieldReader();

/** A row of one of the archive's tables. */
export class Row {
  constructor(
    /** With its line end. */
    readonly bytes: Buffer,
    readonly columns: string[],
  ) {}

  has(column: string): boolean {
    return this.columns.includes(column);
  }

  /** The row with these cells, or this very one if it has them already. */
  with(cells: Record<string, string>): Row {
    const changed = Object.keys(cells).filter((name) => this.has(name) && this.get(name) !== cells[name]);
    if (changed.length === 0) return this;
    field.open(this.bytes);
    const parts = this.columns.map((name, index) => {
      const start = field.offset;
      field.next(index === this.columns.length - 1);
      if (!changed.includes(name)) return this.bytes.subarray(start, field.offset);
      const text = /[",\r\n]/.test(cells[name]) ? `"${cells[name].replaceAll('"', '""')}"` : cells[name];
      return Buffer.from(text + (index === this.columns.length - 1 ? '\n' : ','));
    });
    return new Row(Buffer.concat(parts), this.columns);
  }

  /** Empty if the table has no such column. */
  get(column: string): string {
    const index = this.columns.indexOf(column);
    if (index < 0) return '';
    field.open(this.bytes);
    for (let at = 0; at <= index; at++) field.next(at === this.columns.length - 1);
    return asBuffer(field.bytes).toString('utf8', field.start, field.end);
  }
}

/** `columns` are those of CSV that has no header. */
export function splitRows(csv: Buffer, columns?: string[]): { header: Buffer; rows: Row[] } {
  const header = csv.subarray(0, columns ? 0 : csv.indexOf(LF) + 1);
  columns ??= header.toString().trim().split(',');
  if (!columns.includes('datetime')) throw new Problem('unreadable_input', 'It has lost its header.');
  const rows: Row[] = [];
  let start = header.length;
  for (let at = start, isQuoted = false; at < csv.length; at++) {
    if (csv[at] === QUOTE) isQuoted = !isQuoted;
    else if (csv[at] === LF && !isQuoted) rows.push(new Row(csv.subarray(start, (start = at + 1)), columns));
  }
  if (start < csv.length) throw new Problem('unreadable_input', 'It is cut short.');
  return { header, rows };
}
