import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { grown } from '../../runtime/bytes/scratch.js';
import type { KeywordCount } from '../../state/store.js';
import { compareBytes } from '../../state/tally/keyword-order.js';
import type { Piece } from '../../state/tally/piece.js';
import type { Head } from './piece-head.js';

/** The keywords that may belong in a ranking: those in the head of any tally, with what is known of their counts. */
export class Candidates {
  readonly keywords = new Dictionary();
  /** By candidate: its count in the tallies where it is known. */
  sums = new Float64Array(2048);
  /** By tally: the most that it holds of a keyword that is not in its head. */
  readonly bounds: Float64Array;
  /** The candidates in the head of tally `t` are `seen[starts[t] .. ends[t])`. */
  private seen = new Uint32Array(4096);
  private readonly starts: Uint32Array;
  private readonly ends: Uint32Array;
  private length = 0;

  constructor(tallies: number) {
    this.bounds = new Float64Array(tallies);
    this.starts = new Uint32Array(tallies);
    this.ends = new Uint32Array(tallies);
  }

  /** The most that a keyword which is no candidate can have. */
  get threshold(): number {
    return this.bounds.reduce((sum, bound) => sum + bound, 0);
  }

  /** Takes the counts above `cut` from a piece's head. The pieces of a tally come one after another. */
  add(tally: number, { columns: { text, offsets } }: Piece, head: Head, cut: number): void {
    const { indices, counts, length } = head;
    const { keywords } = this;
    if (this.length + length > this.seen.length) this.seen = grown(this.seen, this.length + length);
    if (keywords.size + length > this.sums.length) this.sums = grown(this.sums, keywords.size + length);
    if (this.ends[tally] === 0) this.starts[tally] = this.length;
    // A keyword lies in one piece of a tally, so the pieces' bounds do not add up.
    let bound = Math.max(this.bounds[tally], head.bound);
    for (let i = 0; i < length; i++) {
      if (counts[i] <= cut) {
        bound = Math.max(bound, counts[i]);
        continue;
      }
      const id = keywords.intern(text, offsets[indices[i]], offsets[indices[i] + 1]);
      this.sums[id] += counts[i];
      this.seen[this.length++] = id;
    }
    this.bounds[tally] = bound;
    this.ends[tally] = this.length;
  }

  /** Notes that a keyword which is not in the tally's head may have as much as `count` there. */
  raiseBound(tally: number, count: number): void {
    this.bounds[tally] = Math.max(this.bounds[tally], count);
  }

  seenIn(tally: number): Uint32Array {
    return this.seen.subarray(this.starts[tally], this.ends[tally]);
  }

  /** The candidates that may reach `least`, and those of them whose count is not yet known in full. */
  contenders(least: number): { all: number[]; unsure: number[] } {
    const { threshold, sums } = this;
    const excluded = this.boundsWhereSeen();
    const all: number[] = [];
    for (let id = 0; id < excluded.length; id++)
      if (sums[id] + threshold - excluded[id] >= least) all.push(id);
    return { all, unsure: all.filter((id) => excluded[id] < threshold) };
  }

  /** The `n`th highest sum, by a min-heap of the highest so far. Zero if there are fewer. */
  nthSum(n: number): number {
    const { sums, keywords } = this;
    const heap = new Float64Array(Math.min(n, keywords.size + 1));
    for (let id = 0, { size } = keywords; id < size; id++)
      if (sums[id] > heap[0]) replaceLeast(heap, sums[id]);
    return heap[0];
  }

  /** Any number of keywords may tie for the last place, so only the first `n` become strings. */
  best(ids: number[], n: number): KeywordCount[] {
    const { keywords, sums } = this;
    const { bytes, offsets } = keywords.entries();
    const compare = (a: number, b: number): number =>
      sums[b] - sums[a] || compareBytes(bytes, offsets[a], offsets[a + 1], bytes, offsets[b], offsets[b + 1]);
    let kept: number[] = [];
    let last: number | undefined;
    for (const id of ids) {
      if (last !== undefined && compare(id, last) > 0) continue;
      if (kept.push(id) < 2 * n) continue;
      kept = kept.sort(compare).slice(0, n);
      last = kept.at(-1);
    }
    return kept
      .sort(compare)
      .slice(0, n)
      .map((id) => ({ keyword: keywords.text(id), count: sums[id] }));
  }

  private boundsWhereSeen(): Float64Array {
    const { bounds, seen, starts, ends } = this;
    const sums = new Float64Array(this.keywords.size);
    for (let tally = 0; tally < bounds.length; tally++) {
      if (bounds[tally] === 0) continue;
      for (let at = starts[tally]; at < ends[tally]; at++) sums[seen[at]] += bounds[tally];
    }
    return sums;
  }
}

function replaceLeast(heap: Float64Array, value: number): void {
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && heap[child + 1] < heap[child]) child++;
    if (heap[child] >= value) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
}
