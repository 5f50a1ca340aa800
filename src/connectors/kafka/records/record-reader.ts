import type { RecordBatch } from './batch-decoder.js';

/** Steps through the records of a batch without making an object of any. */
export class RecordReader {
  readonly bytes: Buffer;
  offset = -1;
  /** Epoch milliseconds; -1 if the producer gave none. */
  timestamp = -1;
  valueStart = 0;
  /** -1 for a null value. */
  valueLength = 0;
  private headersAt = 0;
  private end = 0;
  private at = 0;
  private left: number;

  constructor(private readonly batch: RecordBatch) {
    this.bytes = batch.records;
    this.left = batch.count;
  }

  next(): boolean {
    if (this.left-- <= 0) return false;
    this.at = this.end;
    const length = this.varint();
    this.end = this.at + length;
    this.at++; // attributes
    const delta = this.varlong();
    this.timestamp = this.batch.timestamp + (this.batch.stampedByBroker ? 0 : delta);
    this.offset = this.batch.baseOffset + this.varint();
    this.skipField(); // key
    this.valueLength = this.varint();
    this.valueStart = this.at;
    this.headersAt = this.at + Math.max(this.valueLength, 0);
    if (this.headersAt < this.end && this.end <= this.bytes.length) return true;
    throw new Error(`the batch at offset ${this.batch.baseOffset} holds a malformed record`);
  }

  /** The value of the current record's header of that name, as text. */
  header(name: Buffer): string | undefined {
    return this.bytes[this.headersAt] === 0 ? undefined : this.findHeader(name);
  }

  private findHeader(name: Buffer): string | undefined {
    this.at = this.headersAt;
    for (let count = this.varint(); count > 0 && this.at < this.end; count--) {
      const nameStart = this.skipField();
      const found = this.at - nameStart === name.length && name.compare(this.bytes, nameStart, this.at) === 0;
      const valueStart = this.skipField();
      if (found) return this.bytes.toString('utf8', valueStart, this.at);
    }
    return undefined;
  }

  /** Answers where the field's bytes begin. */
  private skipField(): number {
    const length = Math.max(this.varint(), 0);
    this.at += length;
    return this.at - length;
  }

  /** A delta of over 24 days does not fit in 32 bits. */
  private varlong(): number {
    if ((this.bytes[this.at] & this.bytes[this.at + 1]) < 0x80) return this.varint();
    let value = 0;
    for (let scale = 1, byte = 0x80; byte >= 0x80; scale *= 0x80) {
      byte = this.bytes[this.at++];
      value += (byte & 0x7f) * scale;
    }
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  private varint(): number {
    const { bytes } = this;
    let { at } = this;
    let byte = bytes[at++];
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
    }
    this.at = at;
    return (value >>> 1) ^ -(value & 1);
  }
}
