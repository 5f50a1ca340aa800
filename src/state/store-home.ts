import { ARCHIVE_DOCUMENT, HISTORY_DOCUMENT, type Store, UnfitStore, type Whereabouts } from './store.js';

const DOCUMENT = 'home';
/** Processes may spell one address in several ways. */
const ADDRESSES_KEPT = 8;

/** Where the store lay when it was last written to. A copy carries this along, and so shows that it is one. */
interface Home {
  addresses: string[];
  instance: Whereabouts['instance'];
}

export class CopiedStore extends UnfitStore {
  constructor(evidence: string, shared: string) {
    super(
      `${evidence}, and would damage the original's ${shared}. ` +
        'If the original is gone for good, start this one once with --adopt. ' +
        'For a second store, back up the original and restore that.',
    );
  }
}

/**
 * Notes where the store lies, and refuses a copy that would write to the history or the archive of its original.
 * The same file or server under another name is no copy, and neither is another one at a known address.
 */
export async function claimHome(store: Store, { adopt }: { adopt?: boolean } = {}): Promise<void> {
  const { documents } = store;
  const [stored, here] = await Promise.all([documents.get(DOCUMENT), store.whereabouts()]);
  const home = stored === null ? null : (JSON.parse(stored) as Home);
  const isKnown = home?.addresses.includes(here.address) ?? false;
  const isSame = here.instance !== null && here.instance === home?.instance;
  if (isKnown && here.instance === home?.instance) return;

  if (home && !isKnown && !isSame && !adopt) {
    const [history, archive] = await Promise.all(
      [HISTORY_DOCUMENT, ARCHIVE_DOCUMENT].map((name) => documents.get(name)),
    );
    const evidence = `The store at ${store.location} is a copy of the one at ${home.addresses[0]}`;
    if (history) throw new CopiedStore(evidence, 'history');
    if (archive) throw new CopiedStore(evidence, 'archive (--archive none does without)');
  }
  const others = home && (isKnown || isSame) ? home.addresses.filter((each) => each !== here.address) : [];
  const next: Home = {
    addresses: [here.address, ...others].slice(0, ADDRESSES_KEPT),
    instance: here.instance,
  };
  // If another process came first, or the store is full, a later call notes it.
  await documents.swap(DOCUMENT, stored, JSON.stringify(next)).catch(() => false);
}
