import { randomInt } from 'node:crypto';
import { quoted } from '../src/runtime/errors/printable.js';
import { Problem } from '../src/runtime/errors/problem.js';
import type { Clock } from '../src/runtime/time/clock.js';
import { parseTime } from '../src/runtime/time/parse-time.js';
import { Zone } from '../src/runtime/time/zone.js';
import type { LineBuffer } from './line-buffer.js';
import type { MockSettings } from './mock-settings.js';
import { NginxGenerator } from './nginx-generator.js';
import { Random } from './random.js';
import { datedBatches, DEFAULT_RATE, liveBatches, type Period } from './schedule.js';
import { SearchGenerator } from './search-generator.js';
import { openPathSink } from './sinks/file.js';
import { HttpSink } from './sinks/http.js';
import type { Sink } from './sinks/sink.js';
import { stdoutSink } from './sinks/stdout.js';

const GENERATORS = { search: SearchGenerator, nginx: NginxGenerator };

/** Generates records until the count is reached or `signal` aborts. */
export async function runMock(settings: MockSettings, clock: Clock, signal: AbortSignal): Promise<void> {
  const { rate, count = Infinity, seed = randomInt(2 ** 47) } = settings;
  const zone = new Zone(settings.timezone);
  const period = readPeriod(settings, zone, clock());
  const generator = new GENERATORS[settings.kind](new Random(seed), zone, settings.vocabulary);
  const sink = await openSink(settings, signal);
  const slow = !period && !rate;
  if (slow && count > 1000 && count < Infinity) {
    console.error('Making about 17 records a second. For more, add --rate; for full speed, --span.');
  }
  const batches = period
    ? datedBatches(generator, period, sink.batchBytes)
    : liveBatches(generator, { count, rate, random: new Random(seed, 1), clock, signal }, sink);
  try {
    const sent = await send(batches, sink, { echo: slow && sink !== stdoutSink, signal });
    if (sink !== stdoutSink) console.error(`Generated ${sent.toLocaleString('en-US')} records.`);
  } finally {
    await sink.close();
  }
}

async function send(
  batches: Iterable<LineBuffer> | AsyncIterable<LineBuffer>,
  sink: Sink,
  { echo, signal }: { echo: boolean; signal: AbortSignal },
): Promise<number> {
  let sent = 0;
  for await (const batch of batches) {
    await sink.write(batch.contents());
    if (echo) await stdoutSink.write(batch.contents());
    sent += batch.lines;
    // Standard output may take a write at once, and a signal is only heard between turns of the event loop.
    await new Promise(setImmediate);
    if (signal.aborted) break;
  }
  return sent;
}

/** The period of dated records, or undefined for live ones. What is not given follows from the rest. */
function readPeriod({ from, span, count, rate }: MockSettings, zone: Zone, now: number): Period | undefined {
  if (from === undefined && span === undefined) return undefined;
  if (span && count !== undefined && rate) {
    throw new Problem(
      'invalid_option',
      'Give two of --span, --count and --rate: the third follows from them.',
    );
  }
  const start = from === undefined ? now - span! : parseTime(from, zone);
  if (start === undefined) {
    throw new Problem(
      'invalid_option',
      `Bad value ${quoted(from!)} for --from: expected a time such as 2026-01-31T08:00`,
    );
  }
  const perMs = (rate ?? DEFAULT_RATE) / 1000;
  const length = span ?? (count === undefined ? now - start : count / perMs);
  if (length < 0) throw new Problem('invalid_option', '--from is in the future: add --span or --count.');
  if (start < 0 || start + length > Date.UTC(9999, 0)) {
    throw new Problem('invalid_option', 'Records must be dated from 1970 to 9998: check --from and --span.');
  }
  return { from: start, span: length, count: count ?? Math.round(length * perMs) };
}

async function openSink(settings: MockSettings, signal: AbortSignal): Promise<Sink> {
  const given = (['out', 'url', 'kafka'] as const).filter((key) => settings[key] !== undefined);
  if (given.length > 1) throw new Problem('invalid_option', `Give only one of --${given.join(' and --')}.`);
  if (settings.kafka) return (await import('./sinks/kafka.js')).openKafkaSink(settings);
  if (settings.url) return new HttpSink(settings.url, settings.token, signal);
  return settings.out && settings.out !== '-' ? openPathSink(settings.out, settings.kind) : stdoutSink;
}
