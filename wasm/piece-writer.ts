import { allocate, BLOCK } from './bytes';
import { Column, increment, replace } from './column';
import { Dictionary, joinEntries } from './dictionary';
import { SortedRows } from './sorted-rows';

// src/state/tally/piece-format.ts describes the format, and reads it.
const MAGIC: u32 = 0x4c545348;
const VERSION: u32 = 1;
const HEADER_BYTES: u32 = 32;

/** With these, a piece stays within a few megabytes. */
const MAX_TEXT_BYTES: u32 = 2 * 1024 * 1024;
const MAX_CELLS: u32 = 500_000;

/** Packs sorted rows into pieces, one at a time. */
@unmanaged
class PieceWriter {
  /** Of the last piece: its address, its length, its slice, the sum of its counts, and its keywords but the empty one. */
  readonly report: Column<f64> = Column.allocate<f64>(5);
  private piece: usize = allocate(0);
  private row: u32 = 0;
  private slice: u32 = 0;

  // The piece in hand. Its cells take the place of the rows that they sum, from `firstCell` on.
  private keywords: u32 = 0;
  private textBytes: u32 = 0;
  private firstCell: u32 = 0;
  private cells: u32 = 0;
  private readonly ids: Column<u32>;
  private readonly totals: Column<f64>;
  /** By place: its latest cell + 1, and how many cells it has. */
  private readonly latestCell: Column<u32>;
  private readonly placeCells: Column<u32>;
  private readonly usedPlaces: Column<u32>;

  constructor(
    private readonly rows: SortedRows,
    private readonly dictionary: Dictionary,
    private readonly placeNames: Dictionary,
    private readonly placeOrder: Column<u32>,
    private readonly maxKeywords: u32,
  ) {
    this.ids = Column.allocate<u32>(maxKeywords);
    this.totals = Column.allocate<f64>(maxKeywords);
    this.latestCell = Column.zeros<u32>(placeNames.size);
    this.placeCells = Column.zeros<u32>(placeNames.size);
    this.usedPlaces = Column.allocate<u32>(placeNames.size);
  }

  next(): bool {
    for (; this.slice < this.rows.slices; this.slice++) {
      this.sumRows(this.rows.ends[this.slice]);
      if (this.keywords === 0) continue;
      this.write();
      return true;
    }
    return false;
  }

  free(): void {
    this.rows.free();
    this.report.free();
    this.ids.free();
    this.totals.free();
    this.latestCell.free();
    this.placeCells.free();
    this.usedPlaces.free();
    heap.free(this.piece);
    heap.free(changetype<usize>(this));
  }

  /** Takes the rows of as many keywords as fit in a piece. */
  private sumRows(end: u32): void {
    const keyword = this.rows.keyword;
    this.keywords = this.textBytes = this.cells = 0;
    this.firstCell = this.row;
    while (this.row < end && !this.isFull()) {
      const id = keyword[this.row];
      const total = this.sumKeyword(id, end);
      if (total === 0) continue;
      this.ids[this.keywords] = id;
      this.totals[this.keywords++] = total;
      this.textBytes += this.dictionary.lengthOf(id);
    }
  }

  @inline
  private isFull(): bool {
    return this.keywords === this.maxKeywords || this.textBytes > MAX_TEXT_BYTES || this.cells > MAX_CELLS;
  }

  /** Makes a cell for each place of the keyword, and gives its total. A cell names its keyword by index. */
  @inline
  private sumKeyword(id: u32, end: u32): f64 {
    const rows = this.rows;
    const first = this.firstCell + this.cells;
    let cell = first;
    let row = this.row;
    let total: f64 = 0;
    for (; row < end && rows.keyword[row] === id; row++) {
      const place = rows.place[row];
      const weight = rows.weight[row];
      if (!(weight > 0)) continue;
      total += weight;
      const latest = this.latestCell[place];
      if (latest > first) {
        rows.weight[latest - 1] = rows.weight[latest - 1] + weight;
        continue;
      }
      rows.keyword[cell] = this.keywords;
      rows.place[cell] = place;
      rows.weight[cell] = weight;
      this.latestCell[place] = ++cell;
      increment(this.placeCells, place);
    }
    this.row = row;
    this.cells += cell - first;
    return total;
  }

  private write(): void {
    const keywords = this.keywords;
    const cells = this.cells;
    let places: u32 = 0;
    // Each name ends in a line feed, of which the last is left out.
    let placeBytes: u32 = -1;
    for (let i: u32 = 0; i < this.placeNames.size; i++) {
      const place = this.placeOrder[i];
      if (this.placeCells[place] === 0) continue;
      this.usedPlaces[places++] = place;
      placeBytes += this.placeNames.lengthOf(place);
    }
    const totalWidth = widthFor(this.totals, 0, keywords);
    const cellWidth = widthFor(this.rows.weight, this.firstCell, this.firstCell + cells);

    const offsets = HEADER_BYTES + padded(totalWidth * keywords);
    const text = offsets + padded(4 * (keywords + 1));
    const placeText = text + padded(this.textBytes);
    const runs = placeText + padded(placeBytes);
    const cellKeywords = runs + padded(4 * (places + 1));
    const cellCounts = cellKeywords + padded(2 * cells);
    const length = cellCounts + padded(cellWidth * cells);
    heap.free(this.piece);
    const piece = (this.piece = allocate(length));
    memory.fill(piece, 0, length);

    const header = changetype<Column<u32>>(piece);
    header[0] = MAGIC;
    header[1] = VERSION;
    header[2] = keywords;
    header[3] = places;
    header[4] = cells;
    header[5] = this.textBytes;
    header[6] = placeBytes;
    header[7] = totalWidth | (cellWidth << 8);

    let total: f64 = 0;
    for (let index: u32 = 0; index < keywords; index++) {
      storeCount(piece + HEADER_BYTES, index, totalWidth, this.totals[index]);
      total += this.totals[index];
    }
    memory.copy(piece + offsets + 4, changetype<usize>(this.ids), 4 * keywords);
    joinEntries(this.dictionary, changetype<Column<u32>>(piece + offsets + 4), keywords, piece + text);
    clearOverrun(piece + text + this.textBytes);
    joinEntries(this.placeNames, this.usedPlaces, places, piece + placeText);
    clearOverrun(piece + placeText + placeBytes);
    this.writeCells(
      changetype<Column<u32>>(piece + runs),
      piece + cellKeywords,
      piece + cellCounts,
      cellWidth,
    );

    this.report[0] = piece;
    this.report[1] = length;
    this.report[2] = this.slice;
    this.report[3] = total;
    this.report[4] = keywords - <u32>(this.dictionary.lengthOf(this.ids[0]) === 0);
  }

  /** Groups the cells by place. */
  private writeCells(runs: Column<u32>, cellKeywords: usize, cellCounts: usize, width: u32): void {
    const rows = this.rows;
    const next = this.placeCells;
    for (let i: u32 = 0, run: u32 = 0; i < this.placeNames.size; i++) {
      const place = this.placeOrder[i];
      if (next[place] === 0) continue;
      runs[run + 1] = runs[run] + replace(next, place, runs[run]);
      run++;
    }
    for (let cell = this.firstCell, end = cell + this.cells; cell < end; cell++) {
      const at = increment(next, rows.place[cell]);
      store<u16>(cellKeywords + 2 * at, rows.keyword[cell]);
      storeCount(cellCounts, at, width, rows.weight[cell]);
    }
    next.clear(this.placeNames.size);
  }
}

function padded(bytes: u32): u32 {
  return (bytes + 7) & ~7;
}

/** Text is copied in whole blocks, so some of another entry follows it. */
function clearOverrun(end: usize): void {
  memory.fill(end, 0, BLOCK);
}

function widthFor(counts: Column<f64>, start: u32, end: u32): u32 {
  // Positive doubles have the order of their bits, which are quicker to compare.
  let bits: u64 = 0;
  for (let i = start; i < end; i++) bits = max(bits, reinterpret<u64>(counts[i]));
  const largest = reinterpret<f64>(bits);
  return largest < 0x100 ? 1 : largest < 0x10000 ? 2 : largest < 4294967296.0 ? 4 : 8;
}

function storeCount(column: usize, index: u32, width: u32, count: f64): void {
  if (width === 1) store<u8>(column + index, <i32>count);
  else if (width === 2) store<u16>(column + 2 * index, <i32>count);
  else if (width === 4) store<u32>(column + 4 * index, <u32>count);
  else store<f64>(column + 8 * index, count);
}

/** It takes over `rows`. A place's name is the entry of its id, with a line feed; `placeOrder` has those ids in order. */
export function newPieceWriter(
  rows: SortedRows,
  dictionary: Dictionary,
  placeNames: Dictionary,
  placeOrder: Column<u32>,
  maxKeywords: u32,
): PieceWriter {
  return new PieceWriter(rows, dictionary, placeNames, placeOrder, maxKeywords);
}

/** Gives the writer's `report`, or 0 after the last piece. */
export function writePiece(writer: PieceWriter): usize {
  return writer.next() ? changetype<usize>(writer.report) : 0;
}

export function freePieceWriter(writer: PieceWriter): void {
  writer.free();
}
