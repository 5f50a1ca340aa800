import { findByte } from '../../runtime/bytes/heap.js';
import { grown } from '../../runtime/bytes/scratch.js';

const QUOTE = 0x22;
const COMMA = 0x2c;
const LINE_FEED = 0x0a;

/** Walks the fields of a table's CSV without making a string of any. */
export class FieldReader {
  /** The current field is `bytes[start .. end)`, unquoted. */
  bytes: Uint8Array = new Uint8Array(0);
  start = 0;
  end = 0;
  private csv = this.bytes;
  private at = 0;
  private unquoted = new Uint8Array(256);

  /** Where the next field begins in the CSV. */
  get offset(): number {
    return this.at;
  }

  open(csv: Uint8Array): void {
    this.csv = csv;
    this.at = 0;
  }

  /** A row's last field ends at its line feed, and any other at a comma. */
  next(isLast: boolean): void {
    const { csv } = this;
    const { at } = this;
    if (csv[at] === QUOTE) return this.nextQuoted();
    this.bytes = csv;
    this.start = at;
    this.end = findByte(csv, isLast ? LINE_FEED : COMMA, at, csv.length);
    this.at = this.end + 1;
  }

  /** The current field as a whole number; NaN if it is empty or anything else. */
  integer(): number {
    const { bytes, start, end } = this;
    const negative = bytes[start] === 0x2d;
    const first = negative ? start + 1 : start;
    let value = first < end ? 0 : NaN;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - 0x30;
      value = digit >= 0 && digit <= 9 ? value * 10 + digit : NaN;
    }
    return negative ? -value : value;
  }

  private nextQuoted(): void {
    const { csv } = this;
    let length = 0;
    let at = this.at + 1;
    for (; at < csv.length && (csv[at] !== QUOTE || csv[++at] === QUOTE); at++) {
      if (length === this.unquoted.length) this.unquoted = grown(this.unquoted, length + 1);
      this.unquoted[length++] = csv[at];
    }
    this.bytes = this.unquoted;
    this.start = 0;
    this.end = length;
    this.at = at + 1;
  }
}
