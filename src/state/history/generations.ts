import { randomBytes } from 'node:crypto';
import { CopiedStore } from '../store-home.js';
import type { Store } from '../store.js';
import type { HistoryFolder } from './history-folder.js';

const DOCUMENT = 'history-generations';
const NAME = /^\d{12}-[\da-f]+$/;

interface Generation {
  /** Its number, and a random part that no copy of the store could give it too. */
  name: string;
  at: number;
}

/**
 * Tells whether a store is still the one that its history's files belong to. An older copy put in its place, or one
 * that has gone its own way, would take the other's files for garbage.
 *
 * The store lists its latest generations, and the folder has an empty file named after one of them. A generation is
 * published there only once no crash can take it from the store. So a store that does not list it is another store.
 */
export class Generations {
  constructor(
    private readonly store: Store,
    private readonly folder: HistoryFolder,
  ) {}

  /** Throws unless the store lists the published generation. */
  async verify(): Promise<void> {
    for (let published = await this.published(); published.length > 0;) {
      const { list } = await this.read();
      if (list.some(({ name }) => name === published[0])) return;
      // Another process of this store may have published one more, and dropped this one from the list.
      const again = await this.published();
      if (again[0] === published[0]) throw this.outdated();
      published = again;
    }
  }

  outdated(): CopiedStore {
    const evidence = `The store at ${this.store.location} is an older copy of the one that last wrote to ${this.folder.address}`;
    return new CopiedStore(evidence, 'history');
  }

  /** Begins a generation, publishes the newest that is `graceMs` old, and gives its time. */
  async advance(now: number, graceMs: number): Promise<number> {
    const published = await this.published();
    for (;;) {
      const { stored, list } = await this.read();
      const number = Math.max(parseInt(list.at(-1)?.name ?? '0', 10), parseInt(published[0] ?? '0', 10)) + 1;
      const name = `${String(number).padStart(12, '0')}-${randomBytes(6).toString('hex')}`;
      const next = [...list.filter((each) => each.name >= (published[0] ?? '')), { name, at: now }];
      if (!(await this.store.documents.swap(DOCUMENT, stored, JSON.stringify(next)))) continue;

      const safe = next.findLast(({ at }) => at <= now - graceMs);
      if (safe && !published.includes(safe.name)) await this.publish(safe.name, published);
      return safe?.at ?? -Infinity;
    }
  }

  private async publish(name: string, earlier: string[]): Promise<void> {
    await this.folder.use(async (target) => {
      await target.write(`${this.path}/${name}`, new Uint8Array()).catch(async (error: unknown) => {
        if (!(await target.read(`${this.path}/${name}`))) throw error;
      });
      for (const old of earlier) if (old < name) await target.remove(`${this.path}/${old}`);
    });
  }

  /** Newest first. */
  private async published(): Promise<string[]> {
    const names = await this.folder.use((target) => target.list(this.path));
    return names
      .filter((name) => NAME.test(name))
      .sort()
      .reverse();
  }

  private async read(): Promise<{ stored: string | null; list: Generation[] }> {
    const stored = await this.store.documents.get(DOCUMENT);
    return { stored, list: JSON.parse(stored ?? '[]') as Generation[] };
  }

  private get path(): string {
    return `${this.folder.owned.at(-1)}/generation`;
  }
}
