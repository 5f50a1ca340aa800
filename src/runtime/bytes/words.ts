// Four bytes at a time. For bytes outside the kernels' heap, that is about three times as fast as one at a time.

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

let viewed: Uint8Array = new Uint8Array(0);
let view = viewOf(viewed);

/** Nearly every call is about the chunk being parsed, so the last view is kept. */
export function wordsOf(bytes: Uint8Array): DataView {
  if (bytes !== viewed) {
    viewed = bytes;
    view = viewOf(bytes);
  }
  return view;
}

/** A small buffer is one short value, for which a DataView costs more than it saves. */
export const isViewed = (bytes: Uint8Array): boolean => bytes.length >= 2048;

// Where a length is no multiple of four, the last word of a range overlaps the one before it.

/** Copies, and tells whether any of the bytes is below `limit`, which is at most 128. */
export function copyAndFindBelow(
  source: DataView,
  at: number,
  end: number,
  target: DataView,
  to: number,
  limit: number,
): boolean {
  const last = end - 4;
  const shift = to - at;
  const limits = Math.imul(limit, 0x01010101);
  let below = 0;
  if (last < at) {
    for (; at < end; at++) {
      target.setUint8(at + shift, source.getUint8(at));
      below |= source.getUint8(at) < limit ? 0x80 : 0;
    }
  } else {
    for (; at < last; at += 4) {
      const word = source.getInt32(at, true);
      target.setInt32(at + shift, word, true);
      below |= (word - limits) & ~word;
    }
    const word = source.getInt32(last, true);
    target.setInt32(last + shift, word, true);
    below |= (word - limits) & ~word;
  }
  return (below & 0x80808080) !== 0;
}

/** Returns where the copy ends. */
export function copyBytes(source: DataView, at: number, end: number, target: DataView, to: number): number {
  const last = end - 4;
  const shift = to - at;
  if (last < at) for (; at < end; at++) target.setUint8(at + shift, source.getUint8(at));
  else {
    for (; at < last; at += 4) target.setInt32(at + shift, source.getInt32(at, true), true);
    target.setInt32(last + shift, source.getInt32(last, true), true);
  }
  return end + shift;
}
