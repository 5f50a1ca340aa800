import { createHash, randomInt, randomUUID } from 'node:crypto';
import type { FullLayout } from '../../etl/detect/layout.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import type { Clock } from '../../runtime/time/clock.js';
import type { ReaderIntake } from '../files/file-reader.js';
import { openLineOrigin } from '../open-lines/open-line.js';
import { formatLayout, formatOrigin } from '../origin.js';
import type { Batch, BatchResult, Position, PreparedBatch, SourceChunk } from '../source.js';
import { type Destination, type OutgoingMessage, splitToFit } from './destination.js';
import type { ShipState, StoredPosition } from './positions-file.js';
import type { Positions } from './positions.js';

const DAY_MS = 86_400_000;
const FORGET_AFTER_MS = 7 * DAY_MS;
const TIDY_EVERY_MS = DAY_MS / 24;
/** Another `ship` holds a position for one chunk, unless its destination is away. */
const LOCK_TIMEOUT_MS = 10_000;

export interface ShipperOptions {
  positions: Positions;
  destination: Destination;
  /** Names the paths that are followed. Only a run with the same ones can tell that a file is gone. */
  targets: string;
  /** Of one message or request. */
  maxBytes: number;
  /** Retries what fails because the destination is away. */
  backoff: Backoff;
  /** Whether it gives up on a position that another process holds. */
  once: boolean;
  /** Told of a failure, after which nothing more may be committed. */
  fail(error: unknown): void;
  signal: AbortSignal;
  logger: Logger;
  clock: Clock;
}

const positionOf = ({ cursor, lines }: StoredPosition): Position => ({ checkpoint: cursor, lines });

/**
 * An intake that sends lines on instead of counting them. A chunk is written to the file of positions, with the
 * position after it, before it is sent: after a crash the very same chunk goes again, though its file be gone.
 */
export class Shipper implements ReaderIntake {
  sentLines = 0;
  /** New for each run, so that a copied or restored file of positions cannot reuse sequence numbers. */
  private readonly origin = { id: `ship-${randomUUID()}`, sequence: 0 };
  private partition?: number;
  private readonly locks: Backoff;
  /** When each source was last asked for, which means that its file is there. */
  private readonly seen = new Map<string, number>();
  private tidiedAt = -Infinity;

  constructor(private readonly options: ShipperOptions) {
    const { once, clock, logger } = options;
    this.locks = new Backoff({
      retryIf: (error) => error instanceof Problem && error.code === 'conflict',
      timeoutMs: once ? LOCK_TIMEOUT_MS : Infinity,
      clock,
      // Two that met must not meet again.
      firstPauseMs: randomInt(5, 25),
      quietFailures: 8,
      onFailure: (message) => logger.warn({}, `${message} (trying again)`),
    });
  }

  async position(source: string): Promise<Position | null> {
    const { positions, clock } = this.options;
    const known = (await positions.read(positions.fileOf(source))).positions.get(source);
    if (known) this.seen.set(source, clock());
    return known ? positionOf(known) : null;
  }

  async positions(): Promise<Map<string, Position>> {
    const { positions } = this.options;
    const all = new Map<string, Position>();
    for (const file of await positions.files())
      for (const [source, known] of (await positions.read(file)).positions)
        all.set(source, positionOf(known));
    return all;
  }

  prepare(batch: Batch): Pick<PreparedBatch, 'commit'> {
    return {
      commit: () =>
        this.commit(batch).catch((error: unknown) => {
          this.options.fail(error);
          throw error;
        }),
    };
  }

  /** Comes before the first commit: sends what earlier runs may not have, and takes over the `earlier` positions. */
  async resume(earlier?: Positions): Promise<void> {
    const { positions, destination, backoff, signal } = this.options;
    this.partition = await backoff.retry(() => destination.choosePartition(), signal);
    if (earlier) await this.adopt(earlier);
    for (const file of await positions.files()) await this.sendLeftOver(positions, file);
  }

  /** Drops the positions of files that are long gone. Call it only when every file has been looked at. */
  async tidy(): Promise<void> {
    const { positions, targets, clock } = this.options;
    if (clock() - this.tidiedAt < TIDY_EVERY_MS) return;
    this.tidiedAt = clock();
    const tidied = ([source, known]: [string, StoredPosition]): StoredPosition | null => {
      const seen = this.seen.get(source) ?? known.seen;
      if (seen - known.seen > DAY_MS) return { ...known, seen, targets };
      return known.targets === targets && clock() - seen > FORGET_AFTER_MS ? null : known;
    };
    for (const file of await positions.files()) {
      if ([...(await positions.read(file)).positions].every((entry) => tidied(entry) === entry[1])) continue;
      await this.update(file, async (state, save) => {
        for (const entry of state.positions) {
          const next = tidied(entry);
          if (next) state.positions.set(entry[0], next);
          else state.positions.delete(entry[0]);
        }
        await save();
      });
    }
  }

  private async adopt(earlier: Positions): Promise<void> {
    const { positions } = this.options;
    await this.sendLeftOver(earlier, earlier.location);
    for (const [source, known] of (await earlier.read(earlier.location)).positions) {
      const file = positions.fileOf(source);
      const isAhead = (state: ShipState): boolean => known.lines > (state.positions.get(source)?.lines ?? -1);
      if (!isAhead(await positions.read(file))) continue;
      await this.update(file, async (state, save) => {
        if (isAhead(state)) state.positions.set(source, known);
        await save();
      });
    }
  }

  /** A chunk that a running `ship` is sending goes away by itself. */
  private async sendLeftOver(positions: Positions, file: string): Promise<void> {
    const waiting = async (): Promise<string | undefined> =>
      (await positions.read(file)).pending.at(0)?.headers['hotsearch-origin'];
    const first = await waiting();
    await this.locks.retry(async () => {
      if (first !== undefined && first === (await waiting()))
        await positions.update(file, (state, save) => this.sendPending(state, save));
    }, this.options.signal);
  }

  private commit({ source, from, to, chunks }: Batch): Promise<BatchResult> {
    const { positions, destination, targets, clock } = this.options;
    return this.update(positions.fileOf(source), async (state, save): Promise<BatchResult> => {
      await this.sendPending(state, save);
      if (state.positions.get(source)?.cursor !== from?.checkpoint) return { committed: false };
      const sender = (state.id ??= randomUUID());
      state.destination = destination.name;
      state.positions.set(source, { cursor: to.checkpoint, lines: to.lines, seen: clock(), targets });
      state.pending = chunks.flatMap((chunk) => this.messagesOf(chunk, sender));
      state.pendingLines = chunks.reduce((sum, { lines }) => sum + lines, 0);
      await save();
      await this.sendPending(state, save);
      return { committed: true, results: [] };
    });
  }

  private update<T>(
    file: string,
    change: (state: ShipState, save: () => Promise<void>) => Promise<T>,
  ): Promise<T> {
    return this.locks.retry(() => this.options.positions.update(file, change), this.options.signal);
  }

  private messagesOf(chunk: SourceChunk, sender: string): OutgoingMessage[] {
    // What concerns only the reading of the file is left out.
    const layout: FullLayout = {
      ...chunk.layout,
      headerBytes: 0,
      headerLines: 0,
      notices: [],
    };
    return splitToFit(chunk, this.options.maxBytes).map((data, index) => {
      // An open line keeps its origin and its partition from run to run, so that a longer version finds the shorter.
      const line =
        index === 0 && chunk.origin && openLineOrigin([sender, chunk.origin.id], chunk.origin.sequence);
      const origin = line || { id: this.origin.id, sequence: ++this.origin.sequence };
      return {
        headers: { 'hotsearch-origin': formatOrigin(origin), 'hotsearch-layout': formatLayout(layout) },
        partition: line ? createHash('sha256').update(line.id).digest().readUInt16BE() : this.partition,
        data,
      };
    });
  }

  private async sendPending(state: ShipState, save: () => Promise<void>): Promise<void> {
    const { destination, backoff, signal } = this.options;
    if (state.pending.length === 0) return;
    for (const message of state.pending) await backoff.retry(() => destination.send(message, signal), signal);
    this.sentLines += state.pendingLines ?? 0;
    Object.assign(state, { pending: [], pendingLines: 0 });
    await save();
  }
}
