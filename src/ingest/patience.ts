import { setTimeout } from 'node:timers/promises';
import { Problem } from '../errors/problem.js';
import type { Logger } from '../logging/logger.js';
import type { Clock } from '../time/clock.js';

/** A backlog at its limit makes every commit wait a moment, which is not news each time. */
const QUIET_MS = 60_000;

/** Retries what fails for a passing reason, and says so once, not at every attempt. */
export class Patience {
  /** Why work is waiting at present. */
  trouble: string | null = null;
  private waiters = 0;
  private last = { message: '', at: -Infinity };

  constructor(
    private readonly logger: Logger,
    private readonly clock: Clock = Date.now,
  ) {}

  /** Makes at least one attempt. Once `signal` aborts, the latest failure is thrown. */
  async persist<T>(attempt: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    let waited = false;
    try {
      for (let delay = 50; ; delay = Math.min(delay * 2, 1000)) {
        try {
          return await attempt();
        } catch (error) {
          if (!(error instanceof Problem && error.temporary) || signal?.aborted) throw error;
          if (!waited && this.waiters++ === 0) this.tell(error);
          waited = true;
          this.trouble = error.message;
          await setTimeout(delay, undefined, { signal }).catch(() => Promise.reject(error));
        }
      }
    } finally {
      if (waited && --this.waiters === 0) this.trouble = null;
    }
  }

  private tell({ code, message }: Problem): void {
    const at = this.clock();
    if (message === this.last.message && at - this.last.at < QUIET_MS) return;
    this.last = { message, at };
    this.logger.warn({ code }, `Waiting: ${message}`);
  }
}
