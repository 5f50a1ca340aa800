import type { ArchiveSettings } from '../config/options/archive.js';
import { pseudonymise } from '../etl/table/pseudonymise.js';
import { decodeSegment } from '../etl/table/segment.js';
import { defineTask } from '../runtime/threads/worker-pool.js';
import { Zone } from '../runtime/time/zone.js';
import type { Segment } from '../state/store.js';
import { encodeChecksums, findRepeats } from './checksums.js';
import { type DailyRows, dailyRows, type NewRows } from './daily-rows.js';
import { covers, type Range } from './line-ranges.js';
import { encodeParquet } from './parquet/parquet-writer.js';

export interface EncodeRequest {
  segments: Segment[];
  /** Lines to leave out, because this store has archived them. */
  archived: Range[];
  /** Of the rows that other stores have archived at the same lines. A row with the same checksum is left out. */
  checksums?: Uint8Array;
  format: ArchiveSettings['archiveFormat'];
  timezone: string;
  privacyKey?: string;
}

export interface Encoded {
  /** One for each table and date that has rows. */
  files: { table: string; date: string; data: Uint8Array }[];
  /** Of the rows in the files. */
  checksums: Uint8Array;
  /** How many rows were left out because another store had archived them. */
  repeats: number;
}

async function encode(request: EncodeRequest): Promise<Encoded> {
  const { segments, archived, checksums = new Uint8Array(), format, timezone, privacyKey } = request;
  let repeats = 0;
  const parts = segments.flatMap(({ from, to, data }): NewRows[] => {
    // For records that were counted before the archive had a key. It comes before the checksums,
    // or an address could be worked out from its row's.
    const tables = decodeSegment(data).map((table) => (privacyKey ? pseudonymise(table, privacyKey) : table));
    const ranges = archived.filter((range) => range[0] < to && from < range[1]);
    return findRepeats(tables, checksums).map((repeated, index) => {
      repeats += repeated.size;
      const isArchived = (line: number): boolean =>
        (repeated.size > 0 && repeated.has(line)) || (ranges.length > 0 && covers(ranges, line, line + 1));
      return { table: tables[index], isArchived };
    });
  });

  const files: Encoded['files'] = [];
  for (const rows of dailyRows(parts, new Zone(timezone))) {
    const data = format === 'csv' ? encodeCsv(rows) : await encodeParquet(rows, timezone);
    files.push({ table: rows.table, date: rows.date, data });
  }
  const added = parts.map(({ table, isArchived }) => encodeChecksums(table, isArchived));
  return { files, checksums: Buffer.concat(added), repeats };
}

export const encodeFiles = defineTask('encodeFiles', encode, (request, lend) => ({
  ...request,
  segments: request.segments.map((segment) => ({ ...segment, data: lend(segment.data) })),
}));

function encodeCsv({ columns, runs }: DailyRows): Uint8Array {
  const header = `${columns.map(({ name }) => name).join(',')}\n`;
  return Buffer.concat([Buffer.from(header), ...runs.map(({ csv }) => csv)]);
}
