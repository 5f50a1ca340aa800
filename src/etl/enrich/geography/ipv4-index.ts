import { firstWhere } from '../../../runtime/bytes/binary-search.js';
import { grown } from '../../../runtime/bytes/scratch.js';
import { UNKNOWN_PLACE } from '../../../state/tally/place.js';

/** Address ranges in ascending order, as a database file holds them. */
export interface Ipv4Ranges {
  count: number;
  first(range: number): number;
  last(range: number): number;
  place(range: number): number;
}

/**
 * Places of IPv4 addresses in one flat array. Each block of 65,536 addresses is copied in when it is first
 * asked about, with neighbours of one place merged: so there is nothing to build at the start, and a
 * look-up searches a few entries that lie together.
 */
export class Ipv4Index {
  /** For each block, where its entries begin and end. */
  private readonly blocks = new Uint32Array(2 * 65_536);
  /** Pairs of an address's low half and the place from there on. */
  private entries = new Uint16Array(4096);
  private length = 0;

  constructor(private readonly ranges: Ipv4Ranges) {}

  placeOf(address: number): number {
    const block = address >>> 16;
    if (this.blocks[2 * block + 1] === 0) this.load(block);
    const { entries } = this;
    const wanted = address & 0xffff;
    let low = this.blocks[2 * block];
    // A binary search without a branch, which the CPU would guess wrong half of the time.
    for (let size = this.blocks[2 * block + 1] - low; size > 1; size -= size >> 1)
      low += (size >> 1) & ~((wanted - entries[2 * (low + (size >> 1))]) >> 31);
    return entries[2 * low + 1];
  }

  private load(block: number): void {
    const { ranges } = this;
    const base = block * 65_536;
    const begin = this.length;
    const append = (address: number, place: number): void => {
      if (this.length > begin && this.entries[2 * this.length - 1] === place) return;
      if (2 * this.length === this.entries.length) this.entries = grown(this.entries, 0);
      this.entries[2 * this.length] = address - base;
      this.entries[2 * this.length++ + 1] = place;
    };
    let next = base;
    let range = firstWhere(ranges.count, (each) => ranges.last(each) >= base);
    for (; range < ranges.count && ranges.first(range) <= base + 0xffff; range++) {
      if (ranges.first(range) > next) append(next, UNKNOWN_PLACE);
      append(Math.max(ranges.first(range), base), ranges.place(range));
      next = ranges.last(range) + 1;
    }
    if (next <= base + 0xffff) append(next, UNKNOWN_PLACE);
    this.blocks.set([begin, this.length], 2 * block);
  }
}
