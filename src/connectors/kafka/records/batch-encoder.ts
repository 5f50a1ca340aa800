import { crc32c } from '@node-rs/crc32';
import { FIELD, MAGIC } from './batch-header.js';

export interface Message {
  value: Uint8Array | string | null;
  key?: string;
  partition?: number;
  headers?: Record<string, string>;
}

/** Lets the broker drop a batch that it already has. */
export interface Sequence {
  producerId: number;
  producerEpoch: number;
  first: number;
}

/** Under the 1 MiB that brokers take by default. A larger message goes in a batch of its own. */
const BATCH_BYTES = 1_000_000;
/** More than a record's lengths and other fixed fields can take. */
const FRAME_BYTES = 32;

const bytesOf = (value: Uint8Array | string | null | undefined): number =>
  typeof value === 'string' ? Buffer.byteLength(value) : (value?.length ?? -1);

const varintBytes = (value: number): number => (value < 64 ? 1 : Math.ceil((33 - Math.clz32(value)) / 7));

/** Writes messages as uncompressed record batches, to be completed by `sealBatch`. */
export function encodeBatches(messages: Message[], timestamp: number): Buffer[] {
  const batches: Buffer[] = [];
  for (let next = 0; next < messages.length;) {
    const valueBytes: number[] = [];
    let room: number = FIELD.records;
    while (next + valueBytes.length < messages.length) {
      const { key, value, headers } = messages[next + valueBytes.length];
      const bytes = bytesOf(value);
      const most = FRAME_BYTES + bytes + bytesOf(key) + (headers ? headerBytes(headers) : 0);
      if (valueBytes.length > 0 && room + most > BATCH_BYTES) break;
      room += most;
      valueBytes.push(bytes);
    }
    const writer = new RecordWriter(room);
    for (const bytes of valueBytes) writer.add(messages[next++], bytes);
    batches.push(writer.finish(timestamp));
  }
  return batches;
}

/** Adds the sequence and the checksum, and answers how many records the batch holds. */
export function sealBatch(batch: Buffer, { producerId, producerEpoch, first }: Sequence): number {
  batch.writeBigInt64BE(BigInt(producerId), FIELD.producerId);
  batch.writeInt16BE(producerEpoch, FIELD.producerEpoch);
  batch.writeInt32BE(first, FIELD.baseSequence);
  batch.writeUInt32BE(crc32c(batch.subarray(FIELD.attributes)), FIELD.crc);
  return batch.readInt32BE(FIELD.count);
}

const framed = (bytes: number): number => varintBytes(bytes) + Math.max(bytes, 0);

function headerBytes(headers: Record<string, string>): number {
  const texts = Object.entries(headers).flat();
  return texts.reduce((sum, text) => sum + framed(bytesOf(text)), varintBytes(texts.length / 2));
}

class RecordWriter {
  private readonly buffer: Buffer;
  private at: number = FIELD.records;
  private count = 0;

  constructor(room: number) {
    this.buffer = Buffer.allocUnsafe(room).fill(0, 0, FIELD.records);
  }

  add({ key, value, headers }: Message, valueBytes: number): void {
    const keyBytes = bytesOf(key);
    const tail = headers ? headerBytes(headers) : 1;
    this.varint(2 + varintBytes(this.count) + framed(keyBytes) + framed(valueBytes) + tail);
    this.varint(0); // attributes
    this.varint(0); // timestamp delta
    this.varint(this.count++);
    this.field(key, keyBytes);
    this.field(value, valueBytes);
    if (!headers) return this.varint(0);
    this.varint(Object.keys(headers).length);
    for (const text of Object.entries(headers).flat()) this.field(text, bytesOf(text));
  }

  finish(timestamp: number): Buffer {
    const batch = this.buffer.subarray(0, this.at);
    batch.writeInt32BE(batch.length - FIELD.leaderEpoch, FIELD.length);
    batch.writeInt32BE(-1, FIELD.leaderEpoch);
    batch[FIELD.magic] = MAGIC;
    batch.writeInt32BE(this.count - 1, FIELD.lastOffsetDelta);
    batch.writeBigInt64BE(BigInt(timestamp), FIELD.firstTimestamp);
    batch.writeBigInt64BE(BigInt(timestamp), FIELD.maxTimestamp);
    batch.writeInt32BE(this.count, FIELD.count);
    return batch;
  }

  private field(value: Uint8Array | string | null | undefined, bytes: number): void {
    this.varint(bytes);
    if (typeof value === 'string') this.buffer.write(value, this.at);
    else if (value) this.buffer.set(value, this.at);
    this.at += Math.max(bytes, 0);
  }

  private varint(value: number): void {
    let rest = ((value << 1) ^ (value >> 31)) >>> 0;
    for (; rest > 0x7f; rest >>>= 7) this.buffer[this.at++] = rest | 0x80;
    this.buffer[this.at++] = rest;
  }
}
