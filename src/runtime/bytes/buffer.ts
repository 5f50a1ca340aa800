export const NO_BYTES: Buffer = Buffer.alloc(0);

/** The same memory, with Buffer's methods. */
export const asBuffer = (bytes: Uint8Array): Buffer =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/**
 * Copies to the start of `target`. `fill` does it with memcpy, where `copy` and `set` move shared memory a word or a
 * byte at a time. For a short range, a loop is quicker than any call.
 */
export function copyRange(source: Uint8Array, start: number, end: number, target: Uint8Array): void {
  if (end - start > 128) Buffer.prototype.fill.call(target, source.subarray(start, end), 0, end - start);
  else for (let at = start; at < end; at++) target[at - start] = source[at];
}

/** A smaller buffer may be the one that Node.js shares out in slices. */
const LARGE_BYTES = Math.max(16 * 1024, 2 * Buffer.poolSize);
let nowhere: InstanceType<typeof MessageChannel>['port1'] | undefined;
const kept = new WeakSet<ArrayBufferLike>();

/** Exempts these bytes from `release`, for one who holds on to what was lent. */
export function keep(bytes: Uint8Array): Uint8Array {
  kept.add(bytes.buffer);
  return bytes;
}

/**
 * Frees at once the whole buffers that these arrays lie in, if they are large. Every view of them is then empty. Left
 * to the garbage collector, each 64 MB of such buffers would cost a collection of the whole heap.
 */
export function release(arrays: Uint8Array[]): void {
  const large = arrays
    .map(({ buffer }) => buffer as ArrayBuffer)
    .filter((each) => each.byteLength >= LARGE_BYTES && !kept.has(each));
  if (large.length === 0) return;
  // A closed port takes what is transferred to it, and drops it.
  if (!nowhere) (nowhere = new MessageChannel().port1).close();
  nowhere.postMessage(null, [...new Set(large)]);
}
