import { Column } from './column';
import { Dictionary } from './dictionary';

/** A key holds this many bytes of an entry, and then how many it has, so that "a" comes before "a\0". */
const KEY_BYTES: u32 = 7;
const SMALL_GROUP: u32 = 20;
const MAX_DIGIT_BITS: u32 = 11;

/**
 * Sorts distinct ids by their entries' bytes. It is a radix sort, most significant digit first, of keys that hold
 * the entries' next bytes: reading the entries themselves for each digit would miss the CPU's cache each time.
 */
export function sortEntries(dictionary: Dictionary, ids: Column<u32>, count: u32): void {
  const sorter = new Sorter(dictionary, ids, count);
  sorter.run(count);
  sorter.free();
}

@unmanaged
class Sorter {
  private readonly keys: Column<u64>;
  private readonly spareKeys: Column<u64>;
  private readonly spareIds: Column<u32>;
  private readonly buckets: Column<u32> = Column.allocate<u32>(1 << MAX_DIGIT_BITS);
  /** A stack of the groups that are still to be sorted: start, end, and the depth at which their keys begin. */
  private readonly groups: Column<u32>;
  private top: u32 = 0;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly ids: Column<u32>,
    count: u32,
  ) {
    this.keys = Column.allocate<u64>(count);
    this.spareKeys = Column.allocate<u64>(count);
    this.spareIds = Column.allocate<u32>(count);
    this.groups = Column.allocate<u32>(3 * (count / 2));
  }

  run(count: u32): void {
    this.readKeys(0, count, 0);
    while (this.top > 0) {
      const depth = this.groups[--this.top];
      const end = this.groups[--this.top];
      const start = this.groups[--this.top];
      if (end - start <= SMALL_GROUP) this.sortByInsertion(start, end, depth);
      else this.splitByDigit(start, end, depth);
    }
  }

  free(): void {
    this.keys.free();
    this.spareKeys.free();
    this.spareIds.free();
    this.buckets.free();
    this.groups.free();
    heap.free(changetype<usize>(this));
  }

  @inline
  private push(start: u32, end: u32, depth: u32): void {
    if (end - start < 2) return;
    this.groups[this.top++] = start;
    this.groups[this.top++] = end;
    this.groups[this.top++] = depth;
  }

  /** For a group whose entries are the same up to `depth`. */
  private readKeys(start: u32, end: u32, depth: u32): void {
    const dictionary = this.dictionary;
    for (let i = start; i < end; i++) {
      const id = this.ids[i];
      const length = min(dictionary.lengthOf(id) - depth, KEY_BYTES);
      const bytes = load<u64>(dictionary.addressOf(id) + depth) & (((<u64>1) << (8 * length)) - 1);
      this.keys[i] = bswap(bytes) | length;
    }
    this.push(start, end, depth);
  }

  private sortByInsertion(start: u32, end: u32, depth: u32): void {
    const keys = this.keys;
    const ids = this.ids;
    for (let i = start + 1; i < end; i++) {
      const key = keys[i];
      const id = ids[i];
      let to = i;
      for (; to > start && keys[to - 1] > key; to--) {
        keys[to] = keys[to - 1];
        ids[to] = ids[to - 1];
      }
      keys[to] = key;
      ids[to] = id;
    }
    for (let first = start, next = start + 1; first < end; first = next++) {
      while (next < end && keys[next] === keys[first]) next++;
      if (next - first > 1) this.readKeys(first, next, depth + KEY_BYTES);
    }
  }

  /** The digit begins at the first bit in which the keys differ, and has about as many values as there are keys. */
  private splitByDigit(start: u32, end: u32, depth: u32): void {
    const keys = this.keys;
    const ids = this.ids;
    const buckets = this.buckets;
    let differing: u64 = 0;
    for (let i = start; i < end; i++) differing |= keys[i] ^ keys[start];
    if (differing === 0) return this.readKeys(start, end, depth + KEY_BYTES);
    const bits = min(32 - clz(end - start), MAX_DIGIT_BITS);
    const shift = max(64 - <i32>clz(differing) - <i32>bits, 0);
    const mask: u32 = (1 << bits) - 1;

    buckets.clear(mask + 1);
    for (let i = start; i < end; i++) buckets[(<u32>(keys[i] >> shift)) & mask]++;
    for (let digit: u32 = 0, at = start; digit <= mask; digit++) {
      const size = buckets[digit];
      this.push(at, at + size, depth);
      buckets[digit] = at;
      at += size;
    }
    const spareKeys = this.spareKeys;
    const spareIds = this.spareIds;
    for (let i = start; i < end; i++) {
      const digit = (<u32>(keys[i] >> shift)) & mask;
      const to = buckets[digit];
      buckets[digit] = to + 1;
      spareKeys[to] = keys[i];
      spareIds[to] = ids[i];
    }
    for (let i = start; i < end; i++) {
      keys[i] = spareKeys[i];
      ids[i] = spareIds[i];
    }
  }
}
