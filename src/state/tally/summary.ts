import { asBuffer } from '../../runtime/bytes/buffer.js';
import { withScratch } from '../../runtime/bytes/scratch.js';
import { BoardRows } from './board-rows.js';
import { compareBytes } from './keyword-order.js';
import { Piece } from './piece.js';
import { writeRows } from './tally-builder.js';

/* A summary is its magic and the length of its JSON (32 bits each), that JSON, and then an ordinary piece. */
const MAGIC = 0x31535348; // "HSS1"
const HEADER_BYTES = 8;

/** What a summary says of the keywords that it leaves out. */
interface Rest {
  /** The range of the whole piece's keywords. */
  first: string;
  last: string;
  /** The highest total of any one of them, and its highest count in each place of the summary. */
  most: number;
  mostByRun: number[];
}

export const isSummary = (bytes: Uint8Array): boolean =>
  bytes.length >= HEADER_BYTES && asBuffer(bytes).readUInt32LE(0) === MAGIC;

/**
 * A small stand-in for a piece that is costly to fetch. It has the exact counts of the common keywords. The rest are
 * added up under the empty keyword, so the totals of places are exact too. Most queries need no more.
 */
export class Summary extends Piece {
  private readonly rest: Rest;
  private readonly first: Buffer;
  private readonly last: Buffer;

  constructor(bytes: Uint8Array) {
    const end = HEADER_BYTES + asBuffer(bytes).readUInt32LE(4);
    super(bytes.subarray(end));
    this.rest = JSON.parse(asBuffer(bytes).toString('utf8', HEADER_BYTES, end)) as Rest;
    this.first = Buffer.from(this.rest.first);
    this.last = Buffer.from(this.rest.last);
  }

  /** The most that a keyword which is left out can have in the runs `first .. end`. */
  mostLeftOut({ first, end }: { first: number; end: number }): number {
    const { most, mostByRun } = this.rest;
    let sum = 0;
    for (let run = first; run < end && sum < most; run++) sum += mostByRun[run];
    return Math.min(most, sum);
  }

  /** Whether it gives the same count for this keyword as the whole piece does. */
  knows(keyword: Uint8Array, start = 0, end = keyword.length): boolean {
    const { first, last } = this;
    return (
      this.find(keyword, start, end) >= 0 ||
      compareBytes(keyword, start, end, first, 0, first.length) < 0 ||
      compareBytes(keyword, start, end, last, 0, last.length) > 0
    );
  }

  /** Whether the whole piece may have a keyword in `[from, to)`. */
  overlaps(from: Buffer, to: Buffer): boolean {
    return from.compare(this.last) <= 0 && to.compare(this.first) > 0;
  }
}

/** The summary of a piece, with the keywords whose total is above `threshold`. Null if it would save little. */
export const summarise = (piece: Piece, threshold: number): Uint8Array | null =>
  withScratch(() => writeSummary(piece, threshold));

function writeSummary(piece: Piece, threshold: number): Uint8Array | null {
  const { text, offsets, totals, runs, cellKeywords, cellCounts } = piece.columns;
  const rows = new BoardRows();
  const empty = rows.keywords.internText('');
  const ids = new Uint32Array(piece.size).fill(empty);
  let most = 0;
  for (let k = piece.firstKept; k < piece.size; k++) {
    if (totals[k] > threshold) ids[k] = rows.keywords.intern(text, offsets[k], offsets[k + 1]);
    else if (totals[k] > most) most = totals[k];
  }
  if (most === 0) return null;

  // Every place keeps at least one cell, so the summary has the same runs as the piece.
  const { firstKept } = piece;
  const mostByRun = Array.from(piece.places, (place, run) => {
    let [sum, highest] = [0, 0];
    for (let cell = runs[run]; cell < runs[run + 1]; cell++) {
      const [k, count] = [cellKeywords[cell], cellCounts[cell]];
      if (ids[k] !== empty) rows.add(ids[k], 0, place, count);
      else sum += count;
      if (ids[k] === empty && k >= firstKept && count > highest) highest = count;
    }
    rows.add(empty, 0, place, sum);
    return highest;
  });
  const { pieces } = writeRows(rows);
  if (pieces.length > 1 || pieces[0].length > piece.byteLength / 2) return null;

  const rest: Rest = {
    first: piece.keyword(firstKept),
    last: piece.keyword(piece.size - 1),
    most,
    mostByRun,
  };
  const json = Buffer.from(JSON.stringify(rest));
  return Buffer.concat([new Uint8Array(Uint32Array.of(MAGIC, json.length).buffer), json, pieces[0]]);
}
