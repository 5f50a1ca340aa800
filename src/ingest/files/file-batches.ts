import type { BufferPool } from '../../etl/decode/buffer-pool.js';
import { type ReadChunk, readChunks } from '../../etl/decode/chunker.js';
import { bytesPerUnit, skeleton } from '../../etl/decode/encoding.js';
import { recordsOf } from '../../etl/decode/framing.js';
import type { FullLayout } from '../../etl/detect/layout.js';
import { lengthOfWholeLines } from '../../etl/unwrap/unwrapper.js';
import { Problem } from '../../runtime/errors/problem.js';
import { openLineOrigin } from '../open-lines/open-line.js';
import type { SourceChunk } from '../source.js';
import type { Content } from './content.js';
import type { FilePosition } from './file-position.js';
import type { LineProbe } from './line-probe.js';
import { LINE_FEED } from './prefix-checksums.js';

/** A line that was short enough to count does not honestly grow by more. */
const MAX_GROWTH_BYTES = 32 << 20;

/** Some lines of a file, and the position after them. */
export interface FileBatch {
  chunks: SourceChunk[];
  position: FilePosition;
}

export interface BatchOptions {
  /** Names the file's numbering of lines. */
  stream: string;
  chunkBytes: number;
  maxLineBytes: number;
  /** Nothing more is expected, so a last line counts without its line end. */
  finished: boolean;
  probe: LineProbe;
  buffers?: BufferPool;
}

/** Cuts what follows `start` into batches. Each line gets the same number wherever the cuts fall. */
export async function* readBatches(
  content: Content,
  start: FilePosition,
  options: BatchOptions,
): AsyncGenerator<FileBatch> {
  let position: FilePosition = { ...start, path: content.file.path };
  let seen = 0;
  async function* unread(): AsyncGenerator<Uint8Array> {
    seen = position.checksums.end.offset;
    for await (const piece of content.read(seen, { reuseBuffer: true })) {
      seen += piece.length;
      yield piece;
    }
  }

  if (position.midLine) {
    const batch = await (position.open
      ? openLineAgain(content, position, options)
      : restOfLine(content, position));
    if (batch) yield batch;
    if (!batch || batch.position.midLine) return;
    position = batch.position;
  }
  if (position.checksums.end.offset < start.layout.headerBytes) {
    position = advance(position, [(await content.sample()).subarray(0, start.layout.headerBytes)]);
  }
  for await (const { chunk, consumed, misfits } of chunksOf(unread(), content, position, {
    ...options,
    finished: false,
  })) {
    yield { chunks: [chunk], position: (position = { ...advance(position, consumed, chunk), misfits }) };
  }
  if (!options.finished || seen === position.checksums.end.offset || seen === position.cutOffAt) return;

  for await (const { chunk, consumed, misfits } of chunksOf(unread(), content, position, options)) {
    // Half a unit of UTF-16 is nothing yet, and must not put all that follows out of step.
    if (chunk.lines === 0 && chunk.data.length % bytesPerUnit(chunk.layout.encoding) > 0) return;
    const next = { ...advance(position, consumed, chunk), misfits };
    if (next.checksums.end.offset < seen || chunk.lines === 0) {
      yield { chunks: [chunk], position: (position = next) };
      continue;
    }
    const { accepted, filtered } = options.probe.outcome(chunk);
    // A last line that gives no record keeps its place and its number, in case the rest of it is still to come.
    if (accepted + filtered === 0 && chunk.lines === 1) {
      yield { chunks: [chunk], position: { ...position, cutOffAt: seen } };
      continue;
    }
    const open = { from: position.checksums.end.offset, firstBytes: chunk.data.length, lines: chunk.lines };
    yield {
      chunks: [{ ...chunk, origin: openLineOrigin([`${options.stream} ${open.from}`, chunk.data], seen) }],
      // A character that is cut in two says nothing against the encoding.
      position: { ...next, misfits: position.misfits, midLine: true, open },
    };
  }
}

function advance(position: FilePosition, consumed: Uint8Array[], chunk?: SourceChunk): FilePosition {
  return {
    ...position,
    checksums: position.checksums.extend(consumed),
    sketch: chunk ? position.sketch?.extend(chunk) : position.sketch,
    lines: position.lines + (chunk?.lines ?? 0),
    midLine: undefined,
    open: undefined,
    cutOffAt: undefined,
  };
}

function chunksOf(
  bytes: AsyncIterable<Uint8Array>,
  content: Content,
  { layout, lines, misfits }: FilePosition,
  options: BatchOptions,
): AsyncIterable<ReadChunk> {
  const { label } = content.file;
  const firstLine = layout.headerLines + lines + 1;
  return readChunks(bytes, layout, { ...options, label, firstLine, misfits });
}

/** The last line was counted without its end. If more of it has come, the longer line takes its place. */
async function openLineAgain(
  content: Content,
  position: FilePosition,
  options: BatchOptions,
): Promise<FileBatch | undefined> {
  const { layout, checksums } = position;
  const open = position.open!;
  const counted = checksums.end.offset - open.from;
  // What was taken for a file's only line may have turned out to be its header.
  const header = Math.max(0, layout.headerBytes - open.from);
  let bytes = Buffer.alloc(0);
  let line: Line | undefined;
  for await (const piece of content.read(open.from)) {
    bytes = Buffer.concat([bytes, piece]);
    if ((line = lineAround(bytes.subarray(header), counted - header, layout, false))) break;
    if (bytes.length > counted + MAX_GROWTH_BYTES)
      throw new Problem(
        'limit_exceeded',
        `From byte ${open.from} on, ${content.file.label} has a line that does not end.`,
      );
  }
  const isOpen = !line;
  if (options.finished) line ??= lineAround(bytes.subarray(header), counted - header, layout, true);
  if (!line || (isOpen && header + line.length <= counted)) return undefined;

  const end = header + line.length;
  const before = { ...position, lines: position.lines - open.lines };
  const chunks: SourceChunk[] = [];
  if (line.grew) {
    const identity = [`${options.stream} ${open.from}`, bytes.subarray(0, open.firstBytes)];
    const origin = openLineOrigin(identity, open.from + end);
    const whole = { ...options, chunkBytes: end, finished: true, buffers: undefined };
    for await (const { chunk } of chunksOf(only(bytes.subarray(header, end)), content, before, whole))
      chunks.push({ ...chunk, origin });
  }
  const next = {
    ...advance(before, [bytes.subarray(counted, end)], chunks.at(0)),
    lines: before.lines + line.lines,
  };
  return {
    chunks,
    position: isOpen ? { ...next, midLine: true, open: { ...open, lines: line.lines } } : next,
  };
}

async function* only(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  yield bytes;
}

interface Line {
  length: number;
  /** More than one if a quoted cell or an envelope spreads the record over several. */
  lines: number;
  /** Whether more has come than a line end. */
  grew: boolean;
}

/** The fewest whole records at the start of `bytes` that take in the first `counted` bytes. */
function lineAround(bytes: Buffer, counted: number, layout: FullLayout, finished: boolean): Line | undefined {
  const [units, width] = [skeleton(bytes, layout), bytesPerUnit(layout.encoding)];
  const records = recordsOf(units, layout, finished);
  const endsRecord = (length: number): boolean =>
    finished ||
    !layout.envelopes ||
    lengthOfWholeLines(units.subarray(0, length), layout.envelopes) === length;
  while (records.next()) {
    const { position, lines, end } = records;
    if (position * width >= counted && endsRecord(position))
      return { length: position * width, lines, grew: end * width > counted };
  }
  return undefined;
}

/**
 * A position without `open` does not say what its last line added, so that stays. What remains of the line is passed
 * over: read as a line of its own, it would be a false record and would renumber all that follow.
 */
async function restOfLine(content: Content, position: FilePosition): Promise<FileBatch | undefined> {
  const { layout, checksums } = position;
  const width = bytesPerUnit(layout.encoding);
  let bytes = Buffer.alloc(0);
  // From the last character that was read, which may itself have ended the line.
  for await (const piece of content.read(checksums.end.offset - width)) {
    bytes = Buffer.concat([bytes, piece]);
    const end = skeleton(bytes, layout).indexOf(LINE_FEED);
    if (end >= 0)
      return { chunks: [], position: advance(position, [bytes.subarray(width, (end + 1) * width)]) };
  }
  return undefined;
}
