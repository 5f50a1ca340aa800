import { firstNumbers } from '../../bytes/counting-sort.js';
import type { Dictionary } from '../../bytes/dictionary.js';
import { scratch } from '../../bytes/scratch.js';

/** Compares UTF-8 byte ranges, which is code point order. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  for (; aStart < aEnd && bStart < bEnd; aStart++, bStart++) {
    if (a[aStart] !== b[bStart]) return a[aStart] - b[bStart];
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Code point order. JavaScript's own compares UTF-16 units, which puts 𠮷 before ｡. */
export function compareKeywords(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The order of every ranking: highest count first, ties by keyword. */
export function byCount(
  a: { keyword: string; count: number },
  b: { keyword: string; count: number },
): number {
  return b.count - a.count || compareKeywords(a.keyword, b.keyword);
}

const SMALL_GROUP = 16;

/** A dictionary's ids, or just `some`, in keyword order. A radix sort: a comparison sort would dominate a batch. */
export function sortedIds(dictionary: Dictionary, some?: Uint32Array): Uint32Array {
  const { bytes, offsets } = dictionary;
  const size = some?.length ?? dictionary.size;
  const ids = some ?? firstNumbers(size);
  const spare = scratch(Uint32Array, size);
  const digits = scratch(Uint16Array, size);
  const starts = scratch(Uint32Array, 258);
  const groups = [0, size, 0];

  while (groups.length > 0) {
    const depth = groups.pop()!;
    const end = groups.pop()!;
    const start = groups.pop()!;
    if (end - start <= SMALL_GROUP) {
      insertionSort(ids, start, end, depth, bytes, offsets);
      continue;
    }
    let lowest = 256;
    let highest = 0;
    for (let i = start; i < end; i++) {
      const at = offsets[ids[i]] + depth;
      const digit = at < offsets[ids[i] + 1] ? bytes[at] + 1 : 0;
      digits[i] = digit;
      starts[digit]++;
      if (digit < lowest) lowest = digit;
      if (digit > highest) highest = digit;
    }
    for (let digit = lowest, at = start; digit <= highest; digit++) {
      const count = starts[digit];
      if (count > 1) groups.push(at, at + count, depth + 1);
      starts[digit] = at;
      at += count;
    }
    if (lowest < highest) {
      for (let i = start; i < end; i++) spare[starts[digits[i]]++] = ids[i];
      for (let i = start; i < end; i++) ids[i] = spare[i];
    }
    starts.fill(0, lowest, highest + 1);
  }
  return ids;
}

function insertionSort(
  ids: Uint32Array,
  start: number,
  end: number,
  depth: number,
  bytes: Uint8Array,
  offsets: Uint32Array,
): void {
  for (let i = start + 1; i < end; i++) {
    const id = ids[i];
    const from = offsets[id] + depth;
    const to = offsets[id + 1];
    let j = i;
    for (; j > start; j--) {
      const other = ids[j - 1];
      if (compareBytes(bytes, offsets[other] + depth, offsets[other + 1], bytes, from, to) < 0) break;
      ids[j] = other;
    }
    ids[j] = id;
  }
}
