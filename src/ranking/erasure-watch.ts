import { randomUUID } from 'node:crypto';
import type { Clock } from '../runtime/time/clock.js';
import { Recent } from '../runtime/time/recent.js';
import type { Documents } from '../state/store.js';
import { updateDocument } from '../state/update-document.js';

const DOCUMENT = 'erasure-mark';

/** Tells every process of the store that counts have gone, so that it drops all it has derived from them. */
export async function markErasure(documents: Documents): Promise<void> {
  await updateDocument(documents, DOCUMENT, () => randomUUID());
}

/** Counts only grow, which caches rely on, except at an erasure. So no cache outlives one. */
export class ErasureWatch {
  private readonly stored: Recent<string>;

  constructor(documents: Documents, clock: Clock) {
    this.stored = new Recent(async () => (await documents.get(DOCUMENT)) ?? '', clock);
  }

  /** Differs after each erasure. */
  mark(): Promise<string> {
    return this.stored.get();
  }
}
