import { printable, quoted } from '../../../runtime/errors/printable.js';
import { Problem } from '../../../runtime/errors/problem.js';
import { isTimeOfDay, parseTime } from '../../../runtime/time/parse-time.js';
import { offsetsOf } from '../../../runtime/time/zone-abbreviations.js';
import { Zone } from '../../../runtime/time/zone.js';
import type { Shape } from '../../detect/layout.js';
import { fieldNamed } from '../field-names.js';
import { chosenColumns, switchedOff } from '../formats/chosen-columns.js';
import { type Sample, shareOf } from '../formats/format.js';
import { columnsFlag } from './advice.js';
import {
  countLikeColumns,
  falls,
  hasSingleSearches,
  isCountName,
  namedCount,
  possibleCounts,
  holdsSearches,
  ranksTimedRows,
  unknownColumns,
} from './report-columns.js';
import { cellsOf, columnType, type Table } from './table.js';
import { findTotals } from './totals.js';

/* What the values settle where the names leave it open. It is the same for CSV, JSON and logfmt. */

export interface Resolved {
  notices: string[];
  /** Why the table must not be read as it is. */
  refusal?: Problem;
}

/** Gives fields to more of the table's columns, and adds to the shape. */
export function resolveFields(table: Table, shape: Shape, sample: Sample): Resolved {
  const { settings } = sample;
  const asked = [...chosenColumns(settings).map(({ field }) => field), ...switchedOff(settings)].map((name) =>
    fieldNamed(shape.kind ?? 'search', name),
  );
  try {
    const notices = findByValues(table, shape, asked);
    findZone(table, shape, sample);
    if (shape.kind === 'access') return { notices };
    if (!table.columns.includes('keyword') && sample.kind === 'file') notices.push(...findReport(table));
    if (!table.columns.includes('keyword')) return { notices };
    notices.push(...settleCount(table, asked, sample));
    return {
      notices: table.columns.includes('count')
        ? [...notices, ...findTotals(table, shape, sample.kind === 'file')]
        : notices,
    };
  } catch (refusal) {
    if (refusal instanceof Problem) return { notices: [], refusal };
    throw refusal;
  }
}

function assign({ names, columns }: Table, column: number, field: string): string {
  columns[column] = field;
  return `The column ${quoted(names[column])} is read as the ${field}. Name another with --columns ${field}=NAME.`;
}

/** A column of times or addresses under a name that is not a usual one. Bare digits are times only if the name says so. */
function findByValues(table: Table, { kind = 'search' }: Shape, asked: string[]): string[] {
  const { names, columns, rows } = table;
  const times = cellsOf(rows, columns.indexOf('time'));
  const lacking = times.length > 0 && times.every(isTimeOfDay) ? 'date' : 'time';
  const isSpelled = (at: number): boolean =>
    /dat[eu]|time|zeit|fecha|日|时|時/i.test(names[at]) ||
    shareOf(cellsOf(rows, at), (cell) => /^\d{8,13}$/.test(cell)) < 0.2;
  const isTime = (at: number): boolean =>
    columnType(rows, at) === 'time' && isSpelled(at) && !cellsOf(rows, at).some(isTimeOfDay);
  const isAddress = (at: number): boolean =>
    columnType(rows, at) === 'address' && !/stream|server|host|dest|local|^s-/i.test(names[at]);
  const wanted = [
    [lacking, isTime],
    ['ip', isAddress],
  ] as const;
  return wanted.flatMap(([field, fits]) => {
    if ([...columns, ...asked].includes(field) || (field === 'time' && columns.includes('date'))) return [];
    const found = unknownColumns(table, kind).filter(fits);
    return found.length === 1 ? assign(table, found[0], field) : [];
  });
}

/** W3C's fields are in UTC and escaped, wherever they stand. Other times may have a zone in their name: `Time (UTC)`. */
export function findZone(
  { names, columns, rows }: Table,
  shape: Shape,
  { name, settings, kind }: Sample,
): void {
  const agents = cellsOf(rows, columns.indexOf('agent'));
  const areEscaped = (space: RegExp): boolean =>
    agents.some((agent) => space.test(agent)) && !agents.some((agent) => agent.includes(' '));
  if (shape.kind === 'access' && (areEscaped(/%20/) || names.includes('x-edge-location')))
    shape.escapes = 'cloudfront';
  else if (areEscaped(/\+\(/)) shape.escapes = 'iis';
  if (names.some((each) => /^cs.?uri.?stem$/i.test(each))) shape.zone = 'UTC';

  const written = ['time', 'date']
    .map((field) => names[columns.indexOf(field)] ?? '')
    .join(' ')
    .normalize('NFKC');
  const zone = zoneIn(written);
  if (zone) shape.zone = zone;
  if (zone || settings.logTimezone || kind !== 'file') return;
  const abbreviation = written.match(/\b[A-Z]{3,4}\b/g)?.find((word) => offsetsOf(word).length > 0);
  const stated = abbreviation ?? /\(((?!Local)[A-Z]\w+ (\w+ )?Time|[PMCE]T)\)/.exec(written)?.[1];
  const fits = (month: string): unknown =>
    parseTime(`2026-${month}-15 12:00 ${stated}`, new Zone(settings.timezone));
  if (!stated || ['01', '07'].some(fits)) return;
  const [offset] = abbreviation ? offsetsOf(abbreviation) : [];
  const example = offset
    ? `. If that is ${offset}, give --log-timezone ${offset}`
    : ': name that zone with --log-timezone.';
  throw new Problem('unreadable_input', `The times of ${name} are in ${printable(stated)}${example}`);
}

function zoneIn(name: string): string | undefined {
  const offset = /(?:UTC|GMT|\() ?([+-]\d\d?(?::?\d\d)?)/i.exec(name)?.[1];
  const place = /[A-Z][a-z]+(?:\/[A-Z]\w+)+/.exec(name)?.[0];
  const isUtc = /(?<![a-z])(utc|gmt)(?![a-z])|U(TC|tc)|GMT|\(Z\)/.test(name);
  try {
    return new Zone(offset ?? (isUtc ? 'UTC' : (place ?? ''))).name;
  } catch {
    return undefined;
  }
}

/** One column of typed text beside a count is a report, whatever language its names are in. */
function findReport(table: Table): string[] {
  const typed = unknownColumns(table).filter((at) => holdsSearches(table, at));
  const isCounted = table.columns.includes('count') || namedCount(table, true) !== undefined;
  const isRanked = possibleCounts(table).some((at) => falls(table, at));
  return typed.length === 1 && !hasSingleSearches(table) && (isCounted || isRanked)
    ? [assign(table, typed[0], 'keyword')]
    : [];
}

/** Decides which column says how often a keyword was searched for. */
function settleCount(table: Table, asked: string[], sample: Sample): string[] {
  const { names, columns } = table;
  const isSingle = hasSingleSearches(table);
  // A report's "Position" is an average rank, and its "Type" is not that of an event.
  for (const field of !isSingle && names.some(isCountName) ? ['position', 'type'] : [])
    if (columns.includes(field) && !asked.includes(field)) columns[columns.indexOf(field)] = '';
  if (asked.includes('count') || columns.includes('count')) return [];

  const named = namedCount(table, !isSingle && !asked.includes('results'));
  const possible = possibleCounts(table);
  const falling = possible.find((at) => sample.kind === 'file' && falls(table, at));
  // Impressions are the last resort, and have one name in several languages.
  const isOutranked =
    named === undefined || (/^impr/i.test(names[named]) && falling !== undefined && falling < named);
  const countLike = countLikeColumns(table);
  const rankings = countLike.filter((at) => isSingle && sample.kind === 'file' && ranksTimedRows(table, at));
  // Single searches too may be sorted by a number, such as how long each took.
  const isTimedReport = rankings.some((at) => isCountName(names[at]));
  const count = isSingle ? (isTimedReport ? named : undefined) : isOutranked ? falling : named;
  if (count !== undefined) return [assign(table, count, 'count')];
  const unused =
    named ??
    rankings[0] ??
    countLike[0] ??
    names.findIndex(
      (name, at) => isCountName(name) && columns[at] === 'results' && !asked.includes('results'),
    );
  if (unused < 0) return [];
  const flag = columnsFlag(table, [['count', unused]], sample.settings);
  const question = `If ${quoted(names[unused])} says how often each keyword was searched for, give ${flag}`;
  if (possible.length + rankings.length === 0 || sample.kind !== 'file')
    return [`Each row counts once. ${question}`];
  throw new Problem(
    'unreadable_input',
    `${sample.name} looks like a report, but no column is surely its count. ${question}\nIf each row is one search, give ${columnsFlag(table, [['count', -1]], sample.settings)}`,
  );
}
