import { firstNumbers } from '../../runtime/bytes/counting-sort.js';
import { scratch } from '../../runtime/bytes/scratch.js';
import { PackWriter } from '../all-time/increments.js';
import type { BoardCommit, Tally } from '../store.js';
import type { BoardRows } from './board-rows.js';
import { type SlicedRows, writePieces, type Written } from './piece-writer.js';
import { UNKNOWN_PLACE } from './place.js';
import type { Interval } from './slicer.js';
import { newTallyId } from './tally-id.js';

export interface BuildOptions {
  sliceOf(time: number): Interval;
  /** Whether to pack the additions to the all-time counts. */
  increments: boolean;
  maxPieceKeywords?: number;
}

/** The first and last times among the rows that count, or null if none does. */
export function timeSpan(rows: BoardRows): { oldest: number; newest: number } | null {
  const span = { oldest: 2 ** 32, newest: -1 };
  widen(span, rows);
  return span.newest < 0 ? null : span;
}

function widen(span: { oldest: number; newest: number }, { length, time, weight }: BoardRows): void {
  for (let row = 0; row < length; row++) {
    if (weight[row] === 0) continue;
    if (time[row] < span.oldest) span.oldest = time[row];
    if (time[row] > span.newest) span.newest = time[row];
  }
}

/** Turns a batch's rows into one tally a slice. */
export function buildTallies(
  rows: BoardRows,
  options: BuildOptions,
): Pick<BoardCommit, 'total' | 'tallies' | 'increments'> {
  const { slices, sliceOfRow } = assignSlices(rows, options.sliceOf);
  const ids = sortedIds(rows);
  const written = writeSlices(rows, ids, sliceOfRow, slices.length, options.maxPieceKeywords);
  const tallies = written.flatMap(({ pieces, total, keywords }, index): Tally[] => {
    const bytes = pieces.reduce((sum, piece) => sum + piece.length, 0);
    const info = {
      id: newTallyId(),
      ...slices[index],
      total,
      error: 0,
      keywords,
      bytes,
      pieces: pieces.length,
    };
    return total > 0 ? [{ info, pieces }] : [];
  });
  return {
    total: tallies.reduce((sum, { info }) => sum + info.total, 0),
    tallies,
    increments: options.increments
      ? new PackWriter().addEntries(rows.keywords.entries(), ids, keywordTotals(rows)).finish()
      : [],
  };
}

/** Packs all rows as one tally, whatever their times. */
export function writeRows(rows: BoardRows, maxPieceKeywords?: number): Written {
  return writeSlices(rows, sortedIds(rows), scratch(Uint32Array, rows.length), 1, maxPieceKeywords)[0];
}

const sortedIds = ({ keywords }: BoardRows): Uint32Array => keywords.sort(firstNumbers(keywords.size));

export function assignSlices(
  { length, time }: BoardRows,
  sliceOf: BuildOptions['sliceOf'],
): { slices: Interval[]; sliceOfRow: Uint32Array } {
  const slices: Interval[] = [];
  const indexByKey = new Map<string, number>();
  const indexByTime = new Map<number, number>();
  const indexOf = (moment: number): number => {
    const slice = sliceOf(moment);
    const key = `${slice.from}-${slice.to}`;
    const index = indexByKey.get(key) ?? slices.push(slice) - 1;
    indexByKey.set(key, index);
    indexByTime.set(moment, index);
    return index;
  };
  const sliceOfRow = scratch(Uint32Array, length);
  for (let row = 0; row < length;) {
    const index = indexByTime.get(time[row]) ?? indexOf(time[row]);
    row = fillWhileWithin(sliceOfRow, index, time, row, slices[index].from, slices[index].to);
  }
  return { slices, sliceOfRow };
}

/** Gives `index` to the rows from `row` on while their times lie in `[from, to)`, and answers the next row. */
function fillWhileWithin(
  indices: Uint32Array,
  index: number,
  time: Uint32Array,
  row: number,
  from: number,
  to: number,
): number {
  do indices[row++] = index;
  while (row < indices.length && time[row] >= from && time[row] < to);
  return row;
}

function writeSlices(
  rows: BoardRows,
  ids: Uint32Array,
  slice: Uint32Array,
  slices: number,
  maxPieceKeywords?: number,
): Written[] {
  const { length } = rows;
  const place = rows.place.subarray(0, length);
  // Where all rows share one slice and one place, a row for each keyword is enough, and quicker to sort.
  const columns =
    slices === 1 && hasNoPlaces(place)
      ? totalsAsRows(keywordTotals(rows))
      : { keyword: rows.keyword.subarray(0, length), place, weight: rows.weight.subarray(0, length), slice };
  return writePieces(columns, slices, rows.keywords, ids, maxPieceKeywords);
}

function hasNoPlaces(place: Uint16Array): boolean {
  for (let row = 0; row < place.length; row++) if (place[row] !== UNKNOWN_PLACE) return false;
  return true;
}

const totalsAsRows = (weight: Float64Array): SlicedRows => ({
  keyword: firstNumbers(weight.length),
  place: scratch(Uint16Array, weight.length).fill(UNKNOWN_PLACE),
  weight,
  slice: scratch(Uint32Array, weight.length),
});

function keywordTotals({ length, keyword, weight, keywords }: BoardRows): Float64Array {
  const totals = scratch(Float64Array, keywords.size);
  for (let row = 0; row < length; row++) totals[keyword[row]] += weight[row];
  return totals;
}
