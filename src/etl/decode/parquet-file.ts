import type { FileMetaData } from 'hyparquet' with { 'resolution-mode': 'import' };
import { printable } from '../../runtime/errors/printable.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { Zone } from '../../runtime/time/zone.js';
import type { Packed } from './containers/container.js';

/** What the archive notes in a Parquet file's footer, under `NOTE_KEY`. */
export interface ParquetNote {
  version: number;
  table: string;
  timezone: string;
}

export const NOTE_KEY = 'hotsearch';
export const NOTE_VERSION = 1;

const ROWS_AT_ONCE = 8192;

/** The library's own parsers make a Date of each time, and drop a byte-order mark that begins a value. */
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const PARSERS = {
  timestampFromMilliseconds: Number,
  stringFromBytes: (bytes: Uint8Array): string => decoder.decode(bytes),
};

/** The letters PAR1 alone could begin a line of text; the first page header's tag is a control character. */
export const isParquet = (head: Buffer): boolean => head.toString('latin1', 0, 5) === 'PAR1\x15';

/** A Parquet file of the archive as the CSV archive would hold it, read one row group at a time. */
export async function* parquetAsCsv({
  label,
  seekable,
}: Pick<Packed, 'label' | 'seekable'>): AsyncIterable<Uint8Array> {
  const { parquetMetadataAsync, parquetRead } = await import('hyparquet');
  const unreadable = (error: unknown): never => {
    throw new Problem(
      'unreadable_input',
      printable(`${label} cannot be read as Parquet: ${messageOf(error)}`),
    );
  };
  const { size, read } = await seekable();
  const file = {
    byteLength: size,
    slice: async (start: number, end = size): Promise<ArrayBuffer> =>
      new Uint8Array(await read(start, end)).buffer,
  };
  const metadata = await parquetMetadataAsync(file).catch(unreadable);
  const spell = timeSpelling(new Zone(readNote(metadata, label).timezone));
  const elements = metadata.schema.slice(1);
  const writers = elements.map(({ converted_type }) =>
    converted_type === 'TIMESTAMP_MILLIS' ? (value: unknown) => spell(Number(value)) : csvField,
  );
  yield Buffer.from(`${elements.map(({ name }) => name).join(',')}\n`);

  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const rowEnd = rowStart + Number(group.num_rows);
    let rows: unknown[][] = [];
    const onComplete = (read: unknown[][]): unknown => (rows = read);
    await parquetRead({ file, metadata, rowStart, rowEnd, parsers: PARSERS, onComplete }).catch(unreadable);
    for (let first = 0; first < rows.length; first += ROWS_AT_ONCE) {
      const lines = rows.slice(first, first + ROWS_AT_ONCE);
      yield Buffer.from(
        lines.map((row) => `${row.map((value, index) => writers[index](value)).join(',')}\n`).join(''),
      );
    }
    rowStart = rowEnd;
  }
}

function readNote(metadata: FileMetaData, label: string): ParquetNote {
  const text = metadata.key_value_metadata?.find(({ key }) => key === NOTE_KEY)?.value;
  const note = text ? (JSON.parse(text) as ParquetNote) : null;
  if (note?.version === NOTE_VERSION) return note;
  throw new Problem(
    'unreadable_input',
    note
      ? `${printable(label)} has archive format ${Number(note.version)}, but this release reads format ${NOTE_VERSION}. Upgrade Hotsearch.`
      : `${printable(label)} is a Parquet file that Hotsearch's archive did not write. Export it as CSV first.`,
  );
}

function csvField(value: unknown): string {
  const text = String(value ?? '');
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** ISO 8601 with milliseconds and offset. Neighbouring rows mostly share their second. */
function timeSpelling(zone: Zone): (time: number) => string {
  let second = NaN;
  let iso = '';
  return (time) => {
    if (Math.floor(time / 1000) !== second) iso = zone.format((second = Math.floor(time / 1000)));
    return `${iso.slice(0, 19)}.${String(time - second * 1000).padStart(3, '0')}${iso.slice(19)}`;
  };
}
