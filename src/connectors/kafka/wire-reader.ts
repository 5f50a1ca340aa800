import { errorOfCode } from './kafkajs.js';

export function readInt64(buffer: Buffer, at: number): number {
  return buffer.readInt32BE(at) * 2 ** 32 + buffer.readUInt32BE(at + 4);
}

/** Reads the types of Kafka's protocol. A flexible version writes lengths as varints and adds tags. */
export class WireReader {
  private at = 0;

  constructor(
    private readonly buffer: Buffer,
    private readonly flexible = false,
  ) {}

  /** Passes over `bytes`, and answers where they began. */
  skip(bytes: number): number {
    this.at += bytes;
    return this.at - bytes;
  }

  int16(): number {
    return this.buffer.readInt16BE(this.skip(2));
  }

  int32(): number {
    return this.buffer.readInt32BE(this.skip(4));
  }

  int64(): number {
    return readInt64(this.buffer, this.skip(8));
  }

  /** Reads an error code, and throws if there is one. */
  success(): void {
    const code = this.int16();
    if (code !== 0) throw errorOfCode(code);
  }

  /** Null (a length of -1) reads as empty, here and below. */
  bytes(length: number): Buffer {
    return this.buffer.subarray(this.skip(Math.max(length, 0)), this.at);
  }

  string(): string {
    return this.bytes(this.flexible ? this.varint() - 1 : this.int16()).toString();
  }

  array<T>(item: () => T): T[] {
    return Array.from({ length: this.flexible ? this.varint() - 1 : this.int32() }, item);
  }

  skipTags(): void {
    for (let tags = this.flexible ? this.varint() : 0; tags > 0; tags--) {
      this.varint();
      this.skip(this.varint());
    }
  }

  private varint(): number {
    const byte = this.buffer.readUInt8(this.skip(1));
    return byte < 0x80 ? byte : byte - 0x80 + this.varint() * 0x80;
  }
}
