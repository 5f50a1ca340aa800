import { crc32 } from '@node-rs/crc32';
import { type Content, withContent } from './content.js';
import type { FilePosition } from './file-position.js';
import { LINE_FEED, type Checksum, START } from './prefix-checksums.js';

/** How a file stands to one that has been counted. */
export type Relation =
  /** It holds all that was counted, and perhaps more. */
  | { kind: 'continues' }
  | { kind: 'differs' }
  /** It ends sooner. Its last `unchecked` bytes lie between two checksums, and are taken on trust. */
  | { kind: 'shorter'; unchecked: number };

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
    if (checksum.offset < next.offset)
      return compareEnd(content, counted.path, checksums[index - 1] ?? START, checksum, next);
    if (checksum.sum !== next.sum) return { kind: 'differs' };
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
async function compareEnd(
  content: Content,
  originalPath: string,
  last: Checksum,
  end: Checksum,
  next: Checksum,
): Promise<Relation> {
  if (end.offset === last.offset) return { kind: 'shorter', unchecked: 0 };
  if (next.adjacent && !end.adjacent) return { kind: 'differs' };

  // The counted file can settle it, if it is still where it was.
  const seen: Checksum[] = [];
  await withContent(originalPath, content.options, async (original) => {
    for await (const checksum of checksumsAt(original, last, [end, next])) seen.push(checksum);
  }).catch(() => undefined);
  if (seen.length < 2 || !same(seen[1], next))
    return { kind: 'shorter', unchecked: end.offset - last.offset };
  return same(seen[0], end) ? { kind: 'shorter', unchecked: 0 } : { kind: 'differs' };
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
