import { LRUCache } from 'lru-cache';

interface Entry {
  parts: Map<string, { value: unknown; bytes: number }>;
  bytes: number;
}

const LIFETIME_MS = 10 * 60_000;
/** About what the cache itself spends on one value. */
const OVERHEAD_BYTES = 200;

/**
 * The memory of `--cache-size`. Samples, answers and whatever else queries work out take up to half of it, and the
 * `TallyCache` has the rest. What is worked out from one tally has the tally's id for its key, and is dropped with it.
 * Nothing stays longer than ten minutes, and an erasure replaces the whole cache.
 */
export class Cache {
  private readonly entries: LRUCache<string, Entry>;
  private readonly reserved = new Map<string, number>();

  constructor(private readonly size: number) {
    this.entries = new LRUCache({
      maxSize: Math.max(1, Math.floor(size / 2)),
      sizeCalculation: ({ bytes }) => bytes,
      ttl: LIFETIME_MS,
      ttlAutopurge: true,
      noUpdateTTL: true,
    });
  }

  /** The bytes that are left for tallies. No query could be answered without some. */
  get room(): number {
    const reserved = [...this.reserved.values()].reduce((sum, bytes) => sum + bytes, 0);
    return Math.max(this.size / 4, this.size - this.entries.calculatedSize - reserved);
  }

  /** A key has any number of parts, which are dropped together. */
  get<Value>(key: string, part: string): Value | undefined {
    return this.entries.get(key)?.parts.get(part)?.value as Value | undefined;
  }

  /** Set a value again when it has grown. */
  set<Value>(key: string, part: string, value: Value, valueBytes: number): Value {
    const { parts, bytes: before }: Entry = this.entries.get(key) ?? { parts: new Map(), bytes: 0 };
    const bytes = Math.ceil(valueBytes) + OVERHEAD_BYTES + 2 * (key.length + part.length);
    const total = before - (parts.get(part)?.bytes ?? 0) + bytes;
    this.entries.set(key, { parts: parts.set(part, { value, bytes }), bytes: total });
    return value;
  }

  drop(key: string): void {
    this.entries.delete(key);
  }

  /** Counts memory that cannot be given up, such as the index of completions. */
  reserve(name: string, bytes: number): void {
    this.reserved.set(name, bytes);
  }

  clear(): void {
    this.entries.clear();
  }
}
