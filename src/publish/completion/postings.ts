import { grown } from '../../runtime/bytes/scratch.js';
import type { Pacer } from '../../runtime/threads/pacer.js';

/**
 * Lists of ids by text key, in typed arrays. Keys are not kept, only hashed, so a list may now and then hold ids
 * of another key too: the caller must check each one.
 */
export class Postings {
  private constructor(
    private readonly tags: Uint16Array,
    private readonly offsets: Int32Array,
    private readonly ids: Int32Array,
  ) {}

  /** Each list comes out in the order of the ids, which run from 0 to `size`. */
  static async build(size: number, keysOf: (id: number) => string[], pacer: Pacer): Promise<Postings> {
    const buckets = 2 ** Math.min(22, Math.ceil(Math.log2(32 * size + 1)));
    const tags = new Uint16Array(buckets);
    const offsets = new Int32Array(buckets + 1);
    const ends = new Int32Array(size);
    let bucketOfPosting = new Int32Array(1024);
    let postings = 0;
    for (let id = 0; id < size; id++) {
      for (const bucket of new Set(keysOf(id).map((key) => bucketOf(key, tags, true)))) {
        if (postings === bucketOfPosting.length) bucketOfPosting = grown(bucketOfPosting, postings + 1);
        offsets[(bucketOfPosting[postings++] = bucket)]++;
      }
      ends[id] = postings;
      if (pacer.due) await pacer.pause();
    }

    // A counting sort: each offset begins at the end of its list, and moves down as the list is filled from there.
    for (let bucket = 1; bucket <= buckets; bucket++) offsets[bucket] += offsets[bucket - 1];
    const ids = new Int32Array(postings);
    let id = size;
    await pacer.repeat(() => {
      if (id-- === 0) return false;
      for (let at = id > 0 ? ends[id - 1] : 0; at < ends[id]; at++) ids[--offsets[bucketOfPosting[at]]] = id;
      return true;
    });
    return new Postings(tags, offsets, ids);
  }

  get(key: string): Int32Array {
    const bucket = bucketOf(key, this.tags, false);
    return bucket < 0 ? NONE : this.ids.subarray(this.offsets[bucket], this.offsets[bucket + 1]);
  }
}

const NONE = new Int32Array(0);

const MOST_PROBES = 8;

/** Linear probing, with 16 bits of a key's hash as its tag. In a crowded stretch, keys share their first bucket. */
function bucketOf(key: string, tags: Uint16Array, add: boolean): number {
  const value = hash(key);
  const tag = Math.imul(value, 0x9e3779b1) >>> 16 || 1;
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    const bucket = (value + probe) & (tags.length - 1);
    if (tags[bucket] === 0 && add) tags[bucket] = tag;
    if (tags[bucket] === tag) return bucket;
    if (tags[bucket] === 0) return -1;
  }
  return value & (tags.length - 1);
}

/** FNV-1a, with its high bits folded into the low ones that choose the bucket. */
function hash(key: string): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) value = Math.imul(value ^ key.charCodeAt(at), 0x01000193);
  return value ^ (value >>> 15);
}
