import { setTimeout as sleep } from 'node:timers/promises';
import type { Clock } from '../src/runtime/time/clock.js';
import { LineBuffer, type LineGenerator } from './line-buffer.js';
import type { Random } from './random.js';

/** Milliseconds between two records when no rate is given: 10 to 110. */
const drawGap = (random: Random): number => 10 + random.below(101);
export const DEFAULT_RATE = 1000 / 60;

export interface Period {
  /** Epoch milliseconds. */
  from: number;
  span: number;
  count: number;
}

/** Records spread evenly over a period, as fast as they are taken. */
export function* datedBatches(
  generator: LineGenerator,
  period: Period,
  batchBytes: number,
): Iterable<LineBuffer> {
  const gap = period.span / period.count;
  for (let made = 0; made < period.count;) {
    const buffer = new LineBuffer(batchBytes);
    while (made < period.count && !buffer.full)
      generator.write(buffer, period.from + Math.floor(made++ * gap));
    yield buffer;
  }
}

export interface Pace {
  count: number;
  /** Records a second; random gaps if undefined. */
  rate: number | undefined;
  random: Random;
  clock: Clock;
  signal: AbortSignal;
}

/** Records dated now. Each is due at a time counted from the start, so a slow write does not lower the rate. */
export async function* liveBatches(
  generator: LineGenerator,
  { count, rate, random, clock, signal }: Pace,
  { batchBytes, interval }: { batchBytes: number; interval: number },
): AsyncIterable<LineBuffer> {
  const start = clock();
  let due = 0;
  for (let made = 0; made < count && !signal.aborted;) {
    const now = clock();
    // Sized for the records due: a sink's whole batch, many times a second, would keep the collector busy.
    const expected = ((now - start - due) * (rate ?? 100)) / 1000 + 1;
    const buffer = new LineBuffer(Math.ceil(Math.min(batchBytes, Math.max(1, expected) * 512)));
    while (made < count && due <= now - start && !buffer.full) {
      generator.write(buffer, now);
      made++;
      due = rate ? (made * 1000) / rate : due + drawGap(random);
    }
    if (buffer.lines) yield buffer;
    const wait = Math.max(start + due, now + interval) - clock();
    if (made < count && !buffer.full && wait > 0)
      await sleep(wait, undefined, { signal }).catch(() => undefined);
  }
}
