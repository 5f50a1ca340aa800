import type { Dictionary } from '../../bytes/dictionary.js';
import { grown, scratch } from '../../bytes/scratch.js';
import { allocatePiece, type Columns, MAX_PIECE_KEYWORDS, widthsFor } from './piece-format.js';
import { placeKeyOf } from './place.js';

/** With these, a piece stays within a few megabytes. */
const MAX_TEXT_BYTES = 2 * 1024 * 1024;
const MAX_CELLS = 500_000;

export interface Written {
  pieces: Uint8Array[];
  total: number;
  keywords: number;
}

/** Packs counts, given in keyword order, into pieces. It can write one tally after another. */
export class PieceWriter {
  private written: Written = { pieces: [], total: 0, keywords: 0 };

  private readonly offsets: Uint32Array;
  private keywords = 0;
  private textBytes = 0;
  private ids = scratch(Uint32Array, 64);
  private totals = scratch(Float64Array, 64);

  private cells = 0;
  private cellKeywords = scratch(Uint16Array, 64);
  private cellPlaces = scratch(Uint16Array, 64);
  private cellCounts = scratch(Float64Array, 64);

  /** Every place that may come, in the order of their names. */
  private readonly places: NamedPlace[];
  /** By place: its latest cell + 1, and how many cells it has. */
  private readonly latestCell: Uint32Array;
  private readonly placeCells: Uint32Array;

  constructor(
    private readonly dictionary: Dictionary,
    highestPlace: number,
    private readonly maxKeywords = MAX_PIECE_KEYWORDS,
  ) {
    this.offsets = dictionary.entries().offsets;
    this.places = placesUpTo(highestPlace);
    this.latestCell = scratch(Uint32Array, highestPlace + 1);
    this.placeCells = scratch(Uint32Array, highestPlace + 1);
  }

  add(id: number, place: number, count: number): void {
    if (this.keywords === 0 || this.ids[this.keywords - 1] !== id) this.beginKeyword(id);
    const index = this.keywords - 1;
    this.totals[index] += count;

    const latest = this.latestCell[place];
    if (latest > 0 && this.cellKeywords[latest - 1] === index) {
      this.cellCounts[latest - 1] += count;
      return;
    }
    const cell = this.cells++;
    if (cell === this.cellCounts.length) {
      this.cellKeywords = grown(this.cellKeywords, cell + 1);
      this.cellPlaces = grown(this.cellPlaces, cell + 1);
      this.cellCounts = grown(this.cellCounts, cell + 1);
    }
    this.cellKeywords[cell] = index;
    this.cellPlaces[cell] = place;
    this.cellCounts[cell] = count;
    this.latestCell[place] = cell + 1;
    this.placeCells[place]++;
  }

  /** Ends the tally. */
  finish(): Written {
    if (this.keywords > 0) this.endPiece();
    const { written } = this;
    this.written = { pieces: [], total: 0, keywords: 0 };
    return written;
  }

  private beginKeyword(id: number): void {
    if (this.keywords === this.maxKeywords || this.textBytes > MAX_TEXT_BYTES || this.cells > MAX_CELLS)
      this.endPiece();
    const index = this.keywords++;
    if (index === this.ids.length) {
      this.ids = grown(this.ids, index + 1);
      this.totals = grown(this.totals, index + 1);
    }
    this.ids[index] = id;
    this.totals[index] = 0;
    this.textBytes += this.offsets[id + 1] - this.offsets[id];
  }

  private endPiece(): void {
    const { keywords, cells, placeCells, textBytes } = this;
    const places = this.places.filter(({ id }) => placeCells[id] > 0);
    const placeBytes = places.reduce((sum, { line }) => sum + line.length, -1);
    const widths = widthsFor(largest(this.totals, keywords), largest(this.cellCounts, cells));
    const shape = { keywords, places: places.length, cells, textBytes, placeBytes, widths };
    const { bytes, columns } = allocatePiece(shape);

    copyPlaces(places, columns.placeText);
    columns.totals.set(this.totals.subarray(0, keywords));
    this.dictionary.join(this.ids.subarray(0, keywords), columns.text, columns.offsets.subarray(1));
    places.forEach(({ id: place }, run) => {
      columns.runs[run + 1] = columns.runs[run] + placeCells[place];
      placeCells[place] = columns.runs[run];
    });
    this.written.total += this.copyCells(columns);

    this.written.pieces.push(bytes);
    this.written.keywords += keywords - (columns.offsets[1] === 0 ? 1 : 0);
    for (const { id } of places) this.latestCell[id] = placeCells[id] = 0;
    this.keywords = this.cells = this.textBytes = 0;
  }

  /** Copies the cells into the piece, grouped by place, and returns the sum of their counts. */
  private copyCells(columns: Columns): number {
    const { cells, placeCells, cellPlaces, cellKeywords, cellCounts } = this;
    let total = 0;
    for (let cell = 0; cell < cells; cell++) {
      const at = placeCells[cellPlaces[cell]]++;
      columns.cellKeywords[at] = cellKeywords[cell];
      columns.cellCounts[at] = cellCounts[cell];
      total += cellCounts[cell];
    }
    return total;
  }
}

interface NamedPlace {
  id: number;
  /** Its key and a line feed. */
  line: Buffer;
}

let sortedPlaces: NamedPlace[] = [];

/** A batch makes hundreds of small pieces, so names are sorted and encoded once for all. */
function placesUpTo(highest: number): NamedPlace[] {
  if (sortedPlaces.length <= highest) {
    sortedPlaces = Array.from({ length: highest + 1 }, (_, id) => ({
      id,
      line: Buffer.from(`${placeKeyOf(id)}\n`),
    }));
    sortedPlaces.sort((a, b) => a.line.compare(b.line));
  }
  return sortedPlaces.filter(({ id }) => id <= highest);
}

/** The last line feed is left out. */
function copyPlaces(places: NamedPlace[], text: Uint8Array): void {
  let at = 0;
  for (const { line } of places)
    for (let i = 0; i < line.length && at < text.length; i++) text[at++] = line[i];
}

export function largest(values: Float64Array | Uint16Array, length: number): number {
  let result = 0;
  for (let i = 0; i < length; i++) if (values[i] > result) result = values[i];
  return result;
}
