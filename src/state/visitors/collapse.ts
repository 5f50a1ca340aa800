import type { BoardRows } from '../tally/board-rows.js';
import type { KeywordRun } from './sample-writer.js';
import { FLOOD_SEARCHES, KEYSTROKE, NETWORK_ROWS, NO_LIMIT, PERIOD } from './sample.js';

/** What earlier samples knew of each keyword, by its id, beyond the rows that they kept. */
export interface KeywordTotals {
  searches: Float64Array;
  limits: Uint32Array;
}

/** Where the rows from `start` on that share a key end. */
function runEnd(order: Uint32Array, keys: Uint32Array, start: number, limit: number): number {
  let end = start + 1;
  while (end < limit && keys[order[end]] === keys[order[start]]) end++;
  return end;
}

/** Joins each network's rows, which are in order of keyword and network, and gives each keyword's run of those that stay. */
export function collapse(rows: BoardRows, order: Uint32Array, known?: KeywordTotals): KeywordRun[] {
  const runs: KeywordRun[] = [];
  for (let start = 0; start < order.length;) {
    const end = runEnd(order, rows.keyword, start, order.length);
    const id = rows.keyword[order[start]];
    const run = { id, start, end, limit: known ? known.limits[id] : NO_LIMIT, searches: 0 };
    collapseRun(rows, order, run);
    if (known) run.searches = known.searches[id];
    runs.push(run);
    start = end;
  }
  return runs;
}

function collapseRun(rows: BoardRows, order: Uint32Array, run: KeywordRun): void {
  const { network, weight } = rows;
  let kept = run.start;
  for (let at = run.start; at < run.end;) {
    const networkEnd = runEnd(order, network, at, run.end);
    const end =
      networkEnd === at + 1 ? networkEnd : at + collapseNetwork(rows, order.subarray(at, networkEnd));
    for (; at < end; at++) {
      const row = order[at];
      run.searches += weight[row];
      if (network[row] <= run.limit || weight[row] >= FLOOD_SEARCHES) order[kept++] = row;
    }
    at = networkEnd;
  }
  run.end = kept;
}

/**
 * Leaves a row for each visitor and period at the front of `order`, up to `NETWORK_ROWS` of searches and as many of
 * keystrokes, and answers their number. The lowest hashes stay, so any order of merging keeps the same visitors.
 */
function collapseNetwork({ visitor, time, weight }: BoardRows, order: Uint32Array): number {
  const groupOf = (row: number): number => 2 * Math.floor(time[row] / PERIOD) + (visitor[row] & KEYSTROKE);
  order.sort((a, b) => groupOf(a) - groupOf(b) || visitor[a] - visitor[b] || time[a] - time[b]);
  let kept = 1;
  for (let i = 1, inGroup = 1; i < order.length; i++) {
    const row = order[i];
    const last = order[kept - 1];
    if (groupOf(row) !== groupOf(last)) inGroup = 0;
    else if (visitor[row] === visitor[last] || inGroup === NETWORK_ROWS) {
      weight[last] += weight[row];
      continue;
    }
    order[kept++] = row;
    inGroup++;
  }
  return kept;
}
