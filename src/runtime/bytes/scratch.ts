export type Numbers = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

interface ArrayType<T> {
  BYTES_PER_ELEMENT: number;
  new (length: number): T;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

/** Holds the working arrays of a usual task. Pages that are never written cost nothing, but 64 MB would start a garbage collection. */
const SCRATCH_BYTES = 60 * 1024 * 1024;

let memory: ArrayBuffer | undefined;
/** Infinite outside `withScratch`, where nothing fits. */
let used = Infinity;
let cleanUps: (() => void)[] | undefined;

/**
 * An arena: the arrays that `scratch` makes during `work` lie in one block of memory, which the next call reuses, so
 * none may outlive `work`. New arrays would cost a page fault every 4 KB, and frequent full garbage collections.
 * Calls may nest. The inner one must then not grow an array of the outer.
 */
export function withScratch<T>(work: () => T): T {
  const before = { used, cleanUps };
  memory ??= new ArrayBuffer(SCRATCH_BYTES);
  if (used === Infinity) used = 0;
  cleanUps = [];
  try {
    return work();
  } finally {
    for (const cleanUp of cleanUps) cleanUp();
    ({ used, cleanUps } = before);
  }
}

/** Has `cleanUp` called when the present `withScratch` ends. False if there is none. */
export function afterScratch(cleanUp: () => void): boolean {
  cleanUps?.push(cleanUp);
  return cleanUps !== undefined;
}

/** An array of zeros. Outside `withScratch`, or when its memory is full, it is an ordinary one. */
export function scratch<T extends Numbers>(type: ArrayType<T>, length: number): T {
  const end = used + Math.ceil((length * type.BYTES_PER_ELEMENT) / 8) * 8;
  if (end > SCRATCH_BYTES) return new type(length);
  const array = new type(memory!, used, length);
  used = end;
  array.fill(0);
  return array;
}

/** A copy of `array` that lasts as long, with room for at least `length` items. */
export function grown<T extends Numbers>(array: T, length: number): T {
  const type = array.constructor as ArrayType<T>;
  const room = Math.max(length, array.length * 2);
  const larger = array.buffer === memory ? scratch(type, room) : new type(room);
  larger.set(array);
  return larger;
}
