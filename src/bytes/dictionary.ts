import { arrayLike, grown, scratch } from './scratch.js';
import { compareWords, copyBytes, isViewed, shortWord, viewOf, wordsOf } from './words.js';

/** Seeded for each process, so that nobody can prepare keywords that all collide. */
const SEED = (Math.random() * 2 ** 32) | 0;

/**
 * Numbers distinct byte strings 0, 1, 2… in order of arrival. It works on the bytes where they lie,
 * which spares a string and a Map entry for every record.
 */
export class Dictionary {
  size = 0;
  /** Entry `id` is `bytes[offsets[id] .. offsets[id + 1])`. `words` is the same memory. */
  bytes: Uint8Array;
  words: DataView;
  offsets: Uint32Array;
  private hashes: Int32Array;
  /**
   * Open addressing, at most half full. The low bits of a hash choose the slot, and there hold the id + 1 beside
   * the hash's other bits. So a slot is one word, and the table of a large batch stays in the CPU's cache.
   */
  private slots: Int32Array;

  /**
   * @param room How many entries it holds before it first grows: a power of two.
   * @param allocate Makes its first arrays. Later ones last as long as those.
   */
  constructor(room = 64, allocate = scratch) {
    this.bytes = allocate(Uint8Array, 16 * room);
    this.words = viewOf(this.bytes);
    this.offsets = allocate(Uint32Array, room + 1);
    this.hashes = allocate(Int32Array, room);
    this.slots = allocate(Int32Array, 2 * room);
  }

  intern(source: Uint8Array, start: number, end: number): number {
    if (isViewed(source)) return this.internWords(wordsOf(source), start, end);
    const tail = this.reserve(end - start);
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[tail + at - start] = source[at];
    return this.internWords(this.words, tail, tail + end - start);
  }

  internText(text: string): number {
    const bytes = Buffer.from(text);
    return this.intern(bytes, 0, bytes.length);
  }

  view(id: number): Buffer {
    const { bytes, offsets } = this;
    return Buffer.from(bytes.buffer, bytes.byteOffset + offsets[id], offsets[id + 1] - offsets[id]);
  }

  text(id: number): string {
    return this.view(id).toString();
  }

  private internWords(source: DataView, start: number, end: number): number {
    const { slots, offsets } = this;
    const hash = hashOf(source, start, end);
    const mask = slots.length - 1;
    let slot = hash & mask;
    for (let entry = slots[slot]; entry !== 0; entry = slots[(slot = (slot + 1) & mask)]) {
      if (((entry ^ hash) & ~mask) !== 0) continue;
      const id = (entry & mask) - 1;
      const length = offsets[id + 1] - offsets[id];
      if (length === end - start && compareWords(this.words, offsets[id], source, start, length) === 0)
        return id;
    }
    return this.add(source, start, end, hash, slot);
  }

  private add(source: DataView, start: number, end: number, hash: number, slot: number): number {
    const tail = this.reserve(end - start);
    const id = this.size++;
    this.offsets[id + 1] = copyBytes(source, start, end, this.words, tail);
    this.hashes[id] = hash;
    this.slots[slot] = (hash & -this.slots.length) | (id + 1);
    if (this.size === this.hashes.length) this.grow();
    return id;
  }

  /** Makes room for one more entry, and answers where it would begin. */
  private reserve(length: number): number {
    const tail = this.offsets[this.size];
    if (tail + length > this.bytes.length) {
      this.bytes = grown(this.bytes, tail + length);
      this.words = viewOf(this.bytes);
    }
    return tail;
  }

  private grow(): void {
    this.hashes = grown(this.hashes, 0);
    this.offsets = grown(this.offsets, 0);
    this.slots = arrayLike(this.slots, 2 * this.hashes.length);
    fillSlots(this.slots, this.hashes, this.size);
  }
}

function fillSlots(slots: Int32Array, hashes: Int32Array, size: number): void {
  const mask = slots.length - 1;
  for (let id = 0; id < size; id++) {
    let slot = hashes[id] & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = (hashes[id] & ~mask) | (id + 1);
  }
}

/** Two words a step, in two chains that the CPU works on side by side. */
function hashOf(words: DataView, start: number, end: number): number {
  let first = SEED ^ (end - start);
  let second = ~SEED;
  for (let at = start; at + 8 < end; at += 8) {
    first = mix(first ^ words.getInt32(at, true));
    second = mix(second ^ words.getInt32(at + 4, true));
  }
  if (end - start < 4) return mix(mix(first ^ shortWord(words, start, end - start)));
  first = mix(first ^ words.getInt32(Math.max(start, end - 8), true));
  return mix(first + Math.imul(mix(second ^ words.getInt32(end - 4, true)), 0x85ebca6b));
}

function mix(word: number): number {
  const product = Math.imul(word, 0x9e3779b1);
  return product ^ (product >>> 15);
}
