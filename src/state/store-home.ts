import { ARCHIVE_DOCUMENT, HISTORY_DOCUMENT, type Store, UnfitStore, type Whereabouts } from './store.js';

/** Where the store has lain. A copy carries this along, and so shows that it is one. */
const DOCUMENT = 'home';
/** Processes may spell one address in several ways, and each restart of Redis adds a sign. */
const SIGNS_KEPT = 100;

export class CopiedStore extends UnfitStore {
  constructor(evidence: string, shared: string) {
    super(
      `${evidence}, and would damage the original's ${shared}. ` +
        'If this is the original after all, or replaces it for good, start it once with --adopt. ' +
        'For a second store, back up the original and restore that.',
    );
  }
}

/** Notes where the store lies, and refuses a copy that would write to the history or the archive of its original. */
export async function claimHome(store: Store, { adopt }: { adopt?: boolean } = {}): Promise<void> {
  const { documents } = store;
  const [stored, here] = await Promise.all([documents.get(DOCUMENT), store.whereabouts()]);
  const home = stored === null ? null : (JSON.parse(stored) as Whereabouts);
  const known = here.signs.filter((sign) => home?.signs.includes(sign));
  if (known.length === here.signs.length) return;

  if (home && known.length === 0 && !adopt) {
    const [history, archive] = await Promise.all(
      [HISTORY_DOCUMENT, ARCHIVE_DOCUMENT].map((name) => documents.get(name)),
    );
    const evidence = `The store at ${store.location} is a copy of the one at ${home.address}`;
    if (history) throw new CopiedStore(evidence, 'history');
    if (archive) throw new CopiedStore(evidence, 'archive (--archive none does without)');
  }
  const signs = [...new Set([...here.signs, ...(known.length > 0 ? home!.signs : [])])].slice(0, SIGNS_KEPT);
  // If another process came first, or the store is full, a later call notes it.
  await documents.swap(DOCUMENT, stored, JSON.stringify({ ...here, signs })).catch(() => false);
}
