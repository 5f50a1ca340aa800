import type { FileHandle } from 'node:fs/promises';
import { asBuffer, NO_BYTES } from '../../../runtime/bytes/buffer.js';

export type Bytes = AsyncIterable<Uint8Array>;

/** Input that can be read at any offset: a file, or bytes in memory. */
export interface RandomAccess {
  size: number;
  read(start: number, end: number): Promise<Buffer>;
}

/** The data ended before its format allows. */
export class CutShort extends Error {}

export const READ_BYTES = 1 << 20;

export const inMemory = (data: Uint8Array): RandomAccess => ({
  size: data.length,
  read: async (start, end) => asBuffer(data).subarray(start, end),
});

/** The part of an open file from `base` on, at its present size. */
export async function onDisk(handle: FileHandle, base = 0): Promise<RandomAccess> {
  const size = (await handle.stat()).size - base;
  return {
    size,
    async read(start, end) {
      const buffer = Buffer.allocUnsafeSlow(Math.max(0, Math.min(end, size) - start));
      return buffer.subarray(0, (await handle.read(buffer, 0, buffer.length, base + start)).bytesRead);
    },
  };
}

export async function* bytesOf(file: RandomAccess, start = 0, end = file.size): Bytes {
  while (start < end) {
    const piece = await file.read(start, Math.min(end, start + READ_BYTES));
    if (piece.length === 0) return;
    start += piece.length;
    yield piece;
  }
}

/** Reads a stream in the lengths that a parser asks for. A failure of the stream waits until its bytes are due. */
export class ByteReader {
  /** How many bytes have been read. */
  position = 0;
  /** How many have come from the stream, read or not. */
  received = 0;
  private held = NO_BYTES;
  private readonly pieces: AsyncIterator<Uint8Array>;
  private end?: { failure?: unknown };

  constructor(bytes: Bytes) {
    this.pieces = bytes[Symbol.asyncIterator]();
  }

  /** Whether the stream has broken off, behind the bytes that were looked at so far. */
  get failed(): boolean {
    return this.end?.failure !== undefined;
  }

  /** The next `length` bytes, or as many as are left, without reading past them. `onGrowth` may throw. */
  async peek(length: number, onGrowth?: (size: number) => void): Promise<Buffer> {
    const pieces: Uint8Array[] = this.held.length > 0 ? [this.held] : [];
    for (let size = this.held.length; size < length && !this.end;) {
      try {
        const { done, value } = await this.pieces.next();
        if (done) this.end = {};
        else size += pieces[pieces.push(value) - 1].length;
      } catch (failure) {
        this.end = { failure };
      }
      this.received = this.position + size;
      onGrowth?.(size);
    }
    this.held = pieces.length === 1 ? asBuffer(pieces[0]) : Buffer.concat(pieces);
    if (this.held.length === 0 && this.failed) throw this.end!.failure;
    return this.held.subarray(0, length);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** Exactly `length` bytes. */
  async read(length: number): Promise<Buffer> {
    if (this.held.length < length && (await this.peek(length)).length < length)
      throw this.end?.failure ?? new CutShort();
    const bytes = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    this.position += length;
    return bytes;
  }

  async readAll(): Promise<Buffer> {
    const { length } = await this.peek(Infinity);
    return this.read(this.failed ? length + 1 : length);
  }

  /** Exactly `length` bytes, or else all that are left, in pieces as they come. */
  async *stream(length = Infinity): Bytes {
    while (length > 0) {
      if (await this.atEnd()) {
        if (length === Infinity) return;
        throw new CutShort();
      }
      const piece = await this.read(Math.min(length, this.held.length));
      length -= piece.length;
      yield piece;
    }
  }

  async skip(length: number): Promise<void> {
    for await (const piece of this.stream(length)) void piece;
  }

  async skipZeros(): Promise<void> {
    while ((await this.peek(1))[0] === 0) await this.read(leadingZeros(this.held));
  }

  async close(): Promise<void> {
    await this.pieces.return?.();
  }
}

const ZEROS = Buffer.alloc(4096);

export function leadingZeros(bytes: Buffer): number {
  let length = 0;
  while (ZEROS.equals(bytes.subarray(length, length + ZEROS.length))) length += ZEROS.length;
  while (bytes[length] === 0) length++;
  return length;
}
