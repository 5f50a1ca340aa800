import { clientOf } from '../../etl/enrich/geography/address.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Clock } from '../../runtime/time/clock.js';

/** Rates are averaged over this long, so that a lecture hall may search all at once. */
const WINDOW_SECONDS = 10;
/** A network may send as much as this many addresses. */
const NETWORK_FACTOR = 4;

/** Limits the events of each address and each network, within one process. */
export class RateLimiter {
  /** Emptied with each window, which bounds it. */
  private readonly counts = new Map<string, number>();
  private window = 0;

  /** @param rate Events a second from one address. */
  constructor(
    private readonly rate: number,
    private readonly clock: Clock = Date.now,
  ) {}

  /** Throws a 429 if the events do not fit. Refused ones are not counted, so an address cannot shut out its network. */
  take(address: string, events: number): void {
    const window = Math.floor(this.clock() / 1000 / WINDOW_SECONDS);
    if (window !== this.window) this.counts.clear();
    this.window = window;

    const [host, network] = keysOf(address);
    const limits = [
      { key: host, rate: this.rate, subject: 'address' },
      { key: network, rate: this.rate * NETWORK_FACTOR, subject: 'network' },
    ].map((limit) => ({ ...limit, count: (this.counts.get(limit.key) ?? 0) + events }));
    const passed = limits.find(({ count, rate }) => count > rate * WINDOW_SECONDS);
    if (passed) {
      throw new Problem(
        'too_many_requests',
        `More than ${passed.rate} events a second from one ${passed.subject} (--collect-rate).`,
      );
    }
    for (const { key, count } of limits) this.counts.set(key, count);
  }
}

/** An IPv4 address and its /24. For IPv6, the /64, which one device can fill with addresses, and the /48. */
function keysOf(address: string): [host: string, network: string] {
  const { v4, v6 } = clientOf(address);
  if (v4 >= 0) return [`${v4}/32`, `${v4 >>> 8}/24`];
  return v6 ? [`${v6.toString('hex', 0, 8)}/64`, `${v6.toString('hex', 0, 6)}/48`] : ['unknown', 'unknown/0'];
}
