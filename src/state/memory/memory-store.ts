import { firstWhere } from '../../runtime/bytes/binary-search.js';
import type { Clock } from '../../runtime/time/clock.js';
import { EmbeddedStore } from '../embedded/embedded-store.js';
import { type Engine, KeySpace } from '../embedded/key-space.js';

/** A store that lasts as long as the process, for ranking files. */
export class MemoryStore extends EmbeddedStore {
  constructor(shards = 1, clock: Clock = Date.now) {
    super('memory', new KeySpace(new MemoryEngine()), shards, clock);
  }
}

/** Keys are Latin-1 strings, which sort as their bytes do. */
class MemoryEngine implements Engine {
  private readonly values = new Map<string, Buffer>();
  private readonly keys: string[] = [];

  get(key: Buffer): Buffer | undefined {
    return this.values.get(key.toString('latin1'));
  }

  *range(start: Buffer, end: Buffer, reverse: boolean): Iterable<{ key: Buffer; value: Buffer }> {
    const low = this.seek(start.toString('latin1'));
    const high = this.seek(end.toString('latin1'));
    for (let i = low; i < high; i++) {
      const key = this.keys[reverse ? high - 1 - (i - low) : i];
      yield { key: Buffer.from(key, 'latin1'), value: this.values.get(key)! };
    }
  }

  put(key: Buffer, value: Buffer): void {
    const text = key.toString('latin1');
    if (!this.values.has(text)) this.keys.splice(this.seek(text), 0, text);
    this.values.set(text, Buffer.from(value));
  }

  delete(key: Buffer): void {
    const text = key.toString('latin1');
    if (this.values.delete(text)) this.keys.splice(this.seek(text), 1);
  }

  async read<T>(action: () => T): Promise<T> {
    return action();
  }

  async write<T>(action: () => T): Promise<T> {
    return action();
  }

  async close(): Promise<void> {
    this.values.clear();
    this.keys.length = 0;
  }

  private seek(key: string): number {
    return firstWhere(this.keys.length, (index) => this.keys[index] >= key);
  }
}
