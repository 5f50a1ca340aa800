import type { AllTimeCounts } from '../store.js';
import { coalesce } from './coalesce.js';

/** Under a backlog, packs are coalesced once this many new ones wait. That is about a million increments. */
const COALESCE_EVERY = 400;
/** A query may have to flush what waits, and this many packs take it a few seconds. More are flushed at once. */
const MAX_COALESCED = 400;
/** Coalescing this few would cost more than it saves. */
const FEW_PACKS = 4;
/** A backlog is over when no large batch has come for this long. */
export const BACKLOG_MS = 400;
const MAX_DELAY_MS = 30_000;

/**
 * A commit only queues its additions to the all-time counts, in packs. This class flushes the queue of one board
 * in one shard into the counts, usually right after each commit.
 *
 * While a source works through a backlog, it coalesces the queue instead: a hundred packs that each add 1 to
 * "weather" become one that adds 100. Adding here is thirty times cheaper than updating a count in the store, so
 * the flush that follows the backlog has far less to do.
 */
export class Flusher {
  private static readonly all = new WeakMap<AllTimeCounts, Map<string, Flusher>>();
  private running?: Promise<void>;
  /** How many packs the last coalescing left. */
  private coalesced = 0;
  private backlogAt = -Infinity;
  private flushedAt = performance.now();

  private constructor(
    private readonly allTime: AllTimeCounts,
    private readonly board: string,
  ) {}

  /** One for each board and shard in a process, which its commits and its compaction share. */
  static of(allTime: AllTimeCounts, board: string): Flusher {
    const flushers = Flusher.all.get(allTime) ?? Flusher.all.set(allTime, new Map()).get(allTime)!;
    return flushers.get(board) ?? flushers.set(board, new Flusher(allTime, board)).get(board)!;
  }

  get underBacklog(): boolean {
    return performance.now() - this.backlogAt < BACKLOG_MS;
  }

  /** Never fails: what is not flushed now is flushed by the next reader or by compaction. */
  async afterCommit(moreToCome: boolean): Promise<void> {
    if (moreToCome) this.backlogAt = performance.now();
    try {
      if (!this.underBacklog) return await this.flush();
      const added = (await this.allTime.waiting(this.board)) - this.coalesced;
      const overdue = performance.now() - this.flushedAt > MAX_DELAY_MS;
      if (added < COALESCE_EVERY && !overdue) return;
      const work = this.run(overdue).catch(() => undefined);
      if (added >= 2 * COALESCE_EVERY) await work;
    } catch {
      return;
    }
  }

  async flush(): Promise<void> {
    while (this.running) await this.running;
    await this.run(true);
  }

  /** Joins the work that is under way, if there is any. */
  private run(flush: boolean): Promise<void> {
    return (this.running ??= this.coalesce(flush).finally(() => (this.running = undefined)));
  }

  private async coalesce(flush: boolean): Promise<void> {
    const { allTime, board } = this;
    const waiting = await allTime.waiting(board);
    if (waiting > FEW_PACKS) {
      await allTime.coalesce(board, MAX_COALESCED + 2 * COALESCE_EVERY, async (packs) => {
        const sum = await coalesce(packs);
        this.coalesced = sum.length;
        return sum;
      });
    }
    if (!flush && this.coalesced < MAX_COALESCED) return;
    await allTime.flush(board, waiting);
    this.coalesced = 0;
    this.flushedAt = performance.now();
  }
}
