import type { BoardRules } from '../../moderation/board-rules.js';
import { MAX_STALE_MS } from '../../ranking/answer-cache.js';
import type { Work } from './work-queue.js';

interface Computed<Answer> {
  answer: Answer;
  /** Those in force when the computing began. */
  rules: BoardRules;
}

/** A list is in use if it is asked for again within this time. */
const IN_USE_MS = 10_000;
/** Waiting for a list that takes less than this is hardly noticed. */
const CHEAP_MS = 20;
/** In the background, a list takes about one part in this many of the time, if its greatest age allows that. */
const REFRESH_FACTOR = 30;
const LEAST_REFRESH_MS = 500;
/** Callers may wait for a fresher list than they must get for this share of the time, and for this long at once. */
const [FRESHNESS_SHARE, FRESHNESS_MS] = [0.02, 1000];

/** One list of the public's, and when it must be computed again. Times are those of `performance.now`. */
export class List<Answer> implements Work {
  answer?: Answer;
  cost: number | undefined;
  demand = 0;
  private rules?: BoardRules;
  private startedAt = -Infinity;
  private askedAt = -Infinity;
  /** Some caller waits only to get a fresher list. */
  private isOptional = false;
  /** When the time that was spent on that is paid off. */
  private paidAt = 0;

  constructor(
    private readonly maxAgeMs: number,
    readonly isRare: boolean,
    private readonly compute: (signal: AbortSignal) => Promise<Computed<Answer>>,
  ) {}

  /** Notes a request, and tells whether the list is in use. */
  ask(now: number): boolean {
    const isInUse = this.isInUse(now);
    this.askedAt = now;
    this.demand++;
    return isInUse;
  }

  isInUse(now: number): boolean {
    return now - this.askedAt < IN_USE_MS;
  }

  follows(rules: BoardRules): boolean {
    return this.rules === rules;
  }

  /**
   * Whether the answer will do for a request. As long as it costs little, callers get a fresher one than they must, so
   * that those who try the service see what they have just sent. `writtenAt` is when this process last took events.
   */
  serves(askedAt: number, rules: BoardRules, writtenAt: number): boolean {
    const age = askedAt - this.startedAt;
    if (age <= 0) return true;
    if (!this.follows(rules) || age > this.maxAgeMs) return false;
    const mayLag = writtenAt >= this.startedAt || (age > MAX_STALE_MS && this.cost! < CHEAP_MS);
    if (!mayLag || (this.paidAt - askedAt) * FRESHNESS_SHARE > FRESHNESS_MS) return true;
    this.isOptional = true;
    return false;
  }

  /** Whether to compute it now, so that the next is ready before this one is too old. A very slow list never is. */
  isDue(now: number): boolean {
    const cost = this.cost ?? Infinity;
    const latest = this.maxAgeMs - 2 * cost - 200;
    return (
      latest > cost &&
      now - this.startedAt >= Math.min(latest, Math.max(LEAST_REFRESH_MS, REFRESH_FACTOR * cost))
    );
  }

  async run(signal: AbortSignal): Promise<void> {
    const [startedAt, { isOptional }] = [performance.now(), this];
    this.isOptional = false;
    ({ answer: this.answer, rules: this.rules } = await this.compute(signal));
    const now = performance.now();
    [this.startedAt, this.demand] = [startedAt, 0];
    // Finding that nothing has changed is quick, and says little of the next time.
    this.cost = Math.max(now - startedAt, (this.cost ?? 0) * 0.6);
    if (isOptional) this.paidAt = Math.max(now, this.paidAt) + (now - startedAt) / FRESHNESS_SHARE;
  }
}
