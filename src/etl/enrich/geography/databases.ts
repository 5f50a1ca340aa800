import { readFileSync } from 'node:fs';
import { firstWhere } from '../../../runtime/bytes/binary-search.js';
import { messageOf, Problem } from '../../../runtime/errors/problem.js';
import { type Place, UNKNOWN_PLACE } from '../../../state/tally/place.js';
import { fileOfPackage } from '../../library.js';
import type { Ipv4Ranges } from './ipv4-index.js';
import { idOf, placeOfRegion, placeOfRun } from './names.js';

// The files are read here, not through their libraries, which decode a region anew at every look-up.

export type Ipv6Places = (address: Buffer) => number;

/** Many ranges share one region, so each region is named once. */
function placesByPointer(
  read: (pointer: number, length: number) => Place,
): (pointer: number, length: number) => number {
  const places = new Map<number, number>();
  return (pointer, length) => {
    if (!places.has(pointer)) places.set(pointer, idOf(read(pointer, length)));
    return places.get(pointer)!;
  };
}

/** ip2region's first format: 12-byte ranges that point to a 4-byte id and a region. */
export function bundledIpv4(): Ipv4Ranges {
  const file = readFileSync(fileOfPackage('ip2region/data/ip2region.db'));
  const base = file.readUInt32LE(0);
  const placeAt = placesByPointer((at, length) => placeOfRegion(file.toString('utf8', at + 4, at + length)));
  return {
    count: (file.readUInt32LE(4) - base) / 12 + 1,
    first: (range) => file.readUInt32LE(base + range * 12),
    last: (range) => file.readUInt32LE(base + range * 12 + 4),
    place: (range) => placeAt(file.readUIntLE(base + range * 12 + 8, 3), file[base + range * 12 + 11]),
  };
}

/** ZX's IPDB format: 11-byte entries of a 64-bit prefix and a pointer to a text, or to another pointer. */
export function bundledIpv6(): Ipv6Places {
  const file = readFileSync(fileOfPackage('ip2region/data/ipv6wry.db'));
  const count = file.readUInt32LE(8);
  const base = file.readUInt32LE(16);
  const placeAt = placesByPointer((at) => {
    while (file[at] === 1 || file[at] === 2) at = file.readUIntLE(at + 1, 3);
    return placeOfRun(file.toString('utf8', at, file.indexOf(0, at)).replace(/\s/g, ''));
  });
  return (address) => {
    const prefix = address.readBigUInt64BE(0);
    const entry = firstWhere(count, (each) => file.readBigUInt64LE(base + each * 11) > prefix) - 1;
    return entry < 0 ? UNKNOWN_PLACE : placeAt(file.readUIntLE(base + entry * 11 + 8, 3), 0);
  };
}

/** A user's .xdb file, of structure 2 or 3: ranges of two addresses, a region's length and its pointer. */
export function openXdb(path: string): { v4?: Ipv4Ranges; v6?: Ipv6Places } {
  const refuse = (reason: string): Problem =>
    new Problem('invalid_option', `Cannot use --xdb ${path}: ${reason}`);
  let file: Buffer;
  try {
    file = readFileSync(path);
  } catch (error) {
    throw refuse(messageOf(error));
  }
  const structure = file.length >= 256 ? file.readUInt16LE(0) : 0;
  if (structure !== 2 && structure !== 3)
    throw refuse('it is not an ip2region .xdb file of structure 2 or 3');
  const width = structure === 3 && file.readUInt16LE(16) === 6 ? 16 : 4;
  const size = 2 * width + 6;
  const base = file.readUInt32LE(8);
  const count = (file.readUInt32LE(12) - base) / size + 1;
  if (!Number.isInteger(count) || count < 1 || base + count * size > file.length)
    throw refuse('it is cut short or damaged');

  const placeAt = placesByPointer((at, length) => placeOfRegion(file.toString('utf8', at, at + length)));
  const offset = (range: number): number => base + range * size;
  const place = (range: number): number =>
    placeAt(file.readUInt32LE(offset(range + 1) - 4), file.readUInt16LE(offset(range + 1) - 6));
  if (width === 4) {
    const first = (range: number): number => file.readUInt32LE(offset(range));
    return { v4: { count, first, last: (range) => file.readUInt32LE(offset(range) + 4), place } };
  }
  return {
    v6(address) {
      const range = firstWhere(
        count,
        (each) => address.compare(file, offset(each) + 16, offset(each) + 32) <= 0,
      );
      const inside = range < count && address.compare(file, offset(range), offset(range) + 16) >= 0;
      return inside ? place(range) : UNKNOWN_PLACE;
    },
  };
}
