import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import type { Random } from '../../mock/random.js';
import type { Producer } from '../../src/connectors/kafka/producer.js';
import type { Records } from './records.js';

const SLICES = 6;
const SLICE_MS = 50;
export const SHARE_MS = SLICES * SLICE_MS;
/** No fault takes more shares than this. */
const MOST_SHARES = 4;

const BALLAST_LINE = Buffer.from(`${'x'.repeat((512 << 10) - 1)}\n`);
const BALLAST_LINES = 512;
export const BALLAST_BYTES = BALLAST_LINES * BALLAST_LINE.length;

/** Sends the records in shares, each spread over a moment, so that a fault always strikes workers at work. */
export class Feed {
  /** Lines sent beside the records, all of which have to be rejected. */
  junk = 0;
  private sent = 0;
  private shareSize = 0;

  constructor(
    private readonly records: Records,
    private readonly producer: Producer,
    private readonly random: Random,
    /** The brokers and the topic, as kcat takes them. */
    private readonly destination: string[],
  ) {}

  get total() {
    return this.sent + this.junk;
  }

  /** Sizes the shares so that the records last for this many more faults. */
  plan(faults: number) {
    this.shareSize = Math.floor((this.records.size - this.sent) / (faults + MOST_SHARES));
    if (this.shareSize < SLICES) throw new Error('There are too few records for these faults');
  }

  async share(size = this.shareSize) {
    const end = this.sent + size;
    for (let slices = SLICES; slices > 0; slices--) await this.send(Math.ceil((end - this.sent) / slices));
  }

  rest() {
    return this.share(this.records.size - this.sent);
  }

  /** Keeps one share trickling in until `work` ends. */
  async during(work: Promise<unknown>) {
    let ended = false;
    const trickle = async () => {
      for (const end = this.sent + this.shareSize; !ended && this.sent < end;)
        await this.send(Math.min(3, end - this.sent));
    };
    await Promise.all([trickle(), work.finally(() => (ended = true))]);
  }

  /** Many bytes in few lines, all to one partition. They are compressed, so that they cost the brokers little. */
  async ballast() {
    const flags = ['-P', '-p', '0', '-z', 'lz4', '-X', 'enable.idempotence=true', ...this.destination];
    const kcat = spawn('kcat', flags, { stdio: ['pipe', 'inherit', 'inherit'] });
    Readable.from(Array<Buffer>(BALLAST_LINES).fill(BALLAST_LINE)).pipe(kcat.stdin);
    const [status] = await once(kcat, 'close');
    if (status !== 0) throw new Error(`kcat ended with ${status}`);
    this.junk += BALLAST_LINES;
  }

  /** One message in a hundred holds several records. */
  private async send(count: number) {
    const lines = this.records.lines(this.sent, this.sent + count);
    const messages = [];
    for (let at = 0; at < lines.length;) {
      const length = this.random.below(100) === 0 ? 2 + this.random.below(4) : 1;
      messages.push({ value: lines.slice(at, (at += length)).join('\n') });
    }
    await Promise.all([this.producer.send(messages), setTimeout(SLICE_MS)]);
    this.sent += count;
  }
}
