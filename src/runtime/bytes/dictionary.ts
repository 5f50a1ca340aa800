import { copyRange } from './buffer.js';
import { addressOf, heapView, inHeap, withCopies, withHeap } from './heap.js';
import { kernels } from './kernels.js';
import { afterScratch } from './scratch.js';
import { viewOf } from './words.js';

/** Entry `id` is `bytes[offsets[id] .. offsets[id + 1])`. `words` is the same memory. */
export interface Entries {
  bytes: Buffer;
  words: DataView;
  offsets: Uint32Array;
}

/** A dictionary's addresses in the heap. The encoder is made when it is first needed. */
interface Parts {
  dictionary: number;
  encoder: number;
}

function free(parts: Parts): void {
  if (parts.encoder) kernels.freeEncoder(parts.encoder);
  if (parts.dictionary) kernels.freeDictionary(parts.dictionary);
  parts.dictionary = parts.encoder = 0;
}

const forgotten = new FinalizationRegistry(free);

/**
 * Numbers distinct byte strings 0, 1, 2… in order of arrival. It works on the bytes where they lie, which spares a
 * string and a Map entry for every record.
 *
 * Its memory is in the kernels' heap. One that is made inside `withScratch` ends with that. Any other ends when it is
 * garbage-collected, but the collector does not see its size: so `free` one that may be large.
 */
export class Dictionary {
  private readonly parts: Parts = { dictionary: kernels.newDictionary(), encoder: 0 };
  private pushed = 0;
  private viewed: Entries | undefined = undefined;

  /** @param lasting Whether it outlives the `withScratch` that it is made in. */
  constructor(lasting = false) {
    if (lasting || !afterScratch(() => this.free())) forgotten.register(this, this.parts);
  }

  get size(): number {
    return kernels.sizeOf(this.address);
  }

  intern(source: Uint8Array, start: number, end: number): number {
    return kernels.intern(this.address, addressOf(source, start, end), end - start);
  }

  /** Like `intern`, but the id comes later, from `takeIds`. That is quicker for many values: see wasm/encoder.ts. */
  push(source: Uint8Array, start: number, end: number): void {
    const encoder = this.parts.encoder || (this.parts.encoder = kernels.newEncoder(this.address));
    kernels.encode(encoder, addressOf(source, start, end), end - start);
    this.pushed++;
  }

  /** The ids of the values that were pushed since the last call. They hold until the next push. */
  takeIds(): Uint32Array {
    const { pushed } = this;
    this.pushed = 0;
    const address = pushed > 0 ? kernels.takeIds(this.parts.encoder) : 0;
    return new Uint32Array(kernels.memory.buffer, address, pushed);
  }

  /** The ids of `text[offsets[i] .. offsets[i + 1])`, which hold as those of `takeIds` do. */
  internAll(text: Uint8Array, offsets: Uint32Array): Uint32Array {
    const first = offsets[0];
    inHeap(text.subarray(first, offsets.at(-1)), (copy) => {
      for (let i = 1; i < offsets.length; i++) this.push(copy, offsets[i - 1] - first, offsets[i] - first);
    });
    return this.takeIds();
  }

  internText(text: string): number {
    const bytes = Buffer.from(text);
    return this.intern(bytes, 0, bytes.length);
  }

  text(id: number): string {
    return this.bytesOf(id).toString();
  }

  /** They hold until an entry is added. */
  entries(): Entries {
    if (this.viewed?.offsets.length !== this.size + 1) this.viewed = this.view();
    return this.viewed;
  }

  bytesOf(id: number): Buffer {
    const { bytes, offsets } = this.entries();
    return bytes.subarray(offsets[id], offsets[id + 1]);
  }

  /** Sorts distinct ids in place, by their entries' bytes. For UTF-8 that is code point order. */
  sort(ids: Uint32Array): Uint32Array {
    withIds(ids, ids, (address) => kernels.sortEntries(this.address, address, ids.length));
    return ids;
  }

  /** Fills `text`, which has just the room, with these entries. `ends` gets where each ends in it. */
  join(ids: Uint32Array, text: Uint8Array, ends: Uint32Array): void {
    withHeap(text.length, (joined) => {
      withIds(ids, ends, (at) => kernels.joinEntries(this.address, at, ids.length, joined.byteOffset));
      copyRange(joined, 0, text.length, text);
    });
  }

  free(): void {
    free(this.parts);
  }

  /** For a kernel that reads the dictionary. */
  get address(): number {
    if (this.parts.dictionary === 0) throw new Error('A dictionary is used after it was freed');
    return this.parts.dictionary;
  }

  private view(): Entries {
    const offsets = new Uint32Array(kernels.memory.buffer, kernels.offsetsOf(this.address), this.size + 1);
    const bytes = heapView(kernels.textOf(this.address), offsets[this.size]);
    return { bytes, words: viewOf(bytes), offsets };
  }
}

/** Has `change` work on a copy of `ids` in the heap, and puts the outcome in `result`. */
function withIds(ids: Uint32Array, result: Uint32Array, change: (address: number) => void): void {
  withCopies([ids], ([address]) => {
    change(address);
    result.set(new Uint32Array(kernels.memory.buffer, address, ids.length));
  });
}
