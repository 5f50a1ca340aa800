import { randomUUID } from 'node:crypto';
import type { Clock } from '../runtime/time/clock.js';
import type { Documents } from '../state/store.js';

const DOCUMENT = 'erasure-mark';
/** Another process's erasure is seen within this time. */
const REFRESH_MS = 250;

/** Tells every process of the store that counts have gone, so that it drops all it has derived from them. */
export async function markErasure(documents: Documents): Promise<void> {
  while (!(await documents.swap(DOCUMENT, await documents.get(DOCUMENT), randomUUID())));
}

/** Counts only grow, which caches rely on, except at an erasure. So no cache outlives one. */
export class ErasureWatch {
  private latest?: { mark: Promise<string>; askedAt: number };

  constructor(
    private readonly documents: Documents,
    private readonly clock: Clock,
  ) {}

  /** Differs after each erasure. It asks the store only now and then. */
  mark(): Promise<string> {
    const now = this.clock();
    if (this.latest && Math.abs(now - this.latest.askedAt) < REFRESH_MS) return this.latest.mark;
    const mark = this.documents.get(DOCUMENT).then((stored) => stored ?? '');
    this.latest = { mark, askedAt: now };
    mark.catch(() => (this.latest = undefined));
    return mark;
  }

  /** Gives a function that resolves to the same caches until the next erasure, and then to new ones. */
  untilErasure<Caches>(create: () => Caches): () => Promise<Caches> {
    let kept: { mark: string; caches: Caches } | undefined;
    return async () => {
      const mark = await this.mark();
      if (kept?.mark !== mark) kept = { mark, caches: create() };
      return kept.caches;
    };
  }
}
