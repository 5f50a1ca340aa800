import { asBuffer, copyRange, NO_BYTES } from './buffer.js';
import { kernels } from './kernels.js';
import { copyBytes, isViewed, viewOf, wordsOf } from './words.js';

/*
 * The kernels see only their own memory, the heap. A caller that asks about many ranges of one buffer, such as the
 * lines of a chunk, does so through `inHeap`. Any other range is copied in each time that it is asked about.
 */

const STAGE_BYTES = 64 * 1024;
/** Up to this length, copying word by word is quicker than calling memcpy. */
const SHORT_BYTES = 256;
/** The heap can grow to 2 GiB. */
const MAX_INBOX_BYTES = 512 * 1024 * 1024;

export const heapView = (address: number, length: number): Buffer =>
  Buffer.from(kernels.memory.buffer, address, length);

const allocate = (length: number): Buffer => heapView(kernels.allocate(length), length);

const aliases = new WeakSet<ArrayBufferLike>();
/** What `inHeap` has lent. */
const current = { bytes: NO_BYTES, address: 0 };
let stage = allocate(STAGE_BYTES);
let stageWords = viewOf(stage);
let inbox: Buffer | undefined;

/** Lends `work` some memory, which holds anything at first. */
export function withHeap<T>(length: number, work: (memory: Buffer) => T): T {
  const address = kernels.allocate(length);
  try {
    return work(heapView(address, length));
  } finally {
    kernels.free(address);
  }
}

/** Lends `work` the addresses of copies of these arrays. */
export function withCopies<T>(arrays: ArrayBufferView[], work: (addresses: number[]) => T): T {
  const addresses: number[] = [];
  try {
    for (const { buffer, byteOffset, byteLength } of arrays) {
      const copy = allocate(byteLength);
      addresses.push(copy.byteOffset);
      copyRange(new Uint8Array(buffer, byteOffset, byteLength), 0, byteLength, copy);
    }
    return work(addresses);
  } finally {
    for (const address of addresses) kernels.free(address);
  }
}

/** Lends `work` the same bytes in the heap, where the kernels read them in place. If they lie elsewhere, it is a copy. */
export function inHeap<T>(bytes: Uint8Array, work: (bytes: Buffer) => T): T {
  if (aliases.has(bytes.buffer)) return withCurrent(asBuffer(bytes), work);
  return withHeap(bytes.length, (memory) => {
    copyRange(bytes, 0, bytes.length, memory);
    return withCurrent(memory, work);
  });
}

/** Replaces the memory to which another thread writes this one's input. It is in the heap, unless it is too large. */
export function newInbox(length: number): Uint8Array {
  if (inbox) kernels.free(inbox.byteOffset);
  inbox = length <= MAX_INBOX_BYTES ? allocate(length) : undefined;
  return inbox ?? new Uint8Array(new SharedArrayBuffer(length));
}

/** When the inbox comes back in a message, it has a buffer of its own, which `inHeap` would not know for the heap. */
export function recogniseInbox({ buffer }: Uint8Array): void {
  if (inbox) aliases.add(buffer);
}

function withCurrent<T>(bytes: Buffer, work: (bytes: Buffer) => T): T {
  const outer = { ...current };
  Object.assign(current, { bytes, address: bytes.byteOffset });
  try {
    return work(bytes);
  } finally {
    Object.assign(current, outer);
  }
}

/** Where the kernels find `bytes[start, end)`, until the next call. */
export function addressOf(bytes: Uint8Array, start: number, end: number): number {
  return bytes === current.bytes ? current.address + start : staged(bytes, start, end);
}

/** The first place of `byte` in `[at, end)`, else `end`. */
export function findByte(bytes: Uint8Array, byte: number, at: number, end: number): number {
  const { address } = current;
  if (bytes === current.bytes) return kernels.findByte(byte, address + at, address + end) - address;
  return findOutsideHeap(bytes, byte, at, end);
}

export function countByte(bytes: Uint8Array, byte: number): number {
  let count = 0;
  for (let start = 0; start < bytes.length; start += STAGE_BYTES) {
    const end = Math.min(start + STAGE_BYTES, bytes.length);
    const address = addressOf(bytes, start, end);
    count += kernels.countByte(byte, address, address + end - start);
  }
  return count;
}

function findOutsideHeap(bytes: Uint8Array, byte: number, at: number, end: number): number {
  if (end === bytes.length) return Math.min(bytes.indexOf(byte, at) >>> 0, end);
  while (at < end && bytes[at] !== byte) at++;
  return at;
}

function staged(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > stage.length) {
    const larger = allocate(2 * (end - start));
    kernels.free(stage.byteOffset);
    [stage, stageWords] = [larger, viewOf(larger)];
  }
  if (end - start <= SHORT_BYTES && isViewed(bytes)) copyBytes(wordsOf(bytes), start, end, stageWords, 0);
  else copyRange(bytes, start, end, stage);
  return stage.byteOffset;
}
