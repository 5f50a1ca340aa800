import type { TallyInfo } from '../store.js';
import type { Interval, Slicer } from '../tally/slicer.js';

export interface Merge {
  inputs: TallyInfo[];
  slice: Interval;
}

const MAX_INPUTS = 128;
/** Rewriting a tally of this size costs next to nothing. */
const SMALL_BYTES = 32 * 1024;
/** A large tally is rewritten only for additions of a quarter of its size, so late records stay cheap. */
const SIZE_RATIO = 4;

export const isSmall = ({ inputs }: Merge): boolean => inputs.every(({ bytes }) => bytes <= SMALL_BYTES);

/** Which tallies to merge: those that share a slice at today's ages. Slices from `openFrom` on still fill. */
export function planMerges(tallies: TallyInfo[], slicer: Slicer, openFrom: number): Merge[] {
  const groups = new Map<string, Merge>();
  for (const tally of tallies) {
    const due = slicer.sliceOf(tally.from);
    const slice = { from: due.from, to: Math.max(due.to, tally.to) };
    const key = `${slice.from}-${slice.to}`;
    if (!groups.has(key)) groups.set(key, { inputs: [], slice });
    groups.get(key)!.inputs.push(tally);
  }
  return [...groups.values()]
    .filter(({ inputs, slice }) => slice.to <= openFrom || inputs.length >= MAX_INPUTS / 2)
    .map(({ inputs, slice }) => ({ inputs: worthMerging(inputs), slice }))
    .filter(({ inputs }) => inputs.length > 1);
}

function worthMerging(group: TallyInfo[]): TallyInfo[] {
  const smallestFirst = group.toSorted((a, b) => a.bytes - b.bytes).slice(0, MAX_INPUTS);
  let count = 0;
  let bytes = 0;
  smallestFirst.forEach((tally, index) => {
    if (tally.bytes <= Math.max(SMALL_BYTES, bytes * SIZE_RATIO)) count = index + 1;
    bytes += tally.bytes;
  });
  return smallestFirst.slice(0, count);
}
