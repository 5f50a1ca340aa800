import type { StoreSettings } from '../config/options/store.js';
import { type Aggregator, bytesOf } from '../etl/aggregator.js';
import { release } from '../runtime/bytes/buffer.js';
import { messageOf, Problem } from '../runtime/errors/problem.js';
import { type Logger, silentLogger } from '../runtime/logging/logger.js';
import { Backoff } from '../runtime/retry/backoff.js';
import type { Clock } from '../runtime/time/clock.js';
import { Flusher } from '../state/all-time/flusher.js';
import { blobsOf, type Shard, shardIndex, type Store } from '../state/store.js';
import { commitBatch, type Job } from './commit.js';
import { decodePosition, readPositions } from './position.js';
import { RejectLog } from './rejects.js';
import type {
  Batch,
  BatchResult,
  ChunkResult,
  CommitOptions,
  Intake,
  Position,
  PreparedBatch,
  PrepareOptions,
} from './source.js';
import { StoreTerms, type TermsSettings } from './store-terms.js';

export type PipelineSettings = TermsSettings & Pick<StoreSettings, 'grains' | 'maxVisits'>;

export interface PipelineParts {
  store: Store;
  settings: PipelineSettings;
  aggregator: Aggregator;
  clock?: Clock;
  logger?: Logger;
}

export interface CommitEvent {
  batch: Batch;
  results: ChunkResult[];
  /** How long the store took. */
  seconds: number;
}

/** A batch this large comes from a source that has more waiting. */
const BACKLOG_BYTES = 2 * 1024 * 1024;

/**
 * Every source's way into the store:
 *
 *   1. decode   bytes to lines of UTF-8                  etl/decode  ┐
 *   2. parse    a line to the fields of a record         etl/parse   │ `prepare`, by the Aggregator,
 *   3. enrich   its time, place and clean keyword        etl/enrich  │ on a worker thread
 *   4. count    records to tallies, for each board       etl/count   ┘
 *   5. commit   the tallies with the source's position   commit.ts     in one atomic write
 */
export class Pipeline implements Intake {
  readonly rejects: RejectLog;
  readonly terms: StoreTerms;
  private readonly parts: Required<PipelineParts>;
  private readonly backoff: Backoff;
  private readonly listeners: ((event: CommitEvent) => void)[] = [];

  constructor({ store, settings, aggregator, clock = Date.now, logger = silentLogger }: PipelineParts) {
    this.parts = { store, settings, aggregator, clock, logger };
    this.rejects = new RejectLog(store.documents, clock);
    this.terms = new StoreTerms(store, settings, clock);
    this.backoff = new Backoff({
      clock,
      quietFailures: 1,
      onFailure: (message, error) => logger.warn({ code: (error as Problem).code }, `Waiting: ${message}`),
    });
  }

  /** Steps 1 to 4 begin at once. The source asks for step 5 when the batches before this one are committed. */
  prepare(batch: Batch, options?: PrepareOptions): PreparedBatch {
    const request = { ...this.requestFor(batch), ...options };
    const aggregate = this.parts.aggregator.aggregate(request);
    // A source may drop a batch without ever awaiting it.
    aggregate.catch(() => undefined);
    return {
      outcomes: async () => (await aggregate).outcomes,
      commit: async ({ signal } = {}) => this.commit({ batch, request, aggregate: await aggregate }, signal),
    };
  }

  private async commit(job: Job, signal?: AbortSignal): Promise<BatchResult> {
    let started = 0;
    const result = await this.backoff.retry(async () => {
      await Promise.all([this.checkBacklog(), this.terms.agree()]);
      started = performance.now();
      return commitBatch(job, this.shardOf(job.batch.source), this.parts);
    }, signal);
    if (!result.committed) return result;
    release(blobsOf(job.aggregate.boards, job.aggregate.segment));

    const event = {
      batch: job.batch,
      results: result.results,
      seconds: (performance.now() - started) / 1000,
    };
    for (const listener of this.listeners) listener(event);
    await this.flushAllTimeCounts(job);
    await this.keepRejects(event);
    return result;
  }

  async position(source: string, { signal }: CommitOptions = {}): Promise<Position | null> {
    const stored = await this.backoff.retry(() => this.shardOf(source).position(source), signal);
    return stored === null ? null : decodePosition(stored);
  }

  positions({ signal }: CommitOptions = {}): Promise<Map<string, Position>> {
    return this.backoff.retry(() => readPositions(this.parts.store), signal);
  }

  /** Why commits are waiting at present. */
  get trouble(): string | null {
    return this.backoff.failure;
  }

  readonly onCommit = (listener: (event: CommitEvent) => void): void => {
    this.listeners.push(listener);
  };

  /** Throws while the archive is so far behind that no more records may wait for it. */
  async checkBacklog(): Promise<void> {
    const { store, settings } = this.parts;
    if (!settings.archive || !settings.archiveBacklog) return;
    const backlogs = await Promise.all(store.shards.map((shard) => shard.outbox.backlog()));
    if (backlogs.flat().reduce((sum, { bytes }) => sum + bytes, 0) < settings.archiveBacklog) return;
    throw new Problem(
      'archive_unavailable',
      'The records that wait for the archive have reached --archive-backlog.',
    );
  }

  private requestFor({ from, chunks, newestAhead }: Batch): Job['request'] {
    const { settings, clock } = this.parts;
    let line = from?.lines ?? 0;
    return {
      chunks: chunks.map((chunk) => ({ ...chunk, sourceLine: (line += chunk.lines) - chunk.lines })),
      now: clock(),
      slicing: { grains: settings.grains, newest: newestAhead },
      places: true,
      increments: true,
      tables: Boolean(settings.archive),
      maxRejects: 100,
    };
  }

  private async flushAllTimeCounts({ batch, aggregate }: Job): Promise<void> {
    const { allTime } = this.shardOf(batch.source);
    const moreToCome = bytesOf(batch) >= BACKLOG_BYTES;
    await Promise.all(
      aggregate.boards.map(({ board }) => Flusher.of(allTime, board).afterCommit(moreToCome)),
    );
  }

  private async keepRejects({ batch, results }: CommitEvent): Promise<void> {
    const rejects = results
      .flatMap(({ repeat, rejects }) => (repeat ? [] : rejects))
      .concat(batch.rejects ?? []);
    await this.rejects.add(rejects).catch((error: unknown) => {
      this.parts.logger.warn(
        {},
        `${rejects.length} rejected lines are counted but not kept: ${messageOf(error)}`,
      );
    });
  }

  private shardOf(source: string): Shard {
    const { shards } = this.parts.store;
    return shards[shardIndex(source, shards.length)];
  }
}
