import { asBuffer } from '../../runtime/bytes/buffer.js';
import { Problem } from '../../runtime/errors/problem.js';

/*
 * A tally is the counts of one slice of time, by keyword and place. It is stored as pieces, each with one range
 * of its keywords. A cell is the count of one keyword in one place, and a run is all the cells of one place.
 *
 * A piece is eight little-endian 32-bit words (magic, version, then the fields of `Shape`) followed by the
 * columns in the order of `Columns`, each padded to eight bytes, so that it is read where it lies.
 * wasm/piece-writer.ts writes it.
 */
const MAGIC = 0x4c545348; // "HSTL"
const VERSION = 1;
/** In place of a piece that lies in the history, the store holds this header and then JSON that says where. */
const REFERENCE_VERSION = 2;
const HEADER_WORDS = 8;

/** Cells name their keyword by a 16-bit index. */
export const MAX_PIECE_KEYWORDS = 65_536;

export type Counts = Uint8Array | Uint16Array | Uint32Array | Float64Array;

interface Shape {
  keywords: number;
  places: number;
  cells: number;
  textBytes: number;
  placeBytes: number;
  /** Bytes of one total (low byte) and of one cell's count (next byte): 1, 2, 4, or 8 for a double. */
  widths: number;
}

export interface Columns {
  /** Each keyword's count over all places. */
  totals: Counts;
  /** Keyword `k` is `text[offsets[k] .. offsets[k + 1])`, in code point order. */
  offsets: Uint32Array;
  text: Uint8Array;
  /** Place keys, sorted, joined by line feeds. Names, so that newer address data cannot renumber them. */
  placeText: Uint8Array;
  /** Place `p` has the cells `runs[p] .. runs[p + 1]`, in keyword order. */
  runs: Uint32Array;
  cellKeywords: Uint16Array;
  cellCounts: Counts;
}

interface ArrayType<T> {
  BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBuffer, offset: number, length: number): T;
}

const COUNT_TYPES: Record<number, ArrayType<Counts>> = {
  1: Uint8Array,
  2: Uint16Array,
  4: Uint32Array,
  8: Float64Array,
};

const padded = (bytes: number): number => Math.ceil(bytes / 8) * 8;

function sections(shape: Shape): [ArrayType<Counts>, number][] {
  return [
    [COUNT_TYPES[shape.widths & 0xff], shape.keywords],
    [Uint32Array, shape.keywords + 1],
    [Uint8Array, shape.textBytes],
    [Uint8Array, shape.placeBytes],
    [Uint32Array, shape.places + 1],
    [Uint16Array, shape.cells],
    [COUNT_TYPES[shape.widths >> 8], shape.cells],
  ];
}

function sizeOf(shape: Shape): number {
  return sections(shape).reduce(
    (sum, [type, length]) => sum + padded(type.BYTES_PER_ELEMENT * length),
    HEADER_WORDS * 4,
  );
}

function columnsOf(bytes: Uint8Array, shape: Shape): Columns {
  let at = bytes.byteOffset + HEADER_WORDS * 4;
  const [totals, offsets, text, placeText, runs, cellKeywords, cellCounts] = sections(shape).map(
    ([type, length]) => {
      const column = new type(bytes.buffer as ArrayBuffer, at, length);
      at += padded(column.byteLength);
      return column;
    },
  );
  return { totals, offsets, text, placeText, runs, cellKeywords, cellCounts } as Columns;
}

function versionOf(stored: Uint8Array): number | null {
  const bytes = asBuffer(stored);
  return bytes.length >= HEADER_WORDS * 4 && bytes.readUInt32LE(0) === MAGIC ? bytes.readUInt32LE(4) : null;
}

export const isPiece = (stored: Uint8Array): boolean => versionOf(stored) === VERSION;

/** A release that knows no history takes it for a newer piece, and so asks to be upgraded. */
export function encodeReference(reference: object): Uint8Array {
  const header = new Uint32Array(HEADER_WORDS);
  header.set([MAGIC, REFERENCE_VERSION]);
  return Buffer.concat([new Uint8Array(header.buffer), Buffer.from(JSON.stringify(reference))]);
}

/** Null if these bytes are the piece itself. */
export function decodeReference<Reference>(stored: Uint8Array): Reference | null {
  if (versionOf(stored) !== REFERENCE_VERSION) return null;
  return JSON.parse(asBuffer(stored).toString('utf8', HEADER_WORDS * 4)) as Reference;
}

export function readPiece(stored: Uint8Array): Columns {
  const damaged = (): Problem =>
    new Problem('store_mismatch', 'A stored tally is damaged. Restore a backup.');
  if (stored.length < HEADER_WORDS * 4) throw damaged();
  // Bytes that are part of a larger buffer are copied: typed arrays need them aligned, and a cached piece would keep
  // the whole buffer from being freed. A buffer shared with a worker thread is never freed, so it needs no copy.
  const inPlace =
    stored.length === stored.buffer.byteLength ||
    (stored.buffer instanceof SharedArrayBuffer && stored.byteOffset % 8 === 0);
  const bytes = inPlace ? stored : new Uint8Array(stored);
  const [magic, version, keywords, places, cells, textBytes, placeBytes, widths] = new Uint32Array(
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    HEADER_WORDS,
  );
  if (magic !== MAGIC) throw damaged();
  if (version > VERSION) {
    throw new Problem(
      'store_mismatch',
      `A tally has format ${version}, and this Hotsearch reads up to ${VERSION}. Upgrade it.`,
    );
  }
  const shape = { keywords, places, cells, textBytes, placeBytes, widths };
  if (sizeOf(shape) !== bytes.length) throw damaged();
  return columnsOf(bytes, shape);
}
