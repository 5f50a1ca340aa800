import type { Chunk } from '../chunk.js';
import { sentTimeOf } from '../sent-times.js';

/** A stamp in 1970 is none: producers send -1, 0, or seconds in place of milliseconds. */
const EARLIEST_STAMP = Date.UTC(1971, 0);

/** When the record that is being read arrived. It is looked up only for a record whose own time is lacking. */
export class Arrival {
  /** Epoch milliseconds. */
  now = 0;
  private sentAt: Chunk['sentAt'];
  private cursor = { line: 0 };

  /** `cursor` tells which line of the chunk is being read. */
  follow(sentAt: Chunk['sentAt'], cursor = { line: 0 }): void {
    this.sentAt = sentAt;
    this.cursor = cursor;
  }

  /** Whether the source tells when each record was sent, as Kafka does. */
  get isStamped(): boolean {
    return this.sentAt !== undefined;
  }

  /** When the record was sent, else now. Nothing is sent after it is read, whatever its sender's clock says. */
  time(line = this.cursor.line): number {
    const sentAt = this.sentAt ? sentTimeOf(this.sentAt, line) : -1;
    return sentAt >= EARLIEST_STAMP ? Math.min(sentAt, this.now) : this.now;
  }
}
