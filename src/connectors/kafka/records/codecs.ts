/* eslint-disable @typescript-eslint/no-require-imports -- a codec is loaded when a batch needs it */
import { gunzipSync } from 'node:zlib';
import {
  BLOCK_HEADER_BYTES,
  blockHeader,
  CHECKSUM_BYTES,
  costOfBlock,
  costOfFrame,
  frameHeader,
  isSkippableFrame,
} from '../../../runtime/bytes/zstd-headers.js';

/** LZ4 needs no check: it cannot expand more than 255 times. */
const MAX_BYTES = 256 << 20;

/** What zstd's highest level asks for. */
const MAX_WINDOW_BYTES = 128 << 20;

const tooLarge = (): Error => new Error(`it expands to over ${MAX_BYTES >> 20} MiB`);

/** Java's producer wraps Snappy blocks in this frame, and librdkafka sends one bare block. */
const SNAPPY_FRAME = Buffer.from('\x82SNAPPY\0', 'latin1');
const SNAPPY_FRAME_BYTES = 16;

function snappy(data: Buffer): Buffer {
  if (!data.subarray(0, SNAPPY_FRAME.length).equals(SNAPPY_FRAME)) return snappyBlock(data);
  return gather((take) => {
    for (let at = SNAPPY_FRAME_BYTES; at < data.length;) {
      const end = at + 4 + data.readUInt32BE(at);
      take(snappyBlock(data.subarray(at + 4, end)));
      at = end;
    }
  });
}

/** A block begins with its size, seven bits a byte, so one that is too large is refused unread. */
function snappyBlock(block: Buffer): Buffer {
  let size = 0;
  for (let at = 0, more = true; more && at < 5; more = block[at++] >= 0x80)
    size += (block[at] & 0x7f) * 128 ** at;
  if (size > MAX_BYTES) throw tooLarge();
  const { uncompressSync }: typeof import('snappy') = require('snappy');
  return uncompressSync(block, { asBuffer: true }) as Buffer;
}

function lz4(data: Buffer): Buffer {
  const { decompressFrameSync }: typeof import('lz4-napi') = require('lz4-napi');
  return decompressFrameSync(data);
}

function zstd(data: Buffer): Buffer {
  const { Decompress }: typeof import('fzstd') = require('fzstd');
  checkZstdFrames(data);
  return gather((take) => new Decompress(take).push(data, true));
}

function checkZstdFrames(data: Buffer): void {
  for (let at = 0, cost = 0; at < data.length;) {
    if (isSkippableFrame(data.subarray(at))) {
      at += 8 + data.readUInt32LE(at + 4);
      continue;
    }
    const frame = frameHeader(data.subarray(at));
    if (frame.window > MAX_WINDOW_BYTES)
      throw new Error(`it needs a window of over ${MAX_WINDOW_BYTES >> 20} MiB`);
    at += frame.length;
    cost += costOfFrame(frame);
    for (let isLast = false; !isLast;) {
      const block = blockHeader(data.subarray(at));
      if ((cost += costOfBlock(frame)) > MAX_BYTES) throw tooLarge();
      at += BLOCK_HEADER_BYTES + block.stored;
      isLast = block.isLast;
    }
    if (frame.hasChecksum) at += CHECKSUM_BYTES;
  }
}

function gather(produce: (take: (block: Uint8Array) => void) => void): Buffer {
  const blocks: Uint8Array[] = [];
  let bytes = 0;
  produce((block) => {
    if ((bytes += block.length) > MAX_BYTES) throw tooLarge();
    blocks.push(block);
  });
  return Buffer.concat(blocks);
}

/** By the number in a batch's attributes. */
const CODECS: ((data: Buffer) => Buffer)[] = [
  (data) => data,
  (data) => gunzipSync(data, { maxOutputLength: MAX_BYTES }),
  snappy,
  lz4,
  zstd,
];

export function decompress(codec: number, data: Buffer): Buffer {
  if (codec >= CODECS.length) throw new Error(`its compression type, ${codec}, is unknown`);
  return CODECS[codec](data);
}
