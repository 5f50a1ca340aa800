import { BLOCK, copy, firstBits } from './bytes';

const LF: u8 = 10;
const CR: u8 = 13;

let at: usize = 0;

/**
 * Writes the values of a Kafka batch's records as lines, and gives their length. It takes only the usual batch, in
 * which no offset is missing and each record is one line without headers. For any other it gives -1, and
 * src/ingest/kafka/message-joiner.ts goes through it. `lines` has as much room as the records take. `deltas` gets,
 * wherever the timestamp changes, the record's index (i32) and its delta (f64); and then the index -1.
 */
export function joinValues(records: usize, end: usize, count: i32, lines: usize, deltas: usize): i32 {
  let lastDelta: i64 = 0;
  let to = lines;
  at = records;
  for (let index = 0; index < count; index++) {
    const length = <u32>varint(end);
    if (at >= end || length > <u32>(end - at)) return -1;
    const next = at + length;
    at++; // attributes
    const delta = varlong(next);
    if (index === 0 || delta !== lastDelta) {
      store<i32>(deltas, index);
      store<f64>(deltas + 4, <f64>delta);
      deltas += 12;
      lastDelta = delta;
    }
    if (varint(next) !== index) return -1;
    const keyLength = <u32>max(varint(next), 0);
    if (keyLength > length) return -1;
    at += keyLength;
    let size = <u32>varint(next);
    if (size > length || at + size + 1 !== next || load<u8>(next - 1) !== 0) return -1;
    if (size > 0 && load<u8>(at + size - 1) === LF) size--;
    if (size > 0 && load<u8>(at + size - 1) === CR) size--;
    if (breaksLine(at, size)) return -1;
    copy(to, at, size);
    store<u8>(to + size, LF);
    to += size + 1;
    at = next;
  }
  store<i32>(deltas, -1);
  return <i32>(to - lines);
}

/** Zigzag. Past `end` it gives -1. */
function varint(end: usize): i32 {
  let value: u32 = 0;
  for (let shift = 0; at < end; shift += 7) {
    const byte = <u32>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return (value >>> 1) ^ -(value & 1);
  }
  return -1;
}

/** A timestamp's delta of over 24 days does not fit in 32 bits. */
function varlong(end: usize): i64 {
  let value: u64 = 0;
  for (let shift: u64 = 0; at < end; shift += 7) {
    const byte = <u64>load<u8>(at++);
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return (value >>> 1) ^ -(value & 1);
}

/** Whether the bytes hold a line end, or a NUL as UTF-16 does. */
function breaksLine(start: usize, length: u32): bool {
  for (let done: u32 = 0; done < length; done += BLOCK) {
    const block = v128.load(start + done);
    const lineEnds = v128.or(i8x16.eq(block, i8x16.splat(LF)), i8x16.eq(block, i8x16.splat(CR)));
    if (i8x16.bitmask(v128.or(lineEnds, i8x16.eq(block, i8x16.splat(0)))) & firstBits(length - done))
      return true;
  }
  return false;
}
