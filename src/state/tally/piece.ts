import { asBuffer } from '../../runtime/bytes/buffer.js';
import { compareBytes } from './keyword-order.js';
import { type Columns, readPiece } from './piece-format.js';
import { placeId } from './place.js';

/**
 * One keyword range of a tally, read in place. The empty keyword, which no record can have, holds the counts
 * of the rare keywords that were dropped, so that totals stay exact.
 */
export class Piece {
  readonly columns: Columns;
  readonly size: number;
  readonly byteLength: number;
  private placeIds?: Uint16Array;

  constructor(bytes: Uint8Array) {
    this.columns = readPiece(bytes);
    this.size = this.columns.totals.length;
    this.byteLength = bytes.length;
  }

  /** The index of the first real keyword. */
  get firstKept(): number {
    return this.columns.offsets[1] === 0 ? 1 : 0;
  }

  /** The place of each run of cells. */
  get places(): Uint16Array {
    return (this.placeIds ??= Uint16Array.from(decode(this.columns.placeText).split('\n'), placeId));
  }

  keywordBytes(index: number): Uint8Array {
    return this.columns.text.subarray(this.columns.offsets[index], this.columns.offsets[index + 1]);
  }

  keyword(index: number): string {
    return decode(this.keywordBytes(index));
  }

  /** The index of the first keyword that is not before the given one. */
  seek(keyword: Uint8Array, start = 0, end = keyword.length): number {
    let low = 0;
    let high = this.size;
    if (this.compare(0, keyword, start, end) >= 0) return low;
    if (this.compare(high - 1, keyword, start, end) < 0) return high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(middle, keyword, start, end) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** The keyword's index, or -1. */
  find(keyword: Uint8Array, start = 0, end = keyword.length): number {
    const index = this.seek(keyword, start, end);
    return index < this.size && this.compare(index, keyword, start, end) === 0 ? index : -1;
  }

  /** The first cell of a run whose keyword's index is at least `index`. */
  seekCell(run: number, index: number): number {
    const { runs, cellKeywords } = this.columns;
    let low = runs[run];
    let high = runs[run + 1];
    if (index === 0 || index >= this.size) return index === 0 ? low : high;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cellKeywords[middle] < index) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  countAt(run: number, index: number): number {
    const { runs, cellKeywords, cellCounts } = this.columns;
    const cell = this.seekCell(run, index);
    return cell < runs[run + 1] && cellKeywords[cell] === index ? cellCounts[cell] : 0;
  }

  runTotal(run: number): number {
    const { runs, cellCounts } = this.columns;
    let total = 0;
    for (let cell = runs[run], end = runs[run + 1]; cell < end; cell++) total += cellCounts[cell];
    return total;
  }

  private compare(index: number, keyword: Uint8Array, start: number, end: number): number {
    const { text, offsets } = this.columns;
    return compareBytes(text, offsets[index], offsets[index + 1], keyword, start, end);
  }
}

const decode = (bytes: Uint8Array): string => asBuffer(bytes).toString();
