import { asBuffer } from '../../runtime/bytes/buffer.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Table } from '../chunk.js';

const VERSION = 1;
/** The version, then the length of the JSON that describes the tables. */
const PREFIX_BYTES = 5;

type Description = Pick<Table, 'name' | 'columns' | 'masked'> & { rows: number; csvBytes: number };

/** Packs a commit's tables for the outbox. It only copies: every accepted record passes through here. */
export function encodeSegment(tables: Table[]): Uint8Array {
  const filled = tables.filter(({ ends }) => ends.length > 0);
  const descriptions = filled.map(({ name, columns, masked, ends }): Description => {
    return { name, columns, masked, rows: ends.length, csvBytes: ends[ends.length - 1] };
  });
  const json = Buffer.from(JSON.stringify(descriptions));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.writeUInt32LE(json.length, prefix.writeUInt8(VERSION));
  const bodies = filled.flatMap(({ csv, ends, lines, times }, index) => [
    ...[ends, lines, times].map((array) => {
      return new Uint8Array(array.buffer, array.byteOffset, ends.length * array.BYTES_PER_ELEMENT);
    }),
    csv.subarray(0, descriptions[index].csvBytes),
  ]);
  return Buffer.concat([prefix, json, ...bodies]);
}

export function decodeSegment(data: Uint8Array): Table[] {
  const bytes = asBuffer(data);
  if (bytes[0] !== VERSION) {
    throw new Problem(
      'store_mismatch',
      `Records wait for the archive in format ${bytes[0]}, but this release reads format ${VERSION}. Upgrade Hotsearch.`,
    );
  }
  let at = PREFIX_BYTES;
  const take = (length: number): Buffer => bytes.subarray(at, (at += length));
  // A copy, because the numbers need not be aligned where they lie.
  const numbers = (length: number): ArrayBuffer => new Uint8Array(take(length)).buffer;
  const descriptions = JSON.parse(take(bytes.readUInt32LE(1)).toString()) as Description[];
  return descriptions.map(({ rows, csvBytes, ...described }) => ({
    ...described,
    ends: new Uint32Array(numbers(rows * 4)),
    lines: new Float64Array(numbers(rows * 8)),
    times: new Float64Array(numbers(rows * 8)),
    csv: take(csvBytes),
  }));
}
