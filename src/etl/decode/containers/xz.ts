import { createHash } from 'node:crypto';
import { crc32 } from 'node:zlib';
import type { ByteReader, Bytes } from './byte-reader.js';
import { check, checkWindow, type Compressed, Unsupported } from './container.js';
import { decodeLzma2 } from './lzma.js';

/*
 * The .xz file format. It is read here because xz-decompress refuses SHA-256 checksums, and lets a process have one
 * file open: a second waits for it, for ever if it lies inside the first. @napi-rs/lzma holds all output in memory.
 */

const MAGIC = Buffer.from('fd377a585a00', 'hex');
const LZMA2_FILTER = 0x21;

interface Checksum {
  update(bytes: Uint8Array): unknown;
  digest(): Buffer;
}

/** By the number in a stream's header. */
const CHECKSUMS: Record<number, (() => Checksum) | undefined> = {
  0: () => ({ update: () => undefined, digest: () => Buffer.alloc(0) }),
  1: () => {
    let sum = 0;
    return { update: (bytes) => (sum = crc32(bytes, sum)), digest: () => littleEndian(sum) };
  },
  4: () => new Crc64(),
  10: () => createHash('sha256'),
};

export async function* unxz(input: Compressed): Bytes {
  const { reader } = input;
  while (!(await reader.atEnd())) {
    check(MAGIC.equals(await reader.read(MAGIC.length)));
    const flags = withoutCrc(await reader.read(6));
    const newChecksum = CHECKSUMS[flags.readUInt16BE()];
    if (!newChecksum) throw new Unsupported('has an unknown kind of checksum');
    let blocks = 0;
    // The index begins with a zero, where a block has the size of its header.
    for (; (await reader.peek(1))[0]; blocks++) yield* readBlock(input, newChecksum());
    await skipIndex(reader, blocks);
    check((await reader.read(12)).toString('latin1', 10) === 'YZ');
    await reader.skipZeros();
  }
}

async function* readBlock(input: Compressed, checksum: Checksum): Bytes {
  const { reader } = input;
  const start = reader.position;
  const header = withoutCrc(await reader.read(4 * ((await reader.peek(1))[0] + 1)));
  let at = 2;
  // Two flags announce sizes that are not needed here.
  for (const flag of [0x40, 0x80]) if (header[1] & flag) while (header[at++] >= 0x80);
  if (header[1] & 3 || header[at] !== LZMA2_FILTER) throw new Unsupported('uses a filter other than LZMA2');
  const dictionaryBytes = (2 + (header[at + 2] & 1)) * 2 ** ((header[at + 2] >> 1) + 11);
  checkWindow(dictionaryBytes);
  for await (const piece of decodeLzma2(input, dictionaryBytes)) {
    checksum.update(piece);
    yield piece;
  }
  await reader.read((start - reader.position) & 3);
  const expected = checksum.digest();
  check(expected.equals(await reader.read(expected.length)));
}

async function skipIndex(reader: ByteReader, blocks: number): Promise<void> {
  const start = reader.position;
  const readNumber = async (): Promise<number> => {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const [byte] = await reader.read(1);
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
      check(scale < 2 ** 56);
    }
  };
  check((await readNumber()) === 0 && (await readNumber()) === blocks);
  for (let size = 0; size < 2 * blocks; size++) await readNumber();
  await reader.read(((start - reader.position) & 3) + 4);
}

function withoutCrc(bytes: Buffer): Buffer {
  const data = bytes.subarray(0, -4);
  check(crc32(data) === bytes.readUInt32LE(data.length));
  return data;
}

function littleEndian(...words: number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeInt32LE(word | 0, 4 * index));
  return bytes;
}

const CRC64_TABLE = Array.from({ length: 256 }, (_, byte) => {
  let sum = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) sum = (sum >> 1n) ^ (sum & 1n ? 0xc96c5795d7870f42n : 0n);
  return sum;
});
const CRC64_LOW = Int32Array.from(CRC64_TABLE, (sum) => Number(sum & 0xffffffffn));
const CRC64_HIGH = Int32Array.from(CRC64_TABLE, (sum) => Number(sum >> 32n));

/** In two halves, since a BigInt for each byte would be slower than the decompression. */
class Crc64 implements Checksum {
  private low = -1;
  private high = -1;

  update(bytes: Uint8Array): void {
    let { low, high } = this;
    for (let at = 0; at < bytes.length; at++) {
      const index = (low ^ bytes[at]) & 0xff;
      low = ((low >>> 8) | (high << 24)) ^ CRC64_LOW[index];
      high = (high >>> 8) ^ CRC64_HIGH[index];
    }
    this.low = low;
    this.high = high;
  }

  digest(): Buffer {
    return littleEndian(~this.low, ~this.high);
  }
}
