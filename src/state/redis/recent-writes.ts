import { LRUCache } from 'lru-cache';
import { keep } from '../../runtime/bytes/buffer.js';

const MAX_BYTES = 256 * 1024 * 1024;
const LIFETIME_MS = 30_000;
/** About what the cache itself spends on one value. */
const OVERHEAD_BYTES = 500;

/**
 * The pieces and archive segments that this process has just committed. Neither ever changes, and a query, compaction
 * or the archiver is about to ask for them. The first to ask gets them from here, and Redis need not send them back.
 */
export class RecentWrites {
  private readonly values = new LRUCache<string, Uint8Array>({
    maxSize: MAX_BYTES,
    sizeCalculation: sizeOf,
    ttl: LIFETIME_MS,
    ttlAutopurge: true,
  });

  /** When it is full, the older values stay, since they are asked for first. */
  add(key: string, part: string | number, value: Uint8Array): void {
    if (this.values.calculatedSize + sizeOf(value) <= MAX_BYTES)
      this.values.set(`${key} ${part}`, keep(value));
  }

  take(key: string, part: string | number): Uint8Array | undefined {
    const value = this.values.get(`${key} ${part}`);
    this.values.delete(`${key} ${part}`);
    return value;
  }

  clear(): void {
    this.values.clear();
  }
}

function sizeOf({ buffer }: Uint8Array): number {
  return buffer.byteLength + OVERHEAD_BYTES;
}
