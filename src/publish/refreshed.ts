import { setTimeout } from 'node:timers/promises';
import type { Clock } from '../runtime/time/clock.js';
/** However cheap a value is, it is kept this long. */
const MIN_AGE_MS = 200;
/** A caller waits no longer than this for a value that is overdue. */
const MAX_WAIT_MS = 250;

/**
 * A value that is loaded anew in the background while it is in use (stale-while-revalidate). A costly one is kept
 * longer, so that loading takes about one part in `keepFactor` of the time.
 */
export class Refreshed<Value> {
  private current?: { value: Value; loadedAt: number; maxAge: number };
  private loading?: Promise<Value>;

  constructor(
    private readonly load: (previous?: Value) => Promise<Value>,
    private readonly keepFactor: number,
    private readonly clock: Clock,
  ) {}

  /** Under steady use nobody waits. After a lull, or once a refresh has failed, the caller does, and sees the failure. */
  async get(): Promise<Value> {
    const { current } = this;
    if (!current) return this.refresh();
    const age = Math.abs(this.clock() - current.loadedAt);
    if (age < current.maxAge) return current.value;
    const overdue = !this.loading && age > 2 * current.maxAge;
    const next = this.refresh();
    if (!overdue) return (next.catch(() => undefined), current.value);
    return Promise.race([next, setTimeout(MAX_WAIT_MS, current.value, { ref: false })]);
  }

  private refresh(): Promise<Value> {
    const startedAt = this.clock();
    return (this.loading ??= this.load(this.current?.value)
      .then((value) => {
        const loadedAt = this.clock();
        this.current = {
          value,
          loadedAt,
          maxAge: Math.max(MIN_AGE_MS, (loadedAt - startedAt) * this.keepFactor),
        };
        return value;
      })
      .finally(() => (this.loading = undefined)));
  }
}
