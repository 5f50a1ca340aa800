import { Zone } from '../runtime/time/zone.js';
import type { Chunk, Outcome } from './chunk.js';
import { boardsOf } from './count/catalog.js';
import { decode } from './decode/encoding.js';
import { recordsOf } from './decode/framing.js';
import { type EtlSettings, type FullLayout, isKeyed } from './detect/layout.js';
import { kindOf } from './enrich/kinds/kinds.js';
import { zoneOf } from './enrich/time.js';
import { Etl } from './etl.js';
import { lookUpName } from './parse/field-names.js';
import { splitCells } from './parse/formats/cells.js';
import { formatNamed } from './parse/formats/formats.js';
import { layoutReader } from './parse/layout-reader.js';
import { LogRecord } from './parse/record.js';
import { Unwrapper } from './unwrap/unwrapper.js';

const RECORDS_SHOWN = 5;
const REJECTS_SHOWN = 5;

/** One of our fields, with what the input calls it and its value in the first record. */
export interface InspectedField {
  field: string;
  source: string;
  value: string;
}

/** How the start of an input is read. */
export interface Inspection {
  layout: FullLayout;
  zone: string;
  boards: string[];
  fields: InspectedField[];
  /** The first records, as the archive's tables would hold them. */
  tables: { name: string; columns: string[]; rows: string[][] }[];
  outcomes: Outcome[];
  /** The arguments that give this reading without detection. */
  flags: string[];
}

/** Reads some chunks of one input, and keeps nothing. */
export function inspect(chunks: Chunk[], layout: FullLayout, settings: EtlSettings, now: number): Inspection {
  const request = { chunks, now, places: true, tables: true, boards: [], maxRejects: REJECTS_SHOWN };
  const { tables, outcomes } = new Etl(settings).parse(request);
  const [fields = [], ...later] = fieldsOf(chunks, layout, settings);
  // Naming one key would lose the records that have the field under another.
  const constant = fields.filter(({ field, source }) =>
    later.every((others) => others.every((other) => other.field !== field || other.source === source)),
  );
  return {
    layout,
    zone: new Zone(zoneOf(layout, settings)).name,
    boards: boardsOf(layout, settings),
    fields,
    tables: tables.map(({ name, columns, csv, ends }) => ({
      name,
      columns: columns.map(({ name }) => name),
      rows: [...ends.subarray(0, RECORDS_SHOWN)].map((end, row) =>
        splitCells(Buffer.from(csv.subarray(ends[row - 1] ?? 0, end - 1)).toString(), ','),
      ),
    })),
    outcomes,
    flags: flagsOf(layout, constant, settings),
  };
}

/** The fields of each line that the layout's format reads. */
function* fieldsOf(chunks: Chunk[], layout: FullLayout, settings: EtlSettings): Iterable<InspectedField[]> {
  const record = new LogRecord();
  const known = (layout.columns ?? []).filter((name) => lookUpName(kindOf(layout), name).known);
  const names = [...new Set([...known, 'keyword', 'time', 'date', 'ip'])];
  for (const name of names) record.field(name);
  const { read } = layoutReader({ record, layout, settings });
  const unwrapper = new Unwrapper(layout.envelopes ?? [], settings.maxLineBytes);
  for (const chunk of chunks) {
    const { bytes } = decode(chunk.data, layout);
    for (const records = recordsOf(bytes, layout, true); records.next();) {
      const { start, end } = records;
      const line = unwrapper.unwrap(bytes.toString('utf8', start, end));
      record.clear();
      if (start >= end || read(bytes, start, end) || typeof line !== 'string') continue;
      const sources = formatNamed(layout.format).sources?.(layout, line) ?? columnSources(layout);
      const sourceOf = (field: string, value: string): string =>
        sources.get(field) ?? (field === 'time' && value === unwrapper.time ? '(the envelope)' : '');
      yield names
        .map((field) => ({ field, value: record.field(field).text() }))
        .filter(({ field, value }) => value !== '' || sources.has(field))
        .map(({ field, value }) => ({ field, value, source: sourceOf(field, value) }));
    }
  }
}

/** A table's columns go by their header, or else by their number. */
function columnSources({ columns = [], headerRow, separator }: FullLayout): Map<string, string> {
  if (separator === undefined) return new Map();
  const header = headerRow === undefined ? [] : splitCells(headerRow, separator);
  return new Map(columns.map((field, index) => [field, header[index]?.trim() || String(index + 1)]));
}

function flagsOf(layout: FullLayout, fields: InspectedField[], settings: EtlSettings): string[] {
  const { encoding, envelopes = ['none'], logFormat, date, dateOrder, zone, off = [], cleaned } = layout;
  const format = layout.framing === 'json' ? 'json' : layout.format;
  const takesColumns = (isKeyed(layout) || format === 'csv') && !cleaned;
  // A list of flags cannot hold a comma, and a name that has one is found again as it was now.
  const named = fields.filter(({ source }) => takesColumns && /^[^,(][^,]*$/.test(source));
  const columns = [
    ...named.map(({ field, source }) => `${field}=${source}`),
    ...off.map((field) => `${field}=-`),
  ];
  return Object.entries({
    encoding: encoding === 'utf-8' ? undefined : encoding,
    envelope: envelopes.join(','),
    format,
    'log-format': logFormat,
    columns: columns.join(','),
    timezone: settings.timezone,
    'log-timezone': zone,
    'log-date': layout.namedTime ? undefined : date,
    'date-order': dateOrder,
  }).flatMap(([flag, value]) => (value ? [`--${flag}`, value] : []));
}
