import { crc32c } from '@node-rs/crc32';
import { messageOf, Problem } from '../../../runtime/errors/problem.js';
import type { Fetched } from '../partition-requests.js';
import { readInt64 } from '../wire-reader.js';
import { ATTRIBUTE, FIELD, MAGIC } from './batch-header.js';
import { decompress } from './codecs.js';

export interface RecordBatch {
  baseOffset: number;
  /** Where the next batch may begin. Compaction leaves this as it was, whatever records it removes. */
  nextOffset: number;
  /** The term of the leader that wrote it. */
  epoch: number;
  /** 0 for a transaction's marker and for an aborted batch: they only take up offsets. */
  count: number;
  /** Epoch milliseconds, or -1. Each record adds its own delta, unless `stampedByBroker`. */
  timestamp: number;
  /** The topic has `LogAppendTime`. The records still hold their producer's deltas, which mean nothing then. */
  stampedByBroker: boolean;
  /** Decompressed. */
  records: Buffer;
}

const NOTHING = Buffer.alloc(0);

/** The batches of a fetch, checked and decompressed one at a time, as a `read_committed` consumer sees them. */
export function* decodeBatches({ records, aborted }: Fetched): Generator<RecordBatch> {
  const upcoming = aborted.toSorted((a, b) => b.firstOffset - a.firstOffset);
  const aborting = new Set<number>();
  for (const batch of wholeBatches(records)) {
    const baseOffset = readInt64(batch, FIELD.baseOffset);
    try {
      check(batch);
      const nextOffset = baseOffset + batch.readInt32BE(FIELD.lastOffsetDelta) + 1;
      const attributes = batch.readInt16BE(FIELD.attributes);
      const producerId = readInt64(batch, FIELD.producerId);
      while ((upcoming.at(-1)?.firstOffset ?? Infinity) < nextOffset)
        aborting.add(upcoming.pop()!.producerId);

      // A producer has one transaction open at a time, so its next marker is the one that aborts it.
      const marker = (attributes & ATTRIBUTE.control) !== 0;
      if (marker) aborting.delete(producerId);
      const hidden = marker || ((attributes & ATTRIBUTE.transactional) !== 0 && aborting.has(producerId));
      const count = hidden ? 0 : batch.readInt32BE(FIELD.count);
      const body =
        count > 0 ? decompress(attributes & ATTRIBUTE.codec, batch.subarray(FIELD.records)) : NOTHING;
      const stampedByBroker = (attributes & ATTRIBUTE.logAppendTime) !== 0;
      const timestamp = readInt64(batch, stampedByBroker ? FIELD.maxTimestamp : FIELD.firstTimestamp);
      const epoch = batch.readInt32BE(FIELD.leaderEpoch);
      yield { baseOffset, nextOffset, epoch, count, timestamp, stampedByBroker, records: body };
    } catch (error) {
      throw new Problem(
        'unreadable_input',
        `Cannot read the batch at offset ${baseOffset}: ${messageOf(error)}.`,
      );
    }
  }
}

export function firstEpoch({ records }: Fetched): number | undefined {
  return records.length < FIELD.magic ? undefined : records.readInt32BE(FIELD.leaderEpoch);
}

function* wholeBatches(records: Buffer): Generator<Buffer> {
  for (let at = 0; at + FIELD.leaderEpoch <= records.length;) {
    const end = at + FIELD.leaderEpoch + records.readUInt32BE(at + FIELD.length);
    if (end > records.length) return;
    yield records.subarray(at, end);
    at = end;
  }
}

function check(batch: Buffer): void {
  if (batch[FIELD.magic] !== MAGIC) {
    throw new Error(`it has message format ${batch[FIELD.magic]}; only format 2 (Kafka 0.11 on) is read`);
  }
  if (batch.readUInt32BE(FIELD.crc) !== crc32c(batch.subarray(FIELD.attributes))) {
    throw new Error('its checksum is wrong');
  }
}
