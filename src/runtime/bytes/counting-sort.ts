import { scratch, withScratch } from './scratch.js';

// Each loop has a function of its own: V8 discards and recompiles one in which new code follows a hot loop.

/** Sorts rows, stably, by `keys[row]`, which is below `size`. The rows of key `k` then end at `ends[k]`. */
export function sortByKey(
  rows: Uint32Array,
  keys: Uint32Array,
  size: number,
): { sorted: Uint32Array; ends: Uint32Array } {
  const [sorted, ends] = [scratch(Uint32Array, rows.length), scratch(Uint32Array, size)];
  withScratch(() => sortByDigit(rows, digitsOf(rows, keys, 0, -1), ends, sorted));
  return { sorted, ends };
}

/** The same in place, for keys of all 32 bits. */
export function sortByWord(rows: Uint32Array, keys: Uint32Array): void {
  const bits = rows.length < 2 ** 14 ? 8 : 16;
  for (let shift = 0; shift < 32; shift += bits) {
    withScratch(() => {
      const sorted = scratch(Uint32Array, rows.length);
      sortByDigit(
        rows,
        digitsOf(rows, keys, shift, (1 << bits) - 1),
        scratch(Uint32Array, 1 << bits),
        sorted,
      );
      rows.set(sorted);
    });
  }
}

/** `values[index]` for each of `indices`. */
export const gather = (values: Uint32Array, indices: Uint32Array): Uint32Array =>
  digitsOf(indices, values, 0, -1);

/** For each of `size` ids, its place in `ids` counted from 1; or 0. */
export function ranksOf(ids: Uint32Array, size: number): Uint32Array {
  const ranks = scratch(Uint32Array, size);
  for (let rank = 0; rank < ids.length; rank++) ranks[ids[rank]] = rank + 1;
  return ranks;
}

export function firstNumbers(count: number): Uint32Array {
  const numbers = scratch(Uint32Array, count);
  for (let i = 0; i < count; i++) numbers[i] = i;
  return numbers;
}

function digitsOf(rows: Uint32Array, keys: Uint32Array, shift: number, mask: number): Uint32Array {
  const digits = scratch(Uint32Array, rows.length);
  for (let i = 0; i < rows.length; i++) digits[i] = (keys[rows[i]] >> shift) & mask;
  return digits;
}

function sortByDigit(rows: Uint32Array, digits: Uint32Array, next: Uint32Array, sorted: Uint32Array): void {
  countDigits(digits, next);
  toStarts(next);
  scatter(rows, digits, next, sorted);
}

function countDigits(digits: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < digits.length; i++) counts[digits[i]]++;
}

function toStarts(counts: Uint32Array): void {
  for (let digit = 0, start = 0; digit < counts.length; digit++) {
    const count = counts[digit];
    counts[digit] = start;
    start += count;
  }
}

function scatter(rows: Uint32Array, digits: Uint32Array, next: Uint32Array, sorted: Uint32Array): void {
  for (let i = 0; i < rows.length; i++) sorted[next[digits[i]]++] = rows[i];
}
