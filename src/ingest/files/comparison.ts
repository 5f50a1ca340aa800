import { crc32 } from '@node-rs/crc32';
import { type Content, withContent } from './content.js';
import { type FilePosition, hasOnlyOpenLine } from './file-position.js';
import { LINE_FEED, type Checksum, START } from './prefix-checksums.js';

/** How a file stands to one that has been counted. */
export type Relation =
  /** It holds all that was counted, and perhaps more. */
  | { kind: 'continues' }
  /** It parts from it, after agreeing at `agreed` checksums past the header. */
  | { kind: 'differs'; agreed: number }
  /** It ends sooner. What lies past the last checksum is taken on trust if the counted file is gone. */
  | { kind: 'shorter'; end: Checksum };

/** `known` is a checksum of the content that is at hand already; it spares reading a live file from its start. */
export async function compare(content: Content, counted: FilePosition, known = START): Promise<Relation> {
  const { all: checksums, end } = counted.checksums;
  if (known !== START && (await leadsTo(content, known, end))) return { kind: 'continues' };

  let index = 0;
  // Asking for one byte more lets a compressed file learn its length, so it is not unpacked again to find nothing new.
  for await (const checksum of checksumsAt(content, START, [
    ...checksums,
    { ...end, offset: end.offset + 1 },
  ])) {
    const next = checksums.at(index);
    if (!next) break;
    const last = checksums[index - 1] ?? START;
    if (checksum.offset < next.offset && (await mayEndAlike(content, counted.path, last, checksum, next)))
      return { kind: 'shorter', end: checksum };
    if (!same(checksum, next)) {
      const agreed = checksums.slice(0, index).filter((each) => each.offset > counted.layout.headerBytes);
      return { kind: 'differs', agreed: hasOnlyOpenLine(counted) ? 0 : agreed.length };
    }
    index++;
  }
  return { kind: 'continues' };
}

/** Whether the content between two checksums is what it was when they were made. */
export async function leadsTo(content: Content, from: Checksum, to: Checksum): Promise<boolean> {
  if (from.offset >= to.offset) return same(from, to);
  for await (const checksum of checksumsAt(content, from, [to])) return same(checksum, to);
  return false;
}

const same = (a: Checksum, b: Checksum): boolean => a.offset === b.offset && a.sum === b.sum;

/** The file agrees up to `last` and stops at `end`, short of the `next` checksum. */
async function mayEndAlike(
  content: Content,
  originalPath: string,
  last: Checksum,
  end: Checksum,
  next: Checksum,
): Promise<boolean> {
  if (end.offset === last.offset) return true;
  if (next.adjacent && !end.adjacent) return false;

  // The counted file can settle it, if it is still where it was.
  const seen: Checksum[] = [];
  await withContent(originalPath, content.options, async (original) => {
    for await (const checksum of checksumsAt(original, last, [end, next])) seen.push(checksum);
  }).catch(() => undefined);
  return seen.length < 2 || !same(seen[1], next) || same(seen[0], end);
}

/** The content's own checksums at the offsets of `stops`. If it ends before one, the last is at its end. */
async function* checksumsAt(
  content: Content,
  from: Checksum,
  stops: readonly Checksum[],
): AsyncGenerator<Checksum> {
  let { offset, sum } = from;
  let adjacent = true;
  let index = 0;
  for await (let piece of content.read(offset)) {
    while (piece.length > 0) {
      const part = piece.subarray(0, stops[index].offset - offset);
      piece = piece.subarray(part.length);
      offset += part.length;
      sum = crc32(part, sum);
      adjacent &&= !part.includes(LINE_FEED);
      if (offset < stops[index].offset) continue;
      yield { offset, sum, adjacent };
      if (++index === stops.length) return;
      adjacent = true;
    }
  }
  yield { offset, sum, adjacent };
}
