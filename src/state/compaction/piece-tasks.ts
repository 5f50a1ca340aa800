import { scratch, withScratch } from '../../runtime/bytes/scratch.js';
import { defineTask } from '../../runtime/threads/worker-pool.js';
import { BoardRows } from '../tally/board-rows.js';
import type { Written } from '../tally/piece-writer.js';
import { Piece } from '../tally/piece.js';
import { placeKeyOf } from '../tally/place.js';
import { writeRows } from '../tally/tally-builder.js';

/** The keywords `from .. to` of a piece, by index. */
export interface PieceRange {
  bytes: Uint8Array;
  from: number;
  to: number;
}

interface MergeRequest {
  ranges: PieceRange[];
  maxPieceKeywords?: number;
}

/** Adds up ranges of pieces. */
function merge({ ranges, maxPieceKeywords }: MergeRequest): Written {
  const pieces = ranges.map(({ bytes }) => new Piece(bytes));
  const rows = new BoardRows();
  rows.reserve(pieces.reduce((sum, piece) => sum + piece.columns.cellCounts.length, 0));
  ranges.forEach(({ from, to }, index) => {
    const piece = pieces[index];
    const { text, offsets, cellKeywords, cellCounts } = piece.columns;
    const ids = rows.keywords.internAll(text, offsets.subarray(from, to + 1));
    piece.places.forEach((place, run) => {
      for (let cell = piece.seekCell(run, from), end = piece.seekCell(run, to); cell < end; cell++) {
        rows.add(ids[cellKeywords[cell] - from], 0, place, cellCounts[cell]);
      }
    });
  });
  return writeRows(rows, maxPieceKeywords);
}

export const mergeTask = defineTask<MergeRequest, Written>(
  'mergeTask',
  (request) => withScratch(() => merge(request)),
  (request, lend) => ({
    ...request,
    ranges: request.ranges.map((range) => ({ ...range, bytes: lend(range.bytes) })),
  }),
);

interface TrimRequest {
  bytes: Uint8Array;
  threshold: number;
  ties: number;
}

export interface Trimmed {
  kept: Written;
  /** What was dropped, by place key. */
  dropped: [string, number][];
  tiesLeft: number;
}

/** Keeps the keywords whose count is above `threshold`, and the first `ties` of those that equal it. */
function trim({ bytes, threshold, ties }: TrimRequest): Trimmed {
  const piece = new Piece(bytes);
  const { text, offsets, totals, runs, cellKeywords, cellCounts } = piece.columns;
  const rows = new BoardRows();
  const ids = scratch(Int32Array, piece.size).fill(-1);
  for (let k = piece.firstKept; k < piece.size; k++) {
    if (totals[k] < threshold || (totals[k] === threshold && ties === 0)) continue;
    if (totals[k] === threshold) ties--;
    ids[k] = rows.keywords.intern(text, offsets[k], offsets[k + 1]);
  }
  const dropped = Array.from(piece.places, (place, run): [string, number] => {
    let sum = 0;
    for (let cell = runs[run]; cell < runs[run + 1]; cell++) {
      const id = ids[cellKeywords[cell]];
      if (id < 0) sum += cellCounts[cell];
      else rows.add(id, 0, place, cellCounts[cell]);
    }
    return [placeKeyOf(place), sum];
  });
  return { kept: writeRows(rows), dropped, tiesLeft: ties };
}

export const trimTask = defineTask('trimTask', (request: TrimRequest) => withScratch(() => trim(request)));
