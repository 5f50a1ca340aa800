/**
 * Writes to one subscriber, one message at a time, so that a slow reader cannot grow memory. While a
 * message is on its way, later ones wait, and the oldest of them are dropped past `maxWaitingBytes`.
 * The newest is always kept.
 */
export class SendQueue {
  private readonly waiting: Buffer[] = [];
  private waitingBytes = 0;
  private writing = false;

  /** `write` calls `done` once the message has left the process. */
  constructor(
    private readonly write: (message: Buffer, done: () => void) => void,
    private readonly maxWaitingBytes = 0,
  ) {}

  get idle(): boolean {
    return !this.writing;
  }

  /** False if an earlier message had to be dropped. */
  send(message: Buffer): boolean {
    let complete = true;
    while (this.waitingBytes > this.maxWaitingBytes) complete = !this.take();
    this.waiting.push(message);
    this.waitingBytes += message.length;
    if (!this.writing) this.writeNext();
    return complete;
  }

  clear(): void {
    while (this.take());
  }

  private take(): Buffer | undefined {
    const message = this.waiting.shift();
    this.waitingBytes -= message?.length ?? 0;
    return message;
  }

  private writeNext(): void {
    const message = this.take();
    this.writing = message !== undefined;
    if (message) this.write(message, () => this.writeNext());
  }
}
