import type { Cache } from './counting/cache.js';

export interface Plan<Answer> {
  /** Names all that the answer depends on. While it stays the same, the cached answer is used. */
  signature: string;
  compute(): Promise<Answer>;
}

interface Entry {
  signature?: string;
  answer?: unknown;
  /** How long the answer took to compute. */
  cost: number;
  /** The latest check against the store: under way, waiting for the one before, or done. */
  check: Promise<unknown>;
  /** When it began; Infinity while it waits. */
  checkedAt: number;
  /** Stops it, when the caller for whom it began has left. */
  signal?: AbortSignal;
}

/** The most that a service's answer may lag behind a commit from Kafka, a file or another process. */
export const MAX_STALE_MS = 50;

const MIN_REUSE_MS = 10;
/** An answer's objects, and the JSON and CSV that routes keep with it, take about this many bytes for each character of its JSON. */
const BYTES_A_CHARACTER = 4;

export const bytesOf = (answer: unknown): number => BYTES_A_CHARACTER * JSON.stringify(answer).length;

/**
 * Keeps answers until what they depend on changes. A query has at most one computation under way and one
 * waiting, however many ask it.
 */
export class AnswerCache {
  changedAt = -Infinity;

  /**
   * @param maxStaleMs The store is not asked again within ten times an answer's cost, or this time if it is
   * less. That keeps a popular query to a tenth of the process while records pour in.
   */
  constructor(private readonly maxStaleMs: number) {}

  /** Makes every later query see what the store holds now. */
  invalidate(): void {
    this.changedAt = performance.now();
  }

  /** `signal` is the one that stops `plan`. Those who have joined that computation then start their own. */
  answer<Answer>(
    cache: Cache,
    key: string,
    plan: () => Promise<Plan<Answer>>,
    signal?: AbortSignal,
  ): Promise<Answer> {
    const entry =
      cache.get<Entry>(key, 'answer') ??
      cache.set<Entry>(key, 'answer', { cost: 0, check: Promise.resolve(), checkedAt: -Infinity }, 0);
    const reusableMs = Math.min(this.maxStaleMs, Math.max(MIN_REUSE_MS, entry.cost * 10));
    if (entry.checkedAt > this.changedAt && performance.now() - entry.checkedAt < reusableMs) {
      const [joined, theirs] = [entry.check as Promise<Answer>, entry.signal];
      if (!theirs) return joined;
      return joined.catch((error: unknown) => {
        if (error !== theirs.reason) throw error;
        return this.answer(cache, key, plan, signal);
      });
    }

    const check = async (): Promise<unknown> => {
      if (await refresh(entry, plan)) cache.set(key, 'answer', entry, bytesOf(entry.answer));
      return entry.answer;
    };
    [entry.checkedAt, entry.signal] = [Infinity, signal];
    return (entry.check = entry.check.then(check, check)) as Promise<Answer>;
  }
}

/** Tells whether it had to compute the answer anew. */
async function refresh(entry: Entry, plan: () => Promise<Plan<unknown>>): Promise<boolean> {
  const startedAt = (entry.checkedAt = performance.now());
  try {
    const { signature, compute } = await plan();
    if (signature === entry.signature) return false;
    entry.answer = await compute();
    entry.signature = signature;
  } catch (error) {
    // The next caller tries again: this one may only have left.
    if (entry.checkedAt === startedAt) entry.checkedAt = -Infinity;
    throw error;
  }
  entry.cost = performance.now() - startedAt;
  return true;
}
