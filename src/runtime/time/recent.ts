import type { Clock } from './clock.js';

/** What another process changes in the store is seen within this time. */
const REFRESH_MS = 250;

/** A small value that every request needs, such as the rules. It is read only now and then, and a failure is not kept. */
export class Recent<Value> {
  private latest?: { value: Promise<Value>; askedAt: number };

  constructor(
    private readonly read: () => Promise<Value>,
    private readonly clock: Clock = Date.now,
  ) {}

  get(): Promise<Value> {
    const { latest } = this;
    return latest && Math.abs(this.clock() - latest.askedAt) < REFRESH_MS ? latest.value : this.refresh();
  }

  refresh(): Promise<Value> {
    const { value } = (this.latest = { askedAt: this.clock(), value: this.read() });
    value.catch(() => (this.latest = undefined));
    return value;
  }
}
