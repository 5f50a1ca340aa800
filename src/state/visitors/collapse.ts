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
    const end = networkEnd === at + 1 ? networkEnd : collapseNetwork(rows, order, at, networkEnd);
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
 * Leaves a row for each visitor and period from `start` on, up to `NETWORK_ROWS` of searches and as many of
 * keystrokes, and answers where they end. The lowest hashes stay, so any order of merging keeps the same visitors.
 */
function collapseNetwork(rows: BoardRows, order: Uint32Array, start: number, end: number): number {
  const { visitor, weight } = rows;
  sortNetwork(rows, order, start, end);
  let kept = start + 1;
  for (let at = kept, inGroup = 1; at < end; at++) {
    const row = order[at];
    const last = order[kept - 1];
    if (groupOf(rows, row) !== groupOf(rows, last)) inGroup = 0;
    else if (visitor[row] === visitor[last] || inGroup === NETWORK_ROWS) {
      weight[last] += weight[row];
      continue;
    }
    order[kept++] = row;
    inGroup++;
  }
  return kept;
}

const groupOf = ({ time, visitor }: BoardRows, row: number): number =>
  2 * Math.floor(time[row] / PERIOD) + (visitor[row] & KEYSTROKE);

const compareRows = (rows: BoardRows, a: number, b: number): number =>
  groupOf(rows, a) - groupOf(rows, b) || rows.visitor[a] - rows.visitor[b] || rows.time[a] - rows.time[b];

/** Most networks have a few rows, for which calling `sort` costs more than sorting them by insertion. */
function sortNetwork(rows: BoardRows, order: Uint32Array, start: number, end: number): void {
  if (end - start > 16) return void order.subarray(start, end).sort((a, b) => compareRows(rows, a, b));
  for (let at = start + 1; at < end; at++) {
    const row = order[at];
    let to = at;
    for (; to > start && compareRows(rows, order[to - 1], row) > 0; to--) order[to] = order[to - 1];
    order[to] = row;
  }
}
