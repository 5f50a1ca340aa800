import { firstWhere } from '../../runtime/bytes/binary-search.js';
import { firstNumbers } from '../../runtime/bytes/counting-sort.js';
import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { inHeap } from '../../runtime/bytes/heap.js';
import { grown } from '../../runtime/bytes/scratch.js';
import { Pacer } from '../../runtime/threads/pacer.js';
import { IncrementReader, PackWriter } from './increments.js';

/** This many sums stay in the CPU's cache, and are sorted in a few milliseconds. */
const SUMS_A_STEP = 50_000;

/**
 * Adds up packs of increments, so that each keyword is in one. A table of all the keywords would take several times
 * their size. But a pack is sorted: so packs are read in the order of their first keywords, and the sums of all
 * keywords before the next pack's first are final.
 */
export async function coalesce(packs: Uint8Array[], sumsAStep = SUMS_A_STEP): Promise<Uint8Array[]> {
  const queue = packs
    .map((pack) => ({ pack, first: firstKeyword(pack) }))
    .sort((a, b) => a.first.compare(b.first));
  const [pacer, writer, sums] = [new Pacer(), new PackWriter(), new Sums()];
  try {
    let carried = 0;
    for (const { pack, first } of queue) {
      if (sums.size >= 2 * carried + sumsAStep) {
        // A keyword that came twice in a pack would lose a count, so packs that are out of order stay as they are.
        if (!sums.moveTo(writer, first)) return packs;
        carried = sums.size;
      }
      sums.add(pack);
      if (pacer.due) await pacer.pause();
    }
    return sums.moveTo(writer) ? writer.finish() : packs;
  } finally {
    sums.free();
  }
}

function firstKeyword(pack: Uint8Array): Buffer {
  const reader = new IncrementReader(pack);
  reader.next();
  return reader.pack.subarray(reader.start, reader.end);
}

/** A count for each keyword. */
class Sums {
  private keywords = new Dictionary(true);
  private counts = new Float64Array(1024);
  /** All keywords before this one have been moved out. */
  private floor: Buffer = Buffer.alloc(0);

  get size(): number {
    return this.keywords.size;
  }

  add(pack: Uint8Array): void {
    const added: number[] = [];
    inHeap(pack, (bytes) => {
      for (const reader = new IncrementReader(bytes); reader.next();) {
        this.keywords.push(bytes, reader.start, reader.end);
        added.push(reader.count);
      }
    });
    const ids = this.keywords.takeIds();
    if (this.size > this.counts.length) this.counts = grown(this.counts, this.size);
    addAt(this.counts, ids, added);
  }

  /** Moves out the keywords before `end`, or all, in order. False if one belongs among those of an earlier call. */
  moveTo(writer: PackWriter, end?: Buffer): boolean {
    const { keywords, counts } = this;
    const ids = keywords.sort(firstNumbers(keywords.size));
    if (ids.length > 0 && keywords.bytesOf(ids[0]).compare(this.floor) < 0) return false;
    const moved = end
      ? firstWhere(ids.length, (i) => keywords.bytesOf(ids[i]).compare(end) >= 0)
      : ids.length;
    writer.addEntries(keywords.entries(), ids.subarray(0, moved), counts);
    this.floor = end ?? this.floor;
    this.keepOnly(ids.subarray(moved));
    return true;
  }

  free(): void {
    this.keywords.free();
  }

  private keepOnly(ids: Uint32Array): void {
    const { keywords, counts } = this;
    const { bytes, offsets } = keywords.entries();
    this.keywords = new Dictionary(true);
    this.counts = new Float64Array(counts.length);
    inHeap(bytes, (text) => {
      for (const id of ids)
        this.counts[this.keywords.intern(text, offsets[id], offsets[id + 1])] = counts[id];
    });
    keywords.free();
  }
}

function addAt(sums: Float64Array, ids: Uint32Array, counts: number[]): void {
  for (let i = 0; i < ids.length; i++) sums[ids[i]] += counts[i];
}
