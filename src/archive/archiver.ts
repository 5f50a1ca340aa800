import type { ArchiveSettings } from '../config/options/archive.js';
import type { Target } from '../connectors/targets/target.js';
import { openTarget } from '../connectors/targets/targets.js';
import { messageOf, Problem } from '../runtime/errors/problem.js';
import type { Logger } from '../runtime/logging/logger.js';
import { Backoff, pause } from '../runtime/retry/backoff.js';
import type { WorkerPool } from '../runtime/threads/worker-pool.js';
import type { Clock } from '../runtime/time/clock.js';
import { Leases } from '../state/leases.js';
import type { Store } from '../state/store.js';
import { PROBE, TableFolders } from './layout.js';
import { storeId, type Waiting, waitingStreams, waitingTables } from './outboxes.js';
import { type Overlap, StreamWriter } from './stream-writer.js';

export interface ArchiveStatus {
  target: string;
  backlogBytes: number;
  oldestSeconds: number;
  /** Why the archive cannot be written at present; null when all is well. */
  trouble: string | null;
}

export interface ArchiverParts {
  settings: ArchiveSettings & { timezone: string };
  store: Store;
  pool: WorkerPool;
  logger: Logger;
  clock: Clock;
}

/** Returns false if it left the stream to another process. */
type Write = (waiting: Waiting) => Promise<boolean>;

const POLL_MS = 500;
const LONGEST_PAUSE_MS = 10_000;
const STOP_GRACE_MS = 5000;
const STREAMS_AT_ONCE = 4;

const OVERLAPS: Record<Overlap, string> = {
  same: 'They hold the same records, which are not written again.',
  different: "They could not be matched with this store's records, so those are added.",
};

/** Refuses wrong settings at once. An archive that cannot be reached is no error: records wait for it. */
export async function openArchiver(parts: ArchiverParts): Promise<Archiver> {
  return new Archiver(parts, openTarget('archive', parts.settings));
}

/** Decides when waiting records go to the archive. Any number may run on one store and one archive. */
export class Archiver {
  private readonly writer: StreamWriter;
  private readonly leases: Leases;
  private readonly stopping = new AbortController();
  private running?: Promise<void>;
  private work: Promise<unknown> = Promise.resolve();
  private waiting: Waiting[] = [];
  private checked = false;
  /** Each is logged once. */
  private readonly warnings = new Set<string>();
  private failure: string | null = null;

  constructor(
    private readonly parts: ArchiverParts,
    private readonly target: Target,
  ) {
    const folders = new TableFolders(target, () => waitingTables(parts.store));
    this.writer = new StreamWriter({ ...parts, target, folders });
    this.leases = new Leases(parts.store.documents, 'archive-turns', parts.clock);
  }

  start(): void {
    this.running ??= this.run();
  }

  /** Archives all that waits now, or throws the Problem `archive_unavailable`. */
  async drain(): Promise<void> {
    const ends = new Map((await this.readBacklog()).map(({ stream, to }) => [stream, to]));
    const isUnfinished = ({ stream, from }: Waiting): boolean => from < (ends.get(stream) ?? 0);
    const backoff = new Backoff({ retryIf: () => true, maxAttempts: 4, firstPauseMs: 100 });
    while (await backoff.retry(() => this.pass(isUnfinished, (waiting) => this.write(waiting))));
  }

  /** Archives the streams that have waited long enough or grown large enough, and tells whether there were any. */
  archiveDue(): Promise<boolean> {
    const { settings, clock } = this.parts;
    const due = ({ since, bytes }: Waiting): boolean =>
      // `since` is in the future if the clock of the process that committed is ahead.
      Math.abs(clock() - since) >= settings.archiveInterval ||
      bytes >= settings.archiveFileSize ||
      // From half of the limit on, streams of at least average size go early, so that sources need not pause.
      (this.backlogBytes() >= settings.archiveBacklog / 2 &&
        bytes * this.waiting.length >= this.backlogBytes());
    return this.pass(due, (waiting) => this.leases.hold(waiting.stream, () => this.write(waiting)));
  }

  /** Spends up to five seconds on the records that wait. The rest stay in the store, for the next process. */
  async stop(): Promise<void> {
    this.stopping.abort();
    const finish = async (): Promise<void> => {
      await this.running;
      if (this.running && !this.failure) await this.drain();
    };
    const grace = new AbortController();
    await Promise.race([finish(), pause(STOP_GRACE_MS, grace.signal)]).catch((error: unknown) => {
      this.parts.logger.info({ reason: messageOf(error) }, 'Records wait in the store for the next start');
    });
    grace.abort();
    this.target.close?.();
  }

  status(): ArchiveStatus {
    const now = this.parts.clock();
    const oldest = this.waiting.reduce((least, { since }) => Math.min(least, since), now);
    return {
      target: this.target.location,
      backlogBytes: this.backlogBytes(),
      oldestSeconds: Math.floor((now - oldest) / 1000),
      trouble: this.failure,
    };
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    const poll = Math.min(POLL_MS, this.parts.settings.archiveInterval);
    const backoff = new Backoff({ retryIf: () => true, firstPauseMs: poll, maxPauseMs: LONGEST_PAUSE_MS });
    while (!signal.aborted) {
      const wrote = await backoff.retry(() => this.archiveDue(), signal).catch(() => false);
      if (!wrote) await pause(poll, signal);
    }
  }

  /** Writes once for each chosen stream, and tells whether it wrote any. Passes never overlap. */
  private pass(chosen: (waiting: Waiting) => boolean, write: Write): Promise<boolean> {
    const pass = this.work
      .then(async () => {
        const streams = (await this.readBacklog()).filter(chosen);
        if (!this.checked || this.failure) await this.target.check(PROBE);
        this.checked = true;
        const wrote = await writeEach(streams, write);
        if (this.failure) this.parts.logger.info({ archive: this.target.location }, 'The archive is back');
        this.failure = null;
        return wrote;
      })
      .catch((error: unknown) => this.fail(error));
    this.work = pass.catch(() => null);
    return pass;
  }

  private async write(waiting: Waiting): Promise<boolean> {
    const overlap = await this.writer.writeOldest(await storeId(this.parts.store), waiting.outbox, waiting);
    const warning =
      overlap &&
      `The archive has some lines of ${waiting.stream} already, from another store. ${OVERLAPS[overlap]}`;
    if (warning && !this.warnings.has(warning)) {
      this.warnings.add(warning);
      this.parts.logger.warn({ archive: this.target.location }, warning);
    }
    return true;
  }

  private async readBacklog(): Promise<Waiting[]> {
    return (this.waiting = await waitingStreams(this.parts.store));
  }

  private backlogBytes(): number {
    return this.waiting.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  private fail(error: unknown): never {
    if (error instanceof Problem && error.code === 'store_unavailable') throw error;
    const reason = messageOf(error).replace(/\.$/, '');
    const { location } = this.target;
    const failure = `The archive ${location} cannot be written: ${reason}.`;
    if (!this.failure) this.parts.logger.warn({ archive: location }, `${failure} Trying again.`);
    this.failure = failure;
    const message = `${failure} Its records wait in the store for the next run.`;
    throw new Problem('archive_unavailable', message, { cause: error });
  }
}

/** A few at a time. One stream's failure does not hold the others up, but several mean an outage. */
async function writeEach(streams: Waiting[], write: Write): Promise<boolean> {
  const failures: unknown[] = [];
  let wrote = false;
  const worker = async (): Promise<void> => {
    while (streams.length > 0 && failures.length < STREAMS_AT_ONCE) {
      if (await write(streams.shift()!).catch((error: unknown) => void failures.push(error))) wrote = true;
    }
  };
  await Promise.all(Array.from({ length: STREAMS_AT_ONCE }, worker));
  if (failures.length > 0) throw failures[0];
  return wrote;
}
