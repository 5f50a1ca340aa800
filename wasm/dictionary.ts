import { Column } from './column';
import { allocate, areEqual, BLOCK, copy, hashOf } from './bytes';

/** The memory behind src/runtime/bytes/dictionary.ts. */
@unmanaged
export class Dictionary {
  size: u32 = 0;
  /** Entry `id` is the text from `offsets[id]` to `offsets[id + 1]`. */
  text: usize = 0;
  offsets: Column<u32> = Column.allocate<u32>(1);
  textRoom: u32 = 0;
  room: u32 = 0;
  hashes: Column<u32> = Column.allocate<u32>(0);
  /**
   * Open addressing, at most half full. The low bits of a hash choose the slot, and there hold the id + 1 beside
   * the hash's other bits. So a slot is one word, and the table of a large batch stays in the CPU's cache.
   */
  slots: Column<u32> = Column.allocate<u32>(0);

  @inline
  addressOf(id: u32): usize {
    return this.text + this.offsets[id];
  }

  @inline
  lengthOf(id: u32): u32 {
    return this.offsets[id + 1] - this.offsets[id];
  }
}

const FIRST_ROOM = 64;

export function newDictionary(): Dictionary {
  const dictionary = new Dictionary();
  dictionary.text = allocate(0);
  dictionary.offsets[0] = 0;
  makeRoom(dictionary, FIRST_ROOM);
  return dictionary;
}

export function freeDictionary(dictionary: Dictionary): void {
  heap.free(dictionary.text);
  dictionary.offsets.free();
  dictionary.hashes.free();
  dictionary.slots.free();
  heap.free(changetype<usize>(dictionary));
}

export function textOf(dictionary: Dictionary): usize {
  return dictionary.text;
}

export function offsetsOf(dictionary: Dictionary): Column<u32> {
  return dictionary.offsets;
}

export function sizeOf(dictionary: Dictionary): u32 {
  return dictionary.size;
}

export function intern(dictionary: Dictionary, at: usize, length: u32): u32 {
  return internHashed(dictionary, at, length, hashOf(at, length));
}

/** Reads the memory that looking up this hash will need, without a branch that would wait for it. */
export function touch(dictionary: Dictionary, hash: u32): u32 {
  const mask = 2 * dictionary.room - 1;
  const entry = dictionary.slots[hash & mask];
  const isLikely = (<u32>(((entry ^ hash) & ~mask) === 0)) & (<u32>(entry !== 0));
  return load<u8>(dictionary.addressOf(((entry & mask) - 1) * isLikely));
}

export function internHashed(dictionary: Dictionary, at: usize, length: u32, hash: u32): u32 {
  const slots = dictionary.slots;
  const mask = 2 * dictionary.room - 1;
  let slot = hash & mask;
  for (let entry = slots[slot]; entry !== 0; entry = slots[(slot = (slot + 1) & mask)]) {
    if ((entry ^ hash) & ~mask) continue;
    const id = (entry & mask) - 1;
    if (dictionary.lengthOf(id) === length && areEqual(dictionary.addressOf(id), at, length)) return id;
  }

  const id = dictionary.size++;
  const end = (dictionary.offsets[id + 1] = dictionary.offsets[id] + length);
  if (end > dictionary.textRoom)
    dictionary.text = heap.realloc(dictionary.text, (dictionary.textRoom = 2 * end) + BLOCK);
  copy(dictionary.addressOf(id), at, length);
  dictionary.hashes[id] = hash;
  slots[slot] = (hash & ~mask) | (id + 1);
  if (dictionary.size === dictionary.room) makeRoom(dictionary, 2 * dictionary.room);
  return id;
}

/** `room` is a power of two. */
function makeRoom(dictionary: Dictionary, room: u32): void {
  dictionary.room = room;
  dictionary.slots.free();
  dictionary.offsets = dictionary.offsets.resized(room + 1);
  const hashes = (dictionary.hashes = dictionary.hashes.resized(room));
  const slots = (dictionary.slots = Column.zeros<u32>(2 * room));
  const mask = 2 * room - 1;
  for (let id: u32 = 0; id < dictionary.size; id++) {
    let slot = hashes[id] & mask;
    while (slots[slot] !== 0) slot = (slot + 1) & mask;
    slots[slot] = (hashes[id] & ~mask) | (id + 1);
  }
}

/** Copies the entries of `ids` to `text`, one behind the other, and replaces each id by where its entry ends there. */
export function joinEntries(dictionary: Dictionary, ids: Column<u32>, count: u32, text: usize): void {
  for (let i: u32 = 0, end: u32 = 0; i < count; i++) {
    const length = dictionary.lengthOf(ids[i]);
    copy(text + end, dictionary.addressOf(ids[i]), length);
    ids[i] = end += length;
  }
}
