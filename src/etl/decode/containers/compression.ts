import { pipeline, Readable, type Transform } from 'node:stream';
import {
  BLOCK_HEADER_BYTES,
  blockHeader,
  CHECKSUM_BYTES,
  costOfBlock,
  costOfFrame,
  frameHeader,
  isSkippableFrame,
  ZSTD_MAGIC,
} from '../../../runtime/bytes/zstd-headers.js';
import { type Bytes, CutShort, READ_BYTES } from './byte-reader.js';
import { check, checkWindow, type Compressed, Unsupported } from './container.js';

/** Node.js drops what it has inflated but not yet handed over when the data fails, so that is collected here. */
export async function* inflated(bytes: Bytes, create: 'createGunzip' | 'createInflateRaw'): Bytes {
  const inflater: Transform = (await import('node:zlib'))[create]({ chunkSize: 256 * 1024 });
  pipeline(Readable.from(bytes, { highWaterMark: 1 }), inflater, () => undefined);
  try {
    yield* inflater;
  } catch (error) {
    for (let rest; (rest = inflater.read() as Buffer | null);) yield rest;
    throw (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR' ? new CutShort() : error;
  }
}

const ZSTD_MAX_BLOCK_BYTES = 128 * 1024;

/**
 * The library decodes, but neither verifies checksums nor bounds its memory. So the frames are walked here
 * (RFC 8878), and handed to it a block at a time.
 */
export async function* unzstd({ reader, spend, hold }: Compressed): Bytes {
  const { Decompress } = await import('fzstd');
  const { create64 } = await (await import('xxhash-wasm')).default();
  while (!(await reader.atEnd())) {
    const magic = await reader.peek(4);
    if (magic.length < 4) throw new CutShort();
    if (isSkippableFrame(magic)) {
      await reader.skip((await reader.read(8)).readUInt32LE(4));
      continue;
    }
    check(magic.readUInt32LE() === ZSTD_MAGIC);
    const header = await reader.read(frameHeader(await reader.peek(5)).length);
    const frame = frameHeader(header);
    if (frame.needsDictionary) throw new Unsupported('needs a dictionary');
    checkWindow(frame.window);
    hold('a window of zstd', frame.window);
    spend(costOfFrame(frame));
    const output: Uint8Array[] = [];
    const decoder = new Decompress((block) => output.push(block));
    const hash = create64();
    let parts = [header];
    for (let isLast = false; !isLast; parts = []) {
      const head = await reader.read(BLOCK_HEADER_BYTES);
      const next = blockHeader(head);
      check(next.size <= ZSTD_MAX_BLOCK_BYTES);
      isLast = next.isLast;
      parts.push(head, await reader.read(next.stored));
      const checksum = await reader.read(isLast && frame.hasChecksum ? CHECKSUM_BYTES : 0);
      spend(costOfBlock(frame));
      decoder.push(Buffer.concat([...parts, checksum]), isLast);
      for (const block of output) hash.update(block);
      check(checksum.length === 0 || checksum.readUInt32LE() === Number(hash.digest() & 0xffffffffn));
      yield* output.splice(0);
    }
  }
}

/** Takes so many bits; null moves on to the next whole byte. */
type Bits = (count: number | null) => number;

/** The block decoder of unbzip2-stream. Its stream would decode every block at hand at once, without a limit. */
interface Bzip2 {
  header(bits: Bits): number;
  /** The checksum of the stream so far, or null at its end. */
  decompress(
    bits: Bits,
    write: (byte: number) => void,
    work: Int32Array,
    size: number,
    crc: number,
  ): number | null;
}

const BZIP2_BLOCK_BYTES = 900_000;
/** Data that does not compress grows a little. */
const BZIP2_MAX_PACKED_BYTES = 1 << 20;

export async function* bunzip2({ reader, hold }: Compressed): Bytes {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- it has no types to import
  const bzip2: Bzip2 = require('unbzip2-stream/lib/bzip2.js');
  const work = new Int32Array(BZIP2_BLOCK_BYTES);
  let input: Buffer;
  // Blocks do not end at whole bytes.
  let bit = 0;
  const bits: Bits = (count) => {
    if (count === null) return (bit = (bit + 7) & ~7);
    if (bit + count > 8 * input.length) throw new CutShort();
    let value = 0;
    for (const end = bit + count; bit < end; bit++)
      value = (value << 1) | ((input[bit >> 3] >> (~bit & 7)) & 1);
    return value;
  };
  let output = Buffer.allocUnsafe(2 * BZIP2_BLOCK_BYTES);
  let length = 0;
  const write = (byte: number): void => {
    if (length === output.length) {
      // Runs let a block give 46 MB. The smaller buffers before this one take as much again.
      hold('a block of bzip2', 4 * length);
      output = Buffer.concat([output], 2 * length);
    }
    output[length++] = byte;
  };

  // Parallel compressors write one stream after another.
  for (let crc: number | null = null; crc !== null || !(await reader.atEnd()); length = 0) {
    input = await reader.peek(BZIP2_MAX_PACKED_BYTES);
    if (crc === null) bzip2.header(bits);
    crc = bzip2.decompress(bits, write, work, work.length, crc ?? 0);
    await reader.read(bit >> 3);
    bit &= 7;
    for (let at = 0; at < length; at += READ_BYTES)
      yield Buffer.from(output.subarray(at, Math.min(length, at + READ_BYTES)));
  }
}
