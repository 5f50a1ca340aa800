import { setTimeout } from 'node:timers/promises';
import { messageOf, Problem } from '../errors/problem.js';
import type { Clock } from '../time/clock.js';

export interface BackoffOptions {
  /** Which failures are worth another attempt. By default, a Problem that is `temporary`. */
  retryIf?: (error: unknown) => boolean;
  /** No attempt follows a failure that comes this long after the first attempt began. Endless by default. */
  timeoutMs?: number;
  /** Endless by default. */
  maxAttempts?: number;
  /** The pause after the first failure. It doubles with each further one, up to `maxPauseMs`. */
  firstPauseMs?: number;
  maxPauseMs?: number;
  /** How many failures in a row are routine, and show neither in `failure` nor to `onFailure`. */
  quietFailures?: number;
  /** For the log: called when calls begin to fail, or the cause changes. A cause is told once a minute at most. */
  onFailure?: (message: string, error: unknown) => void;
  /** Called at the first success after `onFailure`. */
  onRecovery?: () => void;
  clock?: Clock;
}

const REPEAT_AFTER_MS = 60_000;

/** Waits, but no longer than until `signal` aborts. It never rejects. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(ms, undefined, { signal }).catch(() => undefined);
}

/** Retries with exponential backoff. Calls may run side by side, and then share `failure` and the log. */
export class Backoff {
  /** Why calls are waiting at present; null when none is. */
  failure: string | null = null;
  private waiting = 0;
  private reported = { message: '', at: -Infinity, recovered: true };

  constructor(private readonly options: BackoffOptions = {}) {}

  /** Makes at least one attempt, and pauses before each further one. Gives up by throwing the latest failure. */
  async retry<T>(attempt: (failures: number) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { retryIf = isTemporary, timeoutMs = Infinity, quietFailures = 0, clock = Date.now } = this.options;
    const { firstPauseMs = 50, maxPauseMs = 1000, maxAttempts = Infinity } = this.options;
    const deadline = clock() + timeoutMs;
    let failures = 0;
    try {
      for (;;) {
        try {
          const result = await attempt(failures);
          if (failures > quietFailures && this.waiting === 1) this.recover();
          return result;
        } catch (error) {
          const isLast = failures + 1 >= maxAttempts || clock() >= deadline;
          if (!retryIf(error) || signal?.aborted || isLast) throw error;
          if (failures++ === quietFailures) this.waiting++;
          if (failures > quietFailures) this.report(error, clock());
          await pause(Math.min(firstPauseMs * 2 ** (failures - 1), maxPauseMs), signal);
          if (signal?.aborted) throw error;
        }
      }
    } finally {
      if (failures > quietFailures && --this.waiting === 0) this.failure = null;
    }
  }

  private report(error: unknown, at: number): void {
    const message = messageOf(error);
    if (message === this.failure) return;
    this.failure = message;
    if (message === this.reported.message && at - this.reported.at < REPEAT_AFTER_MS) return;
    this.reported = { message, at, recovered: false };
    this.options.onFailure?.(message, error);
  }

  private recover(): void {
    if (!this.reported.recovered) this.options.onRecovery?.();
    this.reported.recovered = true;
  }
}

function isTemporary(error: unknown): boolean {
  return error instanceof Problem && error.temporary;
}
