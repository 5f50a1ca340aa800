import type { Clock } from '../../runtime/time/clock.js';
import type { Documents, Shard, Store, Whereabouts } from '../store.js';
import { dropClaimsIn } from './embedded-claims.js';
import { EmbeddedShard } from './embedded-shard.js';
import { type KeySpace, numberKey } from './key-space.js';

/** The store over an ordered key space, which LMDB and memory both provide. */
export class EmbeddedStore implements Store {
  readonly shards: Shard[];
  readonly documents: Documents;

  constructor(
    readonly location: string,
    private readonly space: KeySpace,
    shards: number,
    clock: Clock,
  ) {
    this.shards = Array.from(
      { length: shards },
      (_, index) => new EmbeddedShard(space.child(String(index)), clock),
    );
    this.documents = new EmbeddedDocuments(space);
  }

  dropClaims(choose: (buckets: string[]) => string[]): Promise<void> {
    const shards = this.shards.map((_, index) => this.space.child(String(index)));
    return this.space.engine.write(() => dropClaimsIn(shards, choose));
  }

  /** Every write is durable when it resolves. */
  durably<T>(work: () => Promise<T>): Promise<T> {
    return work();
  }

  async notices(): Promise<string[]> {
    return [];
  }

  async whereabouts(): Promise<Whereabouts> {
    return { address: this.location, signs: [this.location] };
  }

  async check(): Promise<void> {
    await this.documents.get('identity');
  }

  close(): Promise<void> {
    return this.space.engine.close();
  }
}

class EmbeddedDocuments implements Documents {
  private readonly values: KeySpace;

  constructor(private readonly space: KeySpace) {
    this.values = space.child('documents');
  }

  get(name: string): Promise<string | null> {
    return this.space.engine.read(() => this.values.get(name)?.toString() ?? null);
  }

  swap(name: string, expected: string | null, next: string): Promise<boolean> {
    return this.space.engine.write(() => {
      if ((this.values.get(name)?.toString() ?? null) !== expected) return false;
      this.values.put(name, Buffer.from(next));
      return true;
    });
  }

  append(name: string, entries: string[], keep: number): Promise<void> {
    const log = this.space.child('logs').child(name);
    return this.space.engine.write(() => {
      for (const entry of entries) log.delete(numberKey(Math.max(0, log.push(Buffer.from(entry)) - keep)));
    });
  }

  tail(name: string, limit: number): Promise<string[]> {
    const log = this.space.child('logs').child(name);
    return this.space.engine.read(() =>
      log.entries({ limit, reverse: true }).map(({ value }) => value.toString()),
    );
  }

  remove(name: string, entries: string[]): Promise<void> {
    const log = this.space.child('logs').child(name);
    return this.space.engine.write(() => {
      for (const { key, value } of log.entries()) if (entries.includes(value.toString())) log.delete(key);
    });
  }
}
