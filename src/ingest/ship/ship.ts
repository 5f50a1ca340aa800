import { basename, resolve } from 'node:path';
import type { KafkaConnectionSettings } from '../../config/options/kafka.js';
import type { ShipSettings } from '../../config/options/ship.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { Backoff, pause } from '../../runtime/retry/backoff.js';
import type { Clock } from '../../runtime/time/clock.js';
import { Watcher, type WatcherOptions } from '../files/watcher.js';
import { type Destination, plainName } from './destination.js';
import { HttpDestination } from './http-destination.js';
import { defaultFolder, Positions } from './positions.js';
import { Shipper } from './shipper.js';

/** A run that is to end by itself does not wait longer for its destination. */
const ONCE_TIMEOUT_MS = 30_000;
/** A broker takes a million bytes by default, headers included. */
const MAX_KAFKA_CHUNK = 900 * 1024;
/** Positions in a file of this name in the working folder are taken over, if they are the same destination's. */
const LOCAL_POSITIONS = 'hotsearch-ship.json';

export interface ShipOptions {
  settings: ShipSettings & KafkaConnectionSettings & WatcherOptions['settings'];
  targets: string[];
  signal: AbortSignal;
  logger: Logger;
  clock: Clock;
}

export interface Shipped {
  lines: number;
  /** Whether every target matched, and every file could be read and told from the others. */
  complete: boolean;
}

/** Follows files and sends their lines, until the signal or, with `--once`, until it has caught up. */
export async function ship(options: ShipOptions): Promise<Shipped> {
  const destination = await openDestination(options);
  try {
    return await follow(options, destination);
  } catch (error) {
    if (options.signal.aborted) return { lines: 0, complete: false };
    throw error;
  } finally {
    await destination.close();
  }
}

async function openDestination({ settings, logger }: ShipOptions): Promise<Destination> {
  const refuse = (message: string): Problem => new Problem('invalid_option', message);
  if (!settings.url === !settings.kafka)
    throw refuse('Say where to send the lines: either --kafka or --url.');
  if (settings.shipChunk < 2 * settings.maxLineBytes) {
    throw refuse('--ship-chunk must be at least twice --max-line-bytes.');
  }
  if (settings.url) return new HttpDestination(settings.url, settings.token, logger);
  if (settings.topic.length > 1) throw refuse('ship sends to one --topic.');
  if (settings.shipChunk > MAX_KAFKA_CHUNK) throw refuse('With --kafka, --ship-chunk can be 900KiB at most.');
  const { KafkaDestination } = await import('./kafka-destination.js');
  return new KafkaDestination(settings);
}

async function openPositions(
  { settings, signal, logger }: ShipOptions,
  destination: Destination,
  backoff: Backoff,
): Promise<Positions> {
  if (!settings.positions)
    return Positions.inFolder(defaultFolder(await backoff.retry(() => destination.identity(), signal)));
  const positions = await Positions.at(settings.positions);
  const other = await otherDestination(positions, destination);
  if (other)
    logger.warn({}, `The --positions are of what was sent to ${other}, and those lines are not sent again.`);
  return positions;
}

async function otherDestination(positions: Positions, { name }: Destination): Promise<string | undefined> {
  const [file] = await positions.files();
  const stated = file && (await positions.read(file)).destination;
  return stated && plainName(stated) !== plainName(name) ? stated : undefined;
}

async function follow(options: ShipOptions, destination: Destination): Promise<Shipped> {
  const { settings, targets, logger, clock } = options;
  const once = Boolean(settings.once);
  const failure = new AbortController();
  const fail = (error: unknown): void => failure.abort(error);
  const signal = AbortSignal.any([options.signal, failure.signal]);
  const backoff = new Backoff({
    timeoutMs: once ? ONCE_TIMEOUT_MS : Infinity,
    clock,
    firstPauseMs: 100,
    maxPauseMs: 5000,
    onFailure: (message) => logger.warn({}, `${message} (trying again)`),
    onRecovery: () => logger.warn({}, 'Sending again.'),
  });
  const positions = await openPositions(options, destination, backoff);
  const local = await Positions.at(LOCAL_POSITIONS);
  const adoptsLocal = !settings.positions && !(await otherDestination(local, destination));
  if (!once)
    logger.warn(
      {},
      `Following ${printable(targets.join(', '))}. Positions are kept in ${positions.location}.`,
    );

  const shipper = new Shipper({
    ...{ positions, destination, backoff, once, fail, signal, logger, clock },
    targets: JSON.stringify(targets.map((target) => resolve(target)).sort()),
    maxBytes: settings.shipChunk,
  });
  const watcher = new Watcher({
    ...{ targets, signal, logger, clock },
    // A run that ends by itself cannot wait for a file to settle.
    settings: once ? { ...settings, watchSettle: -Infinity } : settings,
    asNew: settings.asNew,
    intake: shipper,
    chunkBytes: settings.shipChunk,
    ahead: 0,
    ignores: (file) => positions.holds(file) || basename(file).startsWith(LOCAL_POSITIONS),
  });

  await shipper.resume(adoptsLocal ? local : undefined).catch(fail);
  while (!signal.aborted) {
    await watcher.poll(!once);
    if (!signal.aborted && !watcher.status().trouble && watcher.missing.length === 0)
      await shipper.tidy().catch(fail);
    if (once) break;
    await pause(settings.watchInterval, signal);
  }
  await watcher.close();
  if (failure.signal.aborted && !options.signal.aborted) throw failure.signal.reason;

  const { trouble, incidents } = watcher.status();
  return {
    lines: shipper.sentLines,
    complete: !trouble && watcher.missing.length === 0 && Object.keys(incidents).length === 0,
  };
}
