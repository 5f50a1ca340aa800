import { firstNumbers } from '../../runtime/bytes/counting-sort.js';
import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { withCopies } from '../../runtime/bytes/heap.js';
import { kernels } from '../../runtime/bytes/kernels.js';
import { MAX_PIECE_KEYWORDS } from './piece-format.js';
import { placeCount, placeKeyOf } from './place.js';

/** One tally. */
export interface Written {
  pieces: Uint8Array[];
  total: number;
  keywords: number;
}

/** Columns of one length, in any order. A row that weighs 0 counts for nothing. */
export interface SlicedRows {
  keyword: Uint32Array;
  place: Uint16Array;
  weight: Float64Array;
  slice: Uint32Array;
}

/** Adds up the rows as a tally for each slice. `ids` are all those of `keywords`, sorted. See wasm/piece-writer.ts. */
export function writePieces(
  rows: SlicedRows,
  slices: number,
  keywords: Dictionary,
  ids: Uint32Array,
  maxKeywords = MAX_PIECE_KEYWORDS,
): Written[] {
  const sorted = withCopies(
    [rows.keyword, rows.place, rows.weight, rows.slice, ids],
    ([keyword, place, weight, slice, order]) =>
      kernels.sortRows(rows.keyword.length, keyword, place, weight, slice, slices, order, ids.length),
  );
  return withCopies([sortedPlaces()], ([placeOrder]) => {
    const writer = kernels.newPieceWriter(
      sorted,
      keywords.address,
      placeNames.address,
      placeOrder,
      maxKeywords,
    );
    try {
      return takeTallies(writer, slices);
    } finally {
      kernels.freePieceWriter(writer);
    }
  });
}

function takeTallies(writer: number, slices: number): Written[] {
  const tallies = Array.from({ length: slices }, (): Written => ({ pieces: [], total: 0, keywords: 0 }));
  for (let report = kernels.writePiece(writer); report !== 0; report = kernels.writePiece(writer)) {
    const { buffer } = kernels.memory;
    const [address, length, slice, total, keywords] = new Float64Array(buffer, report, 5);
    tallies[slice].pieces.push(new Uint8Array(buffer, address, length).slice());
    tallies[slice].total += total;
    tallies[slice].keywords += keywords;
  }
  return tallies;
}

/** By a place's id: its key and a line feed. */
const placeNames = new Dictionary(true);
let placeOrder: Uint32Array = new Uint32Array(0);

function sortedPlaces(): Uint32Array {
  if (placeOrder.length === placeCount()) return placeOrder;
  for (let id = placeOrder.length; id < placeCount(); id++) placeNames.internText(`${placeKeyOf(id)}\n`);
  return (placeOrder = placeNames.sort(firstNumbers(placeNames.size)).slice());
}
