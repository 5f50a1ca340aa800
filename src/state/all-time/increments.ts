import { randomFillSync } from 'node:crypto';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import type { Entries } from '../../runtime/bytes/dictionary.js';
import { grown } from '../../runtime/bytes/scratch.js';
import { copyBytes, viewOf } from '../../runtime/bytes/words.js';
import type { KeywordCount } from '../store.js';

/*
 * Increments are additions to all-time counts. A pack is a random id, then for each: the keyword's length
 * (32 bits, little-endian), the keyword, the count's length (8 bits), the count in decimal. Lua hands keyword
 * and count to Redis as they are. Keywords are distinct and sorted, in which order they apply faster.
 */
const ID_BYTES = 8;

export const idOfPack = (pack: Uint8Array): Buffer => asBuffer(pack).subarray(0, ID_BYTES);

/** Applying this many takes about ten milliseconds. Lua can pass no more than 4,000 to one ZADD. */
export const INCREMENTS_PER_PACK = 2500;

const MAX_OVERHEAD = 4 + 1 + 24;

export class PackWriter {
  private readonly packs: Uint8Array[] = [];
  private out = new Uint8Array(4096);
  private words = viewOf(this.out);
  private length = ID_BYTES;
  private increments = 0;

  /** The keyword is `source[start .. end)`. */
  add(source: DataView, start: number, end: number, count: number): void {
    const room = this.length + end - start + MAX_OVERHEAD;
    if (room > this.out.length) this.words = viewOf((this.out = grown(this.out, room)));
    const { out, words } = this;
    words.setUint32(this.length, end - start, true);
    const at = copyBytes(source, start, end, words, this.length + 4);
    this.length = writeCount(count, out, at);
    if (++this.increments === INCREMENTS_PER_PACK) this.endPack();
  }

  /** Adds a dictionary's entries in the order of `ids`, with their `counts` by id, unless that is 0. */
  addEntries({ words, offsets }: Entries, ids: Uint32Array, counts: Float64Array): this {
    for (let i = 0; i < ids.length; i++) {
      const id = ids[i];
      if (counts[id] !== 0) this.add(words, offsets[id], offsets[id + 1], counts[id]);
    }
    return this;
  }

  finish(): Uint8Array[] {
    if (this.increments > 0) this.endPack();
    return this.packs;
  }

  private endPack(): void {
    this.packs.push(randomFillSync(this.out.slice(0, this.length), 0, ID_BYTES));
    this.length = ID_BYTES;
    this.increments = 0;
  }
}

/** Its length, then its digits. Gives where they end. Nearly every count has one, and a string would cost more than the keyword. */
function writeCount(count: number, out: Uint8Array, at: number): number {
  if (count >= 0 && count < 10) {
    out[at] = 1;
    out[at + 1] = 48 + count;
    return at + 2;
  }
  const digits = String(count);
  out[at++] = digits.length;
  for (let digit = 0; digit < digits.length; digit++) out[at++] = digits.charCodeAt(digit);
  return at;
}

/** Packs counts of distinct keywords, as they are or, with a `sign` of -1, to be subtracted. */
export function packCounts(items: KeywordCount[], sign: 1 | -1 = 1): Uint8Array[] {
  const writer = new PackWriter();
  const sorted = items.map(({ keyword, count }) => ({ bytes: Buffer.from(keyword), count }));
  sorted.sort((a, b) => Buffer.compare(a.bytes, b.bytes));
  for (const { bytes, count } of sorted) writer.add(viewOf(bytes), 0, bytes.length, sign * count);
  return writer.finish();
}

/** Walks the increments of a pack. */
export class IncrementReader {
  /** The current keyword is `pack[start .. end)`. */
  readonly pack: Buffer;
  start = 0;
  end = 0;
  private at = ID_BYTES;

  constructor(pack: Uint8Array) {
    this.pack = asBuffer(pack);
  }

  get count(): number {
    const { pack, end } = this;
    let count = 0;
    for (let at = end + 1; at < this.at; at++) {
      const digit = pack[at] - 48;
      // A sign, an exponent, or more digits than add up exactly.
      if (digit >>> 0 > 9 || at > end + 15) return Number(pack.toString('latin1', end + 1, this.at));
      count = count * 10 + digit;
    }
    return count;
  }

  get keyword(): string {
    return this.pack.toString('utf8', this.start, this.end);
  }

  next(): boolean {
    const { pack, at } = this;
    if (at >= pack.length) return false;
    this.start = at + 4;
    this.end = this.start + (pack[at] | (pack[at + 1] << 8) | (pack[at + 2] << 16) | (pack[at + 3] << 24));
    this.at = this.end + 1 + pack[this.end];
    return true;
  }
}

export function unpackIncrements(pack: Uint8Array): KeywordCount[] {
  const items: KeywordCount[] = [];
  for (const reader = new IncrementReader(pack); reader.next();)
    items.push({ keyword: reader.keyword, count: reader.count });
  return items;
}
