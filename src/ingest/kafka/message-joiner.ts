import { setImmediate } from 'node:timers/promises';
import type { Fetched } from '../../connectors/kafka/partition-requests.js';
import { decodeBatches, type RecordBatch } from '../../connectors/kafka/records/batch-decoder.js';
import { RecordReader } from '../../connectors/kafka/records/record-reader.js';
import type { SentTimes } from '../../etl/sent-times.js';
import { findByte } from '../../runtime/bytes/heap.js';
import { copyAndFindBelow, viewOf } from '../../runtime/bytes/words.js';

/** A range of a partition's offsets. Every offset lies in exactly one. */
export type OffsetRange =
  /** Messages of one line each, with a line feed after each. Line `i` is offset `offset + i`. */
  | { kind: 'lines'; offset: number; offsets: number; data: Buffer; sentAt: SentTimes }
  /** One message that has to be read by itself: it has several lines, or comes from `ship`. */
  | { kind: 'message'; offset: number; data: Buffer; sentAt: number; origin?: string; layout?: string }
  /** Offsets that hold nothing to read. */
  | { kind: 'gap'; offset: number; offsets: number };

/** The messages of one commit. */
export interface JoinedMessages {
  ranges: OffsetRange[];
  /** Offsets whose value is null. Each also stands as a blank line. */
  nulls: number[];
  /** The first offset after them. */
  offset: number;
  /** The leader epoch of the last of them. */
  epoch: number;
}

const ORIGIN_HEADER = Buffer.from('hotsearch-origin');
const LAYOUT_HEADER = Buffer.from('hotsearch-layout');
const [NUL, LF, CR] = [0, 10, 13];
/** A gap up to this long becomes blank lines, so that small transactions do not make a range each. */
const MAX_PADDING = 256;
/** Decoded between two turns of the event loop, which also serves the API. */
const TURN_BYTES = 512 << 10;

/** Decodes a fetch, from `offset` on, in parts of about `maxBytes`: compressed, it may hold many times that. */
export async function* joinMessages(
  fetched: Fetched,
  offset: number,
  maxBytes: number,
): AsyncGenerator<JoinedMessages> {
  let joiner: MessageJoiner | undefined;
  let turn = 0;
  try {
    for (const batch of decodeBatches(fetched)) {
      if (batch.nextOffset <= offset) continue;
      if (joiner && joiner.size + batch.records.length > maxBytes) {
        yield joiner.finish();
        joiner = undefined;
      }
      joiner ??= new MessageJoiner(offset, fetched.records.length);
      joiner.add(batch);
      offset = joiner.offset;
      if ((turn += batch.records.length) >= TURN_BYTES) turn = await setImmediate(0);
    }
  } catch (error) {
    // What precedes a damaged batch is sound. The next fetch begins at the damage, and reports it.
    if (!joiner?.size) throw error;
  }
  if (joiner) yield joiner.finish();
}

/** Copies the values of record batches into one buffer, as lines: many millions of messages a second. */
class MessageJoiner {
  /** How many bytes it holds. */
  size = 0;
  private epoch = -1;
  private readonly nulls: number[] = [];
  private readonly ranges: OffsetRange[] = [];
  private buffer: Buffer;
  private view: DataView;
  private run: { offset: number; at: number; sentAt: SentTimes };

  /** `offset` is the next one to take: records before it are skipped. */
  constructor(
    public offset: number,
    expectedBytes: number,
  ) {
    this.buffer = Buffer.allocUnsafeSlow(expectedBytes);
    this.view = viewOf(this.buffer);
    this.run = { offset, at: 0, sentAt: [] };
  }

  add(batch: RecordBatch): void {
    this.epoch = batch.epoch;
    if (batch.baseOffset > this.offset) this.skipTo(batch.baseOffset);
    this.addRecords(batch);
    if (batch.nextOffset > this.offset) this.skipTo(batch.nextOffset);
  }

  finish(): JoinedMessages {
    this.endRun();
    return { ranges: this.ranges, nulls: this.nulls, offset: this.offset, epoch: this.epoch };
  }

  private addRecords(batch: RecordBatch): void {
    const record = new RecordReader(batch);
    const source = viewOf(batch.records);
    while (record.next()) {
      if (record.offset < this.offset) continue;
      if (record.offset > this.offset) this.skipTo(record.offset);
      this.reserve(record.valueLength + 2);
      if (record.valueLength < 0) {
        this.nulls.push(this.offset);
        this.skipTo(this.offset + 1);
      } else if (record.header(ORIGIN_HEADER) !== undefined || !this.addLine(record, source)) {
        this.addMessage(record);
      }
    }
  }

  /** Copies the value, unless it holds a line break before its end, or a NUL as UTF-16 does. */
  private addLine({ bytes, valueStart, valueLength, timestamp }: RecordReader, source: DataView): boolean {
    const { buffer, view } = this;
    let end = valueStart + valueLength;
    if (end > valueStart && bytes[end - 1] === LF) end--;
    if (end > valueStart && bytes[end - 1] === CR) end--;
    const hasControl = copyAndFindBelow(source, valueStart, end, view, this.size, CR + 1);
    if (hasControl && breaksLine(bytes, valueStart, end)) return false;
    this.size += end - valueStart;
    buffer[this.size++] = LF;
    this.noteTime(timestamp);
    this.offset++;
    return true;
  }

  private addMessage(record: RecordReader): void {
    const { bytes, valueStart, valueLength, offset, timestamp: sentAt } = record;
    this.endRun();
    const data = this.buffer.subarray(this.size, this.size + valueLength);
    this.size += bytes.copy(data, 0, valueStart, valueStart + valueLength);
    const [origin, layout] = [record.header(ORIGIN_HEADER), record.header(LAYOUT_HEADER)];
    this.ranges.push({ kind: 'message', offset, data, sentAt, origin, layout });
    this.startRun(offset + 1);
  }

  private skipTo(offset: number): void {
    const offsets = offset - this.offset;
    if (offsets > MAX_PADDING) {
      this.endRun();
      this.ranges.push({ kind: 'gap', offset: this.offset, offsets });
      return this.startRun(offset);
    }
    this.reserve(offsets);
    this.buffer.fill(LF, this.size, (this.size += offsets));
    this.offset = offset;
  }

  private startRun(offset: number): void {
    this.offset = offset;
    this.run = { offset, at: this.size, sentAt: [] };
  }

  private endRun(): void {
    const { offset, at, sentAt } = this.run;
    const offsets = this.offset - offset;
    if (offsets > 0)
      this.ranges.push({ kind: 'lines', offset, offsets, data: this.buffer.subarray(at, this.size), sentAt });
    this.startRun(this.offset);
  }

  private noteTime(timestamp: number): void {
    const { sentAt } = this.run;
    if (sentAt.at(-1) !== timestamp) sentAt.push(this.offset - this.run.offset, timestamp);
  }

  private reserve(bytes: number): void {
    if (this.size + bytes <= this.buffer.length) return;
    const larger = Buffer.allocUnsafeSlow(Math.max(2 * this.buffer.length, this.size + bytes));
    this.buffer.copy(larger, 0, 0, this.size);
    for (const range of this.ranges) {
      if (range.kind === 'gap') continue;
      range.data = larger.subarray(range.data.byteOffset, range.data.byteOffset + range.data.length);
    }
    this.buffer = larger;
    this.view = viewOf(larger);
  }
}

const breaksLine = (bytes: Buffer, start: number, end: number): boolean =>
  findByte(bytes, LF, start, end) < end ||
  findByte(bytes, CR, start, end) < end ||
  findByte(bytes, NUL, start, end) < end;
