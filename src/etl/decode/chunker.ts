import { NO_BYTES } from '../../runtime/bytes/buffer.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Chunk } from '../chunk.js';
import { type FullLayout, lineLimit } from '../detect/layout.js';
import { BufferPool } from './buffer-pool.js';
import { checkEncoding } from './encoding-check.js';
import { bytesPerUnit, skeleton } from './encoding.js';
import { MAX_QUOTED_BYTES, measureRecords, outerFraming } from './framing.js';

/** A line that goes on for this long is taken to have no end. */
const ENDLESS_BYTES = 256 * 1024 * 1024;
/** A JSON value cannot be passed over in pieces, so it is held whole up to this size. */
const MAX_JSON_BYTES = 16 * 1024 * 1024;

export interface ChunkOptions {
  label: string;
  firstLine: number;
  chunkBytes: number;
  maxLineBytes: number;
  /** False while the input may still grow: an unfinished last line is then left unread. */
  finished: boolean;
  buffers?: BufferPool;
  /** The count of lines that did not fit the encoding, where an earlier reading left it. */
  misfits?: number;
}

export interface ReadChunk {
  chunk: Chunk;
  /** The exact input that the chunk stands for. */
  consumed: Uint8Array[];
  misfits: number;
}

/** How many bytes and lines the whole records at the start of `data` take. */
export function measure(
  data: Uint8Array,
  layout: FullLayout,
  finished: boolean,
): { length: number; lines: number } {
  const { length, lines } = measureRecords(skeleton(data, layout), layout, finished);
  return { length: finished ? data.length : length * bytesPerUnit(layout.encoding), lines };
}

/**
 * Cuts bytes that start at a record into chunks of whole records. Most of an overlong line goes by in
 * chunks with no data and no lines. Its end is kept, long enough to be rejected even by a reader that
 * resumes in the middle of it. Each piece of `bytes` is copied before the next is asked for. Throws
 * instead of giving a chunk that shows the input to be in another encoding.
 */
export async function* readChunks(
  bytes: AsyncIterable<Uint8Array>,
  layout: FullLayout,
  options: ChunkOptions,
): AsyncIterable<ReadChunk> {
  const { label, chunkBytes, maxLineBytes, buffers = new BufferPool() } = options;
  const keep = 4 * (Math.max(lineLimit(layout, maxLineBytes), MAX_QUOTED_BYTES) + 1);
  const isJson = outerFraming(layout) === 'json';
  const hold = Math.max(2 * keep, isJson ? MAX_JSON_BYTES : 0);
  let rest = NO_BYTES;
  let wanted = chunkBytes;
  let line = options.firstLine;
  let skipped = 0;
  let misfits = options.misfits ?? 0;

  function* drain(atEnd: boolean, finished: boolean): Iterable<ReadChunk> {
    while (rest.length >= (atEnd ? 1 : wanted)) {
      const window = rest.subarray(0, wanted);
      const isLast = atEnd && window.length === rest.length;
      const { length, lines } = measure(window, layout, isLast && finished);
      if (length === 0 && isLast) break;
      if (length === 0 && window.length < hold) {
        wanted *= 2;
        continue;
      }
      const consumed = window.subarray(0, length || (window.length - keep) & ~1);
      skipped = length ? 0 : skipped + consumed.length;
      if (skipped > (isJson ? 0 : ENDLESS_BYTES)) throw endless(label, line, maxLineBytes);
      const chunk = { data: window.subarray(0, length), layout, lines, label, firstLine: line };
      misfits = checkEncoding(chunk, misfits);
      yield { chunk, consumed: [consumed], misfits };
      line += lines;
      rest = rest.subarray(consumed.length);
      wanted = chunkBytes;
    }
  }

  let failure: unknown;
  for await (const piece of untilFailure(bytes, (error) => (failure = error))) {
    rest = buffers.append(rest, piece, chunkBytes);
    if (rest.length >= wanted) yield* drain(false, false);
  }
  // The whole records before a failure, such as a gzip that ends early, are still good.
  yield* drain(true, options.finished && !failure);
  if (failure) throw failure;
}

const endless = (label: string, line: number, maxLineBytes: number): Problem =>
  new Problem(
    'limit_exceeded',
    `Line ${line} of ${label} does not end; a line may have ${maxLineBytes} bytes (--max-line-bytes)`,
  );

async function* untilFailure<T>(
  items: AsyncIterable<T>,
  onFailure: (error: unknown) => void,
): AsyncIterable<T> {
  try {
    yield* items;
  } catch (error) {
    onFailure(error);
  }
}
