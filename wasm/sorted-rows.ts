import { Column, increment, replace } from './column';

/** A board's rows in the order that pieces hold them: by slice of time, and then by keyword. */
@unmanaged
export class SortedRows {
  readonly keyword: Column<u32>;
  readonly place: Column<u16>;
  readonly weight: Column<f64>;
  /** By slice: where its rows end. */
  readonly ends: Column<u32>;

  constructor(
    length: u32,
    readonly slices: u32,
  ) {
    this.keyword = Column.allocate<u32>(length);
    this.place = Column.allocate<u16>(length);
    this.weight = Column.allocate<f64>(length);
    this.ends = Column.zeros<u32>(slices);
  }

  free(): void {
    this.keyword.free();
    this.place.free();
    this.weight.free();
    this.ends.free();
    heap.free(changetype<usize>(this));
  }
}

/** Two counting sorts, of which the second keeps the order of the first. `ids` has every keyword, in order. */
export function sortRows(
  length: u32,
  keyword: Column<u32>,
  place: Column<u16>,
  weight: Column<f64>,
  slice: Column<u32>,
  slices: u32,
  ids: Column<u32>,
  keywords: u32,
): SortedRows {
  const order = orderByKeyword(length, keyword, ids, keywords);
  const sorted = new SortedRows(length, slices);
  const next = sorted.ends;
  for (let row: u32 = 0; row < length; row++) increment(next, slice[row]);
  for (let index: u32 = 0, start: u32 = 0; index < slices; index++) start += replace(next, index, start);
  for (let i: u32 = 0; i < length; i++) {
    const row = order[i];
    const to = increment(next, slice[row]);
    sorted.keyword[to] = keyword[row];
    sorted.place[to] = place[row];
    sorted.weight[to] = weight[row];
  }
  order.free();
  return sorted;
}

function orderByKeyword(length: u32, keyword: Column<u32>, ids: Column<u32>, keywords: u32): Column<u32> {
  const next = Column.zeros<u32>(keywords);
  for (let row: u32 = 0; row < length; row++) increment(next, keyword[row]);
  for (let rank: u32 = 0, start: u32 = 0; rank < keywords; rank++) start += replace(next, ids[rank], start);
  const order = Column.allocate<u32>(length);
  for (let row: u32 = 0; row < length; row++) order[increment(next, keyword[row])] = row;
  next.free();
  return order;
}
