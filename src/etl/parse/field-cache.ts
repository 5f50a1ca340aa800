import { LRUCache } from 'lru-cache';
import { Dictionary } from '../../runtime/bytes/dictionary.js';
import type { Field } from './record.js';

const MAX_ENTRIES = 65_536;
const MAX_BYTES = 8 * 1024 * 1024;

/**
 * Remembers what a slow function makes of a field, by the field's bytes. When it is full it starts
 * again, which bounds its memory and costs common values one more call each. `lru-cache` would need a
 * string for a key, which is what this spares.
 */
export class FieldCache<T> {
  private keys = new Dictionary(true);
  private bytes = 0;
  private values: T[] = [];

  constructor(private readonly compute: (text: string) => T) {}

  get(field: Field): T {
    const id = this.keys.intern(field.bytes, field.start, field.end);
    return id < this.values.length ? this.values[id] : this.add(field, id);
  }

  private add(field: Field, id: number): T {
    const value = this.compute(field.text());
    this.bytes += field.length;
    // A key has no value if computing it has thrown.
    if (id === this.values.length && id < MAX_ENTRIES && this.bytes < MAX_BYTES) this.values.push(value);
    else this.clear();
    return value;
  }

  private clear(): void {
    this.keys.free();
    this.keys = new Dictionary(true);
    this.values = [];
    this.bytes = 0;
  }
}

const names = new LRUCache<string, Buffer>({ max: 10_000, memoMethod: (name) => Buffer.from(name) });

/** One buffer for each name. Thousands of cached values lead to a few names, which so stay in the CPU cache. */
export const internedName = (name: string): Buffer => names.memo(name);
