import { clientOf } from '../../etl/enrich/geography/address.js';
import { Problem } from '../../runtime/errors/problem.js';

export interface Rate {
  /** From one address. */
  perSecond: number;
  /** The rate is averaged over this long. */
  seconds: number;
  /** A network may send as much as this many addresses. By default it has no limit of its own. */
  networkFactor?: number;
  /** For the refusal: what is counted, and the option that sets the rate. */
  unit: string;
  flag: string;
}

/** Limits what each address and each network may send, within one process. */
export class RateLimiter {
  /** Emptied with each window, which bounds it. */
  private readonly counts = new Map<string, number>();
  private window = 0;

  constructor(private readonly rate: Rate) {}

  /** Throws a 429 if `amount` does not fit. It is not counted then, so an address cannot shut out its network. */
  take(address: string, amount = 1, now = Date.now()): void {
    const { perSecond, seconds, networkFactor = Infinity, unit, flag } = this.rate;
    const window = Math.floor(now / 1000 / seconds);
    if (window !== this.window) this.counts.clear();
    this.window = window;

    const { host, network } = prefixesOf(address);
    const limits = [
      { key: host, rate: perSecond, subject: 'address' },
      { key: network, rate: perSecond * networkFactor, subject: 'network' },
    ];
    const countWith = (key: string): number => (this.counts.get(key) ?? 0) + amount;
    for (const { key, rate, subject } of limits) {
      if (countWith(key) > rate * seconds)
        throw new Problem(
          'too_many_requests',
          `More than ${rate} ${unit} a second from one ${subject} (${flag}).`,
        );
    }
    for (const { key } of limits) this.counts.set(key, countWith(key));
  }
}

export const isLoopback = (address: string): boolean =>
  address === '::1' || address.startsWith('127.') || address.startsWith('::ffff:127.');

/** An IPv4 address and its /24. For IPv6, the /64, which one device can fill with addresses, and the /48. */
export function prefixesOf(address: string): { host: string; network: string } {
  const { v4, v6 } = clientOf(address);
  if (v4 >= 0) return { host: `${v4}/32`, network: `${v4 >>> 8}/24` };
  if (v6) return { host: `${v6.toString('hex', 0, 8)}/64`, network: `${v6.toString('hex', 0, 6)}/48` };
  return { host: 'unknown', network: 'unknown/0' };
}
