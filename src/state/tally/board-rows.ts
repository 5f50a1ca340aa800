import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { grown, scratch } from '../../runtime/bytes/scratch.js';

/** Who made a row, kept for the boards that count a keyword once a visitor. */
export interface Visit {
  row: number;
  /** The record's line in its source: `Chunk.sourceLine` plus its index in the chunk. */
  line: number;
  /** The session or the address. */
  visitor: string;
}

/** What one batch adds to one board, as columns. */
export class BoardRows {
  /** Normalised keywords as UTF-8, never empty. An entry that no row uses is harmless. */
  readonly keywords = new Dictionary();
  readonly visits: Visit[] = [];
  length = 0;
  keyword = scratch(Uint32Array, 64);
  /** Whole epoch seconds, from 1970 on. */
  time = scratch(Uint32Array, 64);
  place = scratch(Uint16Array, 64);
  /** Whole numbers. A row that weighs 0 counts for nothing. */
  weight = scratch(Float64Array, 64);

  /** Hashes of who made the row, for the samples of visitors. A row past their end, or with 0, names nobody. */
  visitor = scratch(Uint32Array, 0);
  network = scratch(Uint32Array, 0);

  add(keyword: number, time: number, place: number, weight: number): void {
    const row = this.length++;
    if (row === this.keyword.length) this.reserve(row + 1);
    this.keyword[row] = keyword;
    this.time[row] = time;
    this.place[row] = place;
    this.weight[row] = weight;
  }

  /** Adds a row whose keyword is `bytes[start, end)`. Once all rows have been added this way, call `finish`. */
  push(bytes: Uint8Array, start: number, end: number, time: number, place: number, weight: number): void {
    this.keywords.push(bytes, start, end);
    this.add(0, time, place, weight);
  }

  /** Gives the pushed rows their keywords' ids. */
  finish(): void {
    this.keyword.set(this.keywords.takeIds());
  }

  /** Names who made the row that was added last. */
  setVisitor(visitor: number, network: number): void {
    const row = this.length - 1;
    if (row >= this.visitor.length) {
      this.visitor = grown(this.visitor, this.keyword.length);
      this.network = grown(this.network, this.keyword.length);
    }
    this.visitor[row] = visitor;
    this.network[row] = network;
  }

  reserve(rows: number): void {
    if (rows <= this.keyword.length) return;
    this.keyword = grown(this.keyword, rows);
    this.time = grown(this.time, rows);
    this.place = grown(this.place, rows);
    this.weight = grown(this.weight, rows);
  }
}
