import { didYouMean } from '../../../runtime/errors/nearest.js';
import { printable, quoted } from '../../../runtime/errors/printable.js';
import { Problem } from '../../../runtime/errors/problem.js';
import type { KindName, Shape } from '../../detect/layout.js';
import { NotALog } from '../../detect/sample.js';
import { fieldNamed, lookUpName, sameName } from '../field-names.js';
import { adviseColumns } from '../fields/advice.js';
import { isCountName } from '../fields/report-columns.js';
import { findZone, type Resolved, resolveFields } from '../fields/resolve.js';
import type { Table } from '../fields/table.js';
import { chosenColumns, isPositional } from '../formats/chosen-columns.js';
import { type Guess, type Sample, shareOf } from '../formats/format.js';
import { eventTypeReader, isAnalyticsEvent, isUbiEvent } from './events.js';
import { columnsOf, kindOfKeys, parentOf, sourcesOf } from './key-fields.js';
import { type Pairs, textOf } from './keyed-reader.js';

const MAX_COLUMNS = 200;
const MAX_KEYS = 1000;

/**
 * How a sample of JSON or logfmt records is read. `share` is how much of the sample parsed as such records,
 * whatever their keys. `numbered` gives them with a path for each item of a list.
 */
export function guessKeyed(
  records: Pairs[],
  share: number,
  sample: Sample,
  numbered = (): Pairs[] => records,
): Guess {
  const { settings } = sample;
  const chosen = isPositional(settings) ? [] : chosenColumns(settings);
  const lists = new Map(records.map(({ paths }) => [paths.join('\n'), paths]));
  const kinds = new Map<string, KindName | undefined>();
  for (const [key, paths] of lists) {
    const fields = chosen.filter(({ column }) => paths.some((path) => sameName(path, column)));
    const kind = kindOfKeys(
      paths,
      fields.map(({ field }) => field),
    );
    kinds.set(key, isAnalyticsEvent(paths) && (fields.length === 0 || !kind) ? 'search' : kind);
  }
  const found = new Set(kinds.values());
  const kindOf = ({ paths }: Pairs): KindName | undefined => kinds.get(paths.join('\n'));
  // A request log may note the words of the few requests that are searches, but a stray search decides nothing.
  const isAccess = found.has('access') && shareOf(records, (record) => kindOf(record) === 'search') < 0.05;
  const kind = isAccess ? 'access' : 'search';

  const shape: Shape = { kind };
  if (chosen.length) shape.paths = chosen.map(({ field, column }) => [column, fieldNamed(kind, field)]);
  const known = records.filter((record) => kindOf(record) === kind);
  const table = tableOf(known.length > 0 ? known : records, shape, sample);
  const { notices, refusal } = resolve(table, shape, sample);
  const hasKeyword = table.columns.includes('keyword') || known.some(({ paths }) => isUbiEvent(paths));
  const own = known.length === 0 && hasKeyword ? records : known;
  if (kind === 'search') notices.push(...settleSearches(shape, own, sample));
  const fields = (own.length > 0 ? [...lists.values()] : []).flatMap((paths) => [
    ...sourcesOf(paths, shape).keys(),
  ]);
  shape.columns = [...new Set(fields)].slice(0, MAX_COLUMNS);

  const isEvent = (record: Pairs): boolean =>
    own.includes(record) || kindOf(record) !== undefined || record.paths.includes('level');
  const confirm = (): string[] => {
    if (sample.kind === 'file' && share >= 0.4) {
      checkKeys([...new Set([...lists.values()].flat())], sample);
      if (kind === 'search' && !hasKeyword && table.names.length > 0)
        throw noKeyword(tableOf(numbered(), shape, sample), sample);
    }
    if (refusal) throw refusal;
    return notices;
  };
  return { share, usable: own.length > 0 ? share * shareOf(records, isEvent) : 0, shape, confirm };
}

function tableOf(records: Pairs[], shape: Shape, { complete }: Sample): Table {
  const names = [...new Set(records.flatMap(({ paths }) => paths))].slice(0, MAX_KEYS);
  const rows = records.map(({ paths, values }) => {
    const named = new Map(paths.map((path, index) => [path, values[index]]));
    return names.map((name) => textOf('keyword', named.get(name), {}) ?? '');
  });
  const columns = columnsOf(names, shape, rows);
  // What lies in another object than the keyword or the page says too little of the record.
  const main = names[columns.findIndex((field) => ['keyword', 'request', 'path'].includes(field))];
  const isAside = (field: string, at: number): boolean =>
    main?.startsWith(parentOf(names[at])) === false && !lookUpName(shape.kind!, field).known;
  return { names, rows, complete, columns: columns.map((field, at) => (isAside(field, at) ? '' : field)) };
}

/** Adds to the shape's paths the fields that only the values show. A stream's records are events, unless they have a report's columns. */
function resolve(table: Table, shape: Shape, sample: Sample): Resolved {
  if (
    sample.kind === 'message' &&
    (table.names.includes('keyword') || table.names.filter(isCountName).length < 2)
  ) {
    findZone(table, shape, sample);
    return { notices: [] };
  }
  const named = [...table.columns];
  const resolved = resolveFields(table, shape, sample);
  for (const [at, field] of table.columns.entries())
    if (field && field !== named[at]) (shape.paths ??= []).push([table.names[at], field]);
  return resolved;
}

function checkKeys(paths: string[], { settings }: Sample): void {
  const chosen = isPositional(settings) ? [] : chosenColumns(settings);
  const missing = chosen.find(({ column }) => !paths.some((path) => sameName(path, column)));
  if (missing) {
    throw new Problem(
      'invalid_option',
      `--columns names ${quoted(missing.column)}, which the records lack.${didYouMean(missing.column, paths)}`,
    );
  }
}

function noKeyword(table: Table, sample: Sample): Problem {
  const advice = adviseColumns(table, sample) ?? 'Name it with --columns keyword=KEY';
  return new NotALog(
    `The records of ${sample.name} have no keyword, only ${printable(table.names.slice(0, 12).join(', '))}. ${advice}`,
  );
}

/** Decides what only several records can show, and says so wherever the other reading is plausible too. */
function settleSearches(shape: Shape, records: Pairs[], { name, kind }: Sample): string[] {
  const notices: string[] = [];
  const isSearchEvent = ({ paths, values }: Pairs): boolean =>
    isUbiEvent(paths) && eventTypeReader(paths)(values) === 'search';
  const isQuery = ({ paths }: Pairs): boolean => paths.includes('query_id') && !isUbiEvent(paths);
  if (records.some((record) => isUbiEvent(record.paths))) shape.hasUbiEvents = true;
  if (records.some(isQuery)) {
    shape.hasQueryRecords = true;
    if (records.some(isSearchEvent))
      notices.push(
        `${name} has UBI's queries and its search events, so only the queries count (--columns type=-).`,
      );
  }
  const [first] = records;
  if (!first || kind === 'message') return notices;

  const sources = sourcesOf(first.paths, shape);
  const pathsOf = (field: string): string[] =>
    (sources.get(field) ?? []).map(({ index }) => first.paths[index]);
  const valuesOf = (path: string): unknown[] =>
    records.map(({ paths, values }) => values[paths.indexOf(path)]);
  const [keyword, rival] = pathsOf('keyword');
  if (
    rival &&
    valuesOf(rival).some(
      (value, index) =>
        typeof value === 'string' && value !== records[index].values[records[index].paths.indexOf(keyword)],
    )
  )
    notices.push(
      `In ${name}, ${quoted(keyword)} is read as the keyword, not ${quoted(rival)} (--columns keyword=KEY).`,
    );
  return notices;
}

/** Which key of one record fills each field. */
export function keyedSources({ paths, values }: Pairs, shape: Shape): Map<string, string> {
  const filled = [...sourcesOf(paths, shape)].flatMap(([field, sources]) => {
    const source = sources.find((each) => textOf(field, values[each.index], each) !== undefined);
    return source ? [[field, paths[source.index]] as const] : [];
  });
  return new Map(filled);
}
