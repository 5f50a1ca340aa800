import { crc32 } from '@node-rs/crc32';
import { asBuffer } from '../../runtime/bytes/buffer.js';

/** The CRC-32 of a file's first `offset` bytes. */
export interface Checksum {
  offset: number;
  sum: number;
  /** At most one line lies between the previous checksum and this one. */
  adjacent: boolean;
}

export const START: Checksum = { offset: 0, sum: 0, adjacent: true };
export const LINE_FEED = 0x0a;

const CHECKSUMS_PER_DOUBLING = 32;
const LAST_LINES = 64;
const LINE_SEARCH_BYTES = 8192;
const ENCODED_BYTES = 11;
/** Anything shorter is blank. */
const SHORTEST_LINE = 3;

/** A file is divided into intervals that widen with their offset, and one checksum is kept for each. */
function intervalEnd(offset: number): number {
  const width = Math.max(1, 2 ** Math.floor(Math.log2(offset || 1)) / CHECKSUMS_PER_DOUBLING);
  return (Math.floor(offset / width) + 1) * width;
}

/**
 * Checksums of what has been read of a file: one at its end, and more on the way there, so that a shorter
 * copy can be told from another file that only begins the same. The first and last lines have one each;
 * between them they thin out, to about 650 for a gigabyte.
 */
export class PrefixChecksums {
  private lines?: number[];

  constructor(readonly all: readonly Checksum[] = []) {}

  get end(): Checksum {
    return this.all.at(-1) ?? START;
  }

  /** The checksums once `pieces` have been read too. */
  extend(pieces: Uint8Array[]): PrefixChecksums {
    const all = [...this.all];
    for (const piece of pieces) {
      const bytes = asBuffer(piece);
      const { offset } = all.at(-1) ?? START;
      let from = 0;
      for (const to of cuts(bytes, offset)) {
        const sum = crc32(bytes.subarray(from, to), all.at(-1)?.sum ?? 0);
        all.push({ offset: offset + to, sum, adjacent: !bytes.subarray(from, to - 1).includes(LINE_FEED) });
        from = to;
      }
    }
    return new PrefixChecksums(thinned(all));
  }

  /** The `lineChecksums` of the lines past `from` that have a checksum at either end: the first and the last few dozen. */
  ofLines(from: number): number[] {
    return (this.lines ??= this.all.flatMap(({ offset, sum, adjacent }, index) => {
      const before = this.all[index - 1] ?? START;
      if (!adjacent || before.offset < from || offset - before.offset < SHORTEST_LINE) return [];
      // A CRC is linear, so what the bytes before the line contribute is the same for any line of its length.
      const zeros = Buffer.alloc(offset - before.offset);
      return (sum ^ crc32(zeros, before.sum) ^ crc32(zeros)) >>> 0;
    }));
  }

  encode(): string {
    const bytes = Buffer.alloc(this.all.length * ENCODED_BYTES);
    this.all.forEach(({ offset, sum, adjacent }, index) => {
      const next = bytes.writeUInt32BE(sum, bytes.writeUIntBE(offset, index * ENCODED_BYTES, 6));
      bytes[next] = Number(adjacent);
    });
    return bytes.toString('base64');
  }

  static decode(text: string): PrefixChecksums {
    const bytes = Buffer.from(text, 'base64');
    const all: Checksum[] = [];
    for (let at = 0; at < bytes.length; at += ENCODED_BYTES) {
      all.push({
        offset: bytes.readUIntBE(at, 6),
        sum: bytes.readUInt32BE(at + 6),
        adjacent: bytes[at + 10] === 1,
      });
    }
    return new PrefixChecksums(all);
  }
}

/** The CRC-32 of each line by itself, with its line end. */
export function* lineChecksums(data: Uint8Array): Iterable<number> {
  const bytes = asBuffer(data);
  for (let from = 0, to; from < bytes.length; from = to) {
    to = bytes.indexOf(LINE_FEED, from) + 1 || bytes.length;
    yield crc32(bytes.subarray(from, to));
  }
}

/** Where in `bytes`, which begin at `offset`, checksums are taken: once an interval, after each of the last lines, at the end. */
function cuts(bytes: Buffer, offset: number): number[] {
  const found = new Set<number>();
  for (let at = intervalEnd(offset) - offset; at < bytes.length; at = intervalEnd(offset + at) - offset) {
    const lineEnd = bytes.subarray(at - 1, at + LINE_SEARCH_BYTES).indexOf(LINE_FEED);
    // Checksums a few bytes apart within a last line would give its text away.
    if (lineEnd < 0 && at + LINE_SEARCH_BYTES >= bytes.length) break;
    at += Math.max(0, lineEnd);
    found.add(at);
  }
  for (let at = bytes.length, left = LAST_LINES; at > 0 && left > 0; left--) {
    found.add(at);
    at = bytes.subarray(0, at - 1).lastIndexOf(LINE_FEED) + 1;
  }
  return [...found].sort((a, b) => a - b);
}

function thinned(all: Checksum[]): Checksum[] {
  const kept: Checksum[] = [];
  all.forEach((checksum, index) => {
    const last = kept.at(-1);
    if (last && index < all.length - LAST_LINES && checksum.offset < intervalEnd(last.offset)) return;
    kept.push(last?.offset === all[index - 1]?.offset ? checksum : { ...checksum, adjacent: false });
  });
  return kept;
}
