import { LRUCache } from 'lru-cache';
import type { Caller } from '../../api/access/caller.js';
import { isLoopback, prefixesOf } from '../../api/access/rate-limiter.js';
import { Problem } from '../../runtime/errors/problem.js';

export interface Waiter {
  /** Without one, the service itself waits. */
  caller?: Caller;
  /** Nobody sits and waits: a feed that runs, or a list that is kept ready. */
  inBackground?: boolean;
}

/** How many lists may wait to be computed: for rare questions, for all, and for one address. */
const MOST_WAITING = { rare: 64, all: 128, address: 16 };
/** An address may cause this share of a core's work, and this much more at once. */
const WORK_SHARE = 0.25;
const BURST_MS = 10_000;

export const tooBusy = (): Problem =>
  new Problem('busy', 'Too many lists wait to be computed. Ask again in a moment.');

/** Decides who may cause more work. An answer that is ready costs nothing, and callers with the token are never refused. */
export class Allowances {
  /** By address: when the work that it has caused is paid off. */
  private readonly paidAt = new LRUCache<string, number>({ max: 10_000 });

  admit(waiter: Waiter, isRare: boolean, all: Waiter[]): void {
    if (!waiter.caller?.refusal) return;
    const waiting = all.filter(({ caller }) => caller?.refusal);
    const host = hostOf(waiter);
    if (host !== undefined) {
      const owed = ((this.paidAt.get(host) ?? 0) - performance.now()) * WORK_SHARE;
      if (owed > BURST_MS || waiting.filter((other) => hostOf(other) === host).length >= MOST_WAITING.address)
        throw new Problem(
          'too_many_requests',
          'This address has asked for too many lists that were not ready.',
        );
    }
    if (waiting.length >= (isRare ? MOST_WAITING.rare : MOST_WAITING.all)) throw tooBusy();
  }

  charge(waiter: Waiter, ms: number): void {
    const host = hostOf(waiter);
    if (host !== undefined)
      this.paidAt.set(host, Math.max(performance.now(), this.paidAt.get(host) ?? 0) + ms / WORK_SHARE);
  }
}

/** Undefined for those without an allowance of their own. Loopback may be a proxy or a backend, which asks for everybody. */
function hostOf({ caller }: Waiter): string | undefined {
  if (!caller?.refusal || !caller.address || isLoopback(caller.address)) return undefined;
  return prefixesOf(caller.address).host;
}
