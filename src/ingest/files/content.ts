import { type FileHandle, open, stat } from 'node:fs/promises';
import { bytesOf, ByteReader, onDisk, READ_BYTES } from '../../etl/decode/containers/byte-reader.js';
import { CONTAINERS } from '../../etl/decode/containers/containers.js';
import { unpack, type Unpacked, type UnpackOptions } from '../../etl/decode/containers/unpack.js';
import { SAMPLE_BYTES } from '../../etl/detect/detection.js';
import { Problem } from '../../runtime/errors/problem.js';

const HEAD_BYTES = 4096;
/** No text begins with so many zero bytes. */
const HOLE = Buffer.alloc(8);

export interface OpenFile {
  handle: FileHandle;
  /** Absolute. It changes when the file is renamed. */
  path: string;
  /** Names the file in messages. */
  label: string;
  /** The path of the archive or the workbook that it is a member of. */
  archive?: string;
  /** Ends a long reading. */
  signal?: AbortSignal;
}

export type ContentOptions = Omit<UnpackOptions, 'label'>;

/** The text of an open file. Offsets count the bytes inside its containers. */
export class Content {
  /** Of a packed file that was read to its end: its size then, and the length of its text. */
  private whole?: { size: number; length: number };

  /** Those around its text, or around its first member. */
  containers: string[] = [];
  /** It is an archive or a workbook, which has no one text: use `parts`. */
  hasMembers = true;

  private constructor(
    readonly file: OpenFile,
    readonly options: ContentOptions,
    /** Where the text begins in the file. */
    private readonly base: number,
    private readonly head: Buffer,
  ) {}

  static async of(file: OpenFile, options: ContentOptions): Promise<Content> {
    const base = await endOfHole(file.handle);
    const content = new Content(file, options, base, await readAt(file.handle, base, HEAD_BYTES));
    for await (const { containers, isMember } of content.parts()) {
      content.containers = containers;
      content.hasMembers = isMember;
      break;
    }
    return content;
  }

  async *parts(): AsyncIterable<Unpacked> {
    yield* unpack(await onDisk(this.file.handle, this.base), { ...this.options, label: this.file.label });
  }

  /** Whether it can only be read from its start. */
  get packed(): boolean {
    return this.hasMembers || this.containers.length > 0;
  }

  /** Whether nothing is added to it once it can be read to its end, as with a compressed file. */
  get sealed(): boolean {
    return this.hasMembers || CONTAINERS.some(({ name, grows }) => !grows && this.containers.includes(name));
  }

  /** While the file is this short, `intact` has little to go by: make a new Content when it has grown. */
  get short(): boolean {
    return this.head.length < HEAD_BYTES;
  }

  /** Bytes on disk. */
  async size(): Promise<number> {
    return (await this.file.handle.stat()).size - this.base;
  }

  /** With `reuseBuffer`, a piece may be written over by the next. */
  async *read(offset: number, { reuseBuffer = false } = {}): AsyncGenerator<Uint8Array> {
    for await (const piece of this.packed ? this.unpacked(offset) : this.plain(offset, reuseBuffer)) {
      this.file.signal?.throwIfAborted();
      if (piece.length > 0) yield piece;
    }
  }

  async sample(): Promise<Buffer> {
    const pieces: Uint8Array[] = [];
    let length = 0;
    try {
      for await (const piece of this.read(0)) {
        pieces.push(piece);
        if ((length += piece.length) >= SAMPLE_BYTES) break;
      }
    } catch (error) {
      // The damage is met again when the lines before it have been read.
      if (length === 0 || !isBadContent(error)) throw error;
    }
    return Buffer.concat(pieces, Math.min(length, SAMPLE_BYTES));
  }

  /** False once the file has been truncated or written over: what was just read may belong to other content. */
  async intact(): Promise<boolean> {
    return this.head.equals(await readAt(this.file.handle, this.base, this.head.length));
  }

  private async *plain(offset: number, reuseBuffer: boolean): AsyncGenerator<Uint8Array> {
    let piece: Buffer | undefined;
    // Reading stops at the present end, so that a busy file cannot keep the others waiting.
    for (const end = await this.size(); offset < end;) {
      const length = Math.min(READ_BYTES, end - offset);
      piece = await readAt(this.file.handle, this.base + offset, length, reuseBuffer ? piece : undefined);
      if (piece.length === 0) return;
      offset += piece.length;
      yield piece;
    }
  }

  private async *unpacked(offset: number): AsyncGenerator<Uint8Array> {
    const size = await this.size();
    if (this.whole?.size === size && offset >= this.whole.length) return;
    let length = 0;
    for await (const { reader } of this.parts()) {
      for await (const piece of reader.stream()) {
        yield piece.subarray(Math.max(0, offset - length));
        length += piece.length;
      }
      break;
    }
    this.whole = { size, length };
  }
}

/** A fault of the file's content, as opposed to one of the disk or the store. */
export const isBadContent = (error: unknown): error is Problem =>
  error instanceof Problem && ['unreadable_input', 'limit_exceeded'].includes(error.code);

export async function withContent<T>(
  path: string,
  options: ContentOptions,
  use: (content: Content) => Promise<T>,
): Promise<T> {
  // Opening a named pipe would wait for a writer.
  if (!(await stat(path)).isFile()) throw new Error(`${path} is not a regular file`);
  const handle = await open(path);
  try {
    return await use(await Content.of({ handle, path, label: path }, options));
  } finally {
    await handle.close();
  }
}

async function readAt(handle: FileHandle, position: number, length: number, spare?: Buffer): Promise<Buffer> {
  const into = spare && spare.length >= length ? spare : Buffer.allocUnsafeSlow(length);
  const { buffer, bytesRead } = await handle.read(into, 0, length, position);
  return buffer.subarray(0, bytesRead);
}

/** After copy-and-truncate, a writer that does not append goes on at its old offset, behind a run of zeros. */
async function endOfHole(handle: FileHandle): Promise<number> {
  if (!HOLE.equals(await readAt(handle, 0, HOLE.length))) return 0;
  const reader = new ByteReader(bytesOf(await onDisk(handle)));
  await reader.skipZeros();
  return (await reader.atEnd()) ? 0 : reader.position;
}
