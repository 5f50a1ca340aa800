import { randomUUID } from 'node:crypto';
import type { Clock } from '../runtime/time/clock.js';
import type { Documents } from './store.js';
import { updateDocument } from './update-document.js';

/** How long a process that died holding a lease keeps the others waiting. */
const LEASE_MS = 10_000;

/** `stream` names the work, whatever it is: the field is stored under this name. */
interface Lease {
  stream: string;
  holder: string;
  at: number;
}

/**
 * Keeps several processes from doing the same work, only for one of them to win. A lease saves effort and
 * guarantees nothing, so if the store is too full to record one, the work goes ahead without.
 */
export class Leases {
  private readonly holder = randomUUID();
  private updates: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly documents: Documents,
    private readonly document: string,
    private readonly clock: Clock,
  ) {}

  /** Runs `work` and returns true, or returns false if another process holds the lease. */
  async hold(name: string, work: () => Promise<unknown>): Promise<boolean> {
    if (!(await this.update(name, true))) return false;
    const renewal = setInterval(() => void this.update(name, true), LEASE_MS / 3).unref();
    try {
      await work();
      return true;
    } finally {
      clearInterval(renewal);
      await this.update(name, false);
    }
  }

  /** One at a time, since all leases share a document. */
  private update(name: string, held: boolean): Promise<boolean> {
    const update = this.updates.then(() => this.swap(name, held)).catch(() => true);
    this.updates = update;
    return update;
  }

  private async swap(name: string, held: boolean): Promise<boolean> {
    const { documents, document, holder } = this;
    let isTaken = false;
    await updateDocument(documents, document, (stored) => {
      const now = this.clock();
      const leases = (JSON.parse(stored ?? '[]') as Lease[]).filter(
        ({ at }) => Math.abs(now - at) < LEASE_MS,
      );
      isTaken = leases.some((lease) => lease.stream === name && lease.holder !== holder);
      const next = leases.filter(({ stream }) => stream !== name);
      if (held) next.push({ stream: name, holder, at: now });
      return isTaken ? undefined : JSON.stringify(next);
    });
    return !isTaken;
  }
}
