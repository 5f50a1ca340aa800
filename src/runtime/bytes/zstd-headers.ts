/* The headers in zstd data (RFC 8878). They tell what fzstd would allocate, which it does not limit by itself. */

export const ZSTD_MAGIC = 0xfd2fb528;
export const BLOCK_HEADER_BYTES = 3;
export const CHECKSUM_BYTES = 4;

export interface FrameHeader {
  /** Its own length, with the magic number. */
  length: number;
  /** How much of its output the decoder keeps. */
  window: number;
  hasChecksum: boolean;
  needsDictionary: boolean;
}

/** Such a frame has only its magic number, its length in four bytes, and that much of anything. */
export const isSkippableFrame = (bytes: Buffer): boolean => (bytes.readUInt32LE() & ~0xf) === 0x184d2a50;

/** The first five bytes are enough to tell its length. */
export function frameHeader(bytes: Buffer): FrameHeader {
  const flags = bytes[4];
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeAt = (isOneSegment ? 5 : 6) + [0, 1, 2, 4][flags & 3];
  const length = sizeAt + [Number(isOneSegment), 2, 4, 8][flags >> 6];
  const window = isOneSegment
    ? bytes.subarray(sizeAt, length).reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (bytes[5] >> 3)) * (1 + (bytes[5] & 7) / 8);
  return { length, window, hasChecksum: (flags & 4) !== 0, needsDictionary: (flags & 3) !== 0 };
}

/** `stored` bytes follow the header: `size` of them, or one that is repeated so many times. */
export function blockHeader(bytes: Buffer): { size: number; stored: number; isLast: boolean } {
  const size = bytes.readUIntLE(0, BLOCK_HEADER_BYTES) >> 3;
  return { size, stored: (bytes[0] & 6) === 2 ? 1 : size, isLast: (bytes[0] & 1) === 1 };
}

/** fzstd copies its window for each block, however small. That takes about as long as decoding so many bytes. */
export const costOfBlock = ({ window }: FrameHeader): number => window / 1024;

/** It also allocates the window for each frame. That counts beyond 8 MiB, the most that the usual levels ask for. */
export const costOfFrame = ({ window }: FrameHeader): number => Math.max(0, window - (8 << 20)) / 64;
