import { NO_BYTES } from '../../runtime/bytes/buffer.js';
import { UNKNOWN_PLACE } from '../../state/tally/place.js';
import type { EtlSettings, FullLayout } from '../detect/layout.js';
import type { EventType } from './keys/events.js';

/** One value of a record: a span of UTF-8, left where it lies so that no string need be made of it. */
export class Field {
  bytes = NO_BYTES;
  start = 0;
  end = 0;

  /** @param filled A list that the field joins when it is first set. */
  constructor(private filled?: Field[]) {}

  get length(): number {
    return this.end - this.start;
  }

  set(bytes: Buffer, start: number, end: number): void {
    // Storing a pointer costs a write barrier, and it is nearly always the same one.
    if (this.bytes !== bytes) this.moveTo(bytes);
    this.start = start;
    this.end = end;
  }

  setBytes(bytes: Buffer): void {
    this.set(bytes, 0, bytes.length);
  }

  setText(text: string): void {
    this.setBytes(Buffer.from(text));
  }

  clear(): void {
    this.end = this.start;
  }

  text(): string {
    return this.bytes.toString('utf8', this.start, this.end);
  }

  /** The value of up to 15 plain digits, else -1. */
  digits(): number {
    if (this.length === 0 || this.length > 15) return -1;
    let value = 0;
    for (let at = this.start; at < this.end; at++) {
      const digit = this.bytes[at] - 48;
      if (digit >>> 0 > 9) return -1;
      value = value * 10 + digit;
    }
    return value;
  }

  private moveTo(bytes: Buffer): void {
    this.bytes = bytes;
    this.filled?.push(this);
    this.filled = undefined;
  }
}

/** The record being read. One object serves for every line, and each step keeps the fields that it uses. */
export class LogRecord {
  /** Epoch milliseconds. */
  time = 0;
  /** How many events the record stands for. */
  weight = 1;
  /** The client's address as a number if the log has it as plain IPv4; else -1. */
  ipv4 = -1;
  place = UNKNOWN_PLACE;
  /** What the record's keys say of its event, if it names its own fields. */
  event: EventType | undefined = undefined;
  /** Set on a record that is no search itself: a click on a result, how many there were, or another event. */
  type: 'click' | 'result_count' | 'other' | undefined = undefined;
  /** Set on a search that was not typed, but picked off the hot list or from the completions. */
  via: 'hot' | 'completion' | undefined = undefined;
  /** How many results the search had; -1 if the record does not say. */
  results = -1;
  /** Which result was clicked, from 1; 0 if the record does not say. */
  position = 0;
  private readonly named = new Map<string, Field>();
  /** Steps ask for many fields that a log never has, and those need no clearing. */
  private readonly filled: Field[] = [];

  field(name: string): Field {
    return this.named.get(name) ?? this.named.set(name, new Field(this.filled)).get(name)!;
  }

  /** Whether any step has asked for the field. */
  uses(name: string): boolean {
    return this.named.has(name);
  }

  clear(): void {
    const { filled } = this;
    for (let i = 0; i < filled.length; i++) filled[i].clear();
  }

  release(): void {
    for (const field of this.filled) field.setBytes(NO_BYTES);
  }
}

/** What the steps that read one input share. */
export interface ParseContext {
  record: LogRecord;
  layout: FullLayout;
  settings: EtlSettings;
}
