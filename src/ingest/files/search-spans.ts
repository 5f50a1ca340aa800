import { READ_BYTES } from '../../etl/decode/containers/byte-reader.js';
import { readChunks } from '../../etl/decode/chunker.js';
import type { EtlSettings } from '../../etl/detect/layout.js';
import { Etl } from '../../etl/etl.js';
import { KEYWORDS_BOARD } from '../../state/boards.js';
import { compare } from './comparison.js';
import { type Content, isBadContent, withContent } from './content.js';
import type { CountedFile } from './counted-files.js';
import type { FilePosition, Span } from './file-position.js';

/** Two notes of one search may be this many seconds apart. */
const SKEW = 60;

export const overlap = (a: Span, b: Span): boolean =>
  a !== null && b !== null && a[0] <= b[1] + SKEW && b[0] <= a[1] + SKEW;

export const joined = (a: Span, b: Span): Span =>
  a && b ? [Math.min(a[0], b[0]), Math.max(a[1], b[1])] : (a ?? b);

/** Finds from when to when the searches of a file are, by parsing it on trial. */
export class SearchSpans {
  private etl?: Etl;
  /** By source, for positions that hold no span. */
  private readonly measured = new Map<string, Span>();

  constructor(private readonly settings: EtlSettings) {}

  async before(content: Content, position: FilePosition): Promise<Span> {
    const { searches, checksums } = position;
    return searches === undefined ? this.measure(content, position, 0, checksums.end.offset) : searches;
  }

  after(content: Content, position: FilePosition): Promise<Span> {
    return this.measure(content, position, position.open?.from ?? position.checksums.end.offset, Infinity);
  }

  /** A position of 0.2 holds no span, so it has one only while its file is in its place. */
  async ofCounted({ source, position }: CountedFile): Promise<Span> {
    if (position.searches !== undefined) return position.searches;
    if (!this.measured.has(source)) {
      const span = withContent(position.path, { settings: this.settings, warn() {} }, async (content) =>
        (await compare(content, position)).kind === 'continues' ? this.before(content, position) : null,
      );
      this.measured.set(source, await span.catch(() => null));
    }
    return this.measured.get(source)!;
  }

  private async measure(content: Content, { layout }: FilePosition, from: number, to: number): Promise<Span> {
    const start = Math.max(from, layout.headerBytes);
    if (start >= to) return null;
    const { maxLineBytes } = this.settings;
    const options = {
      label: content.file.label,
      firstLine: 1,
      chunkBytes: READ_BYTES,
      maxLineBytes,
      finished: true,
    };
    const request = {
      now: Date.now(),
      places: false,
      tables: false,
      boards: [KEYWORDS_BOARD],
      maxRejects: 0,
    };
    this.etl ??= new Etl({ ...this.settings, boards: new Map() });
    let [first, last] = [Infinity, -Infinity];
    try {
      for await (const { chunk } of readChunks(upTo(content.read(start), to - start), layout, options)) {
        const rows = this.etl.parse({ ...request, chunks: [chunk] }).boards.get(KEYWORDS_BOARD);
        for (const time of rows?.time.subarray(0, rows.length) ?? []) {
          first = Math.min(first, time);
          last = Math.max(last, time);
        }
      }
    } catch (error) {
      // It is reported when the lines before it have been counted.
      if (!isBadContent(error)) throw error;
    }
    return first <= last ? [first, last] : null;
  }
}

async function* upTo(pieces: AsyncIterable<Uint8Array>, length: number): AsyncIterable<Uint8Array> {
  for await (const piece of pieces) {
    yield piece.subarray(0, length);
    if ((length -= piece.length) <= 0) return;
  }
}
