import { firstNumbers } from './counting-sort.js';
import type { Dictionary } from './dictionary.js';
import { scratch } from './scratch.js';
import { shortWord } from './words.js';

const SMALL_GROUP = 24;

/** A dictionary's ids, or just `some`, in the order of their bytes. For UTF-8 that is code point order. */
export function sortedIds(dictionary: Dictionary, some?: Uint32Array): Uint32Array {
  const ids = some ?? firstNumbers(dictionary.size);
  if (ids.length > 1) new RadixSort(dictionary, ids).run();
  return ids;
}

/**
 * A comparison sort would dominate a batch. This one splits groups of entries that begin alike by their next four
 * bytes, which it keeps beside the ids, so that it seldom has to fetch an entry from memory.
 */
class RadixSort {
  private readonly keys: Uint32Array;
  private readonly spareIds: Uint32Array;
  private readonly spareKeys: Uint32Array;
  private readonly starts = scratch(Uint32Array, 256);
  /** For each group that is still to be sorted: its start, its end, and from which byte its keys were read. */
  private readonly groups: number[];

  constructor(
    private readonly dictionary: Dictionary,
    private readonly ids: Uint32Array,
  ) {
    this.keys = scratch(Uint32Array, ids.length);
    this.spareIds = scratch(Uint32Array, ids.length);
    this.spareKeys = scratch(Uint32Array, ids.length);
    this.groups = [0, ids.length, -4];
  }

  run(): void {
    while (this.groups.length > 0) this.sortNextGroup();
  }

  private sortNextGroup(): void {
    const { groups, keys } = this;
    let depth = groups.pop()!;
    const end = groups.pop()!;
    const start = groups.pop()!;
    let differing = differingBits(keys, start, end);
    while (differing === 0) {
      this.readKeys(start, end, (depth += 4));
      differing = differingBits(keys, start, end);
    }
    if (end - start <= SMALL_GROUP) this.insertionSort(start, end, depth);
    else this.split(start, end, depth, differing);
  }

  /** Entries are padded with zeros. Where all have ended, only their lengths can tell them apart. */
  private readKeys(start: number, end: number, depth: number): void {
    const { ids, keys } = this;
    const { words, offsets } = this.dictionary;
    let anyLeft = false;
    for (let i = start; i < end; i++) {
      const at = offsets[ids[i]] + depth;
      const left = offsets[ids[i] + 1] - at;
      keys[i] = left >= 4 ? words.getInt32(at) : shortWord(words, at, left) << (32 - 8 * left);
      anyLeft ||= left > 0;
    }
    if (!anyLeft) this.readLengths(start, end);
  }

  private readLengths(start: number, end: number): void {
    const { ids, keys, dictionary } = this;
    for (let i = start; i < end; i++) keys[i] = dictionary.view(ids[i]).length;
  }

  /** A counting sort by the highest bits in which the keys differ. A smaller group takes fewer bits. */
  private split(start: number, end: number, depth: number, differing: number): void {
    const { ids, keys, spareIds, spareKeys, starts, groups } = this;
    const bits = Math.min(8, 32 - Math.clz32(end - start));
    const shift = Math.max(0, 32 - Math.clz32(differing) - bits);
    const mask = (1 << bits) - 1;
    for (let digit = 0; digit <= mask; digit++) starts[digit] = 0;
    for (let i = start; i < end; i++) {
      spareIds[i] = ids[i];
      starts[((spareKeys[i] = keys[i]) >>> shift) & mask]++;
    }
    for (let digit = 0, at = start; digit <= mask; digit++) {
      const count = starts[digit];
      if (count > 1) groups.push(at, at + count, depth);
      starts[digit] = at;
      at += count;
    }
    for (let i = start; i < end; i++) {
      const to = starts[(spareKeys[i] >>> shift) & mask]++;
      ids[to] = spareIds[i];
      keys[to] = spareKeys[i];
    }
  }

  private insertionSort(start: number, end: number, depth: number): void {
    const { ids, keys, groups } = this;
    for (let i = start + 1; i < end; i++) {
      const id = ids[i];
      const key = keys[i];
      let to = i;
      for (; to > start && keys[to - 1] > key; to--) {
        ids[to] = ids[to - 1];
        keys[to] = keys[to - 1];
      }
      ids[to] = id;
      keys[to] = key;
    }
    for (let first = start, next = start + 1; next <= end; next++) {
      if (next < end && keys[next] === keys[first]) continue;
      if (next - first > 1) groups.push(first, next, depth);
      first = next;
    }
  }
}

function differingBits(keys: Uint32Array, start: number, end: number): number {
  let bits = 0;
  for (let i = start + 1; i < end; i++) bits |= keys[i] ^ keys[start];
  return bits;
}
