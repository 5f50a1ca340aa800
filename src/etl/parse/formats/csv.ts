import { quoted } from '../../../runtime/errors/printable.js';
import { Problem } from '../../../runtime/errors/problem.js';
import { type EtlSettings, KIND_NAMES, type KindName, type Shape } from '../../detect/layout.js';
import { KINDS } from '../../enrich/kinds/kinds.js';
import { fieldsOfColumns, lookUpName } from '../field-names.js';
import { fault } from '../verdict.js';
import { splitCells } from './cells.js';
import { applyChosen, chosenColumns, isPositional, sameName } from './chosen-columns.js';
import { delimitedReader, looksLikeAddress, looksLikeTime, SEPARATORS } from './delimited.js';
import { type Format, type Guess, likeliest, type Sample, shareOf } from './format.js';
import { isCountName, settleCount, type Table } from './report-columns.js';
import { COMMENT, findTotals, numberIn, reportReader } from './report-rows.js';

/** A title and notes may stand above the header, but not more than this. */
const MAX_TITLE_LINES = 30;
const MAX_HEADER_LENGTH = 16_384;
const MAX_COLUMNS = 4096;
/** Notes such as `Date range,2026-03-01,2026-03-31` have a record's values, but begin with a label. */
const NOTE =
  /^"?(?:(?:report )?(?:date range|time range|period|dates?|from)|(?:统计|报告|查询)?(?:时间|日期)(?:范围|段)?|[^,;|\t]{1,40}[:：])"?[,;|\t]/i;

const NO_HEADER = fault(
  'malformed',
  'No header names the columns; send one first, or give them with --columns',
);

export const isBlankRow = (line: string): boolean => /^[\s,;|"]*$/.test(line);
const isValue = (cell: string): boolean => looksLikeTime(cell) || looksLikeAddress(cell);

function withoutEmptyEnd(cells: string[]): string[] {
  return cells.slice(0, cells.findLastIndex((cell) => cell.trim() !== '') + 1);
}

/** No header follows a record, whatever someone has searched for. */
const isRecord = (line: string): boolean =>
  !COMMENT.test(line) &&
  !NOTE.test(line) &&
  SEPARATORS.map((separator) => withoutEmptyEnd(splitCells(line, separator))).some(
    (cells) => cells.length > 2 && cells.some(isValue),
  );

function linesAboveRecords({ lines }: Sample): string[] {
  const top = lines.slice(0, MAX_TITLE_LINES);
  const first = top.findIndex((line) => line.length > MAX_HEADER_LENGTH || isRecord(line));
  return first < 0 ? top : top.slice(0, first);
}

/** The table that a header describes, if it does. */
function shapeOfHeader(names: string[], settings: EtlSettings): Shape | undefined {
  const own = KIND_NAMES.find((kind) =>
    KINDS[kind].columns.every(({ name }, index) => names[index] === name),
  );
  if (own && !settings.columns) return { kind: own, columns: fieldsOfColumns(own, names), cleaned: true };
  const named = chosenColumns(settings).filter(({ column }) => !/^\d+$/.test(column));
  if (named.length && !named.some(({ column }) => names.some((name) => sameName(name, column))))
    return undefined;
  const isHeader =
    named.length > 0 || names.some((name) => KIND_NAMES.some((kind) => lookUpName(kind, name).known));
  if (!isHeader || names.length > MAX_COLUMNS || names.some(isValue)) return undefined;
  const shape = applyChosen(names, settings);
  return shape.kind && shape;
}

function withHeader(sample: Sample, separator: string, topLines: string[]): Guess[] {
  const guesses: Guess[] = [];
  for (const [index, line] of topLines.entries()) {
    const names = withoutEmptyEnd(splitCells(line, separator));
    if (separator ? names.length < 2 : SEPARATORS.some((other) => line.includes(other))) continue;
    const shape = shapeOfHeader(names, sample.settings);
    if (!shape) continue;
    const rows = sample.lines.slice(index + 1, index + 200).filter((row) => !isBlankRow(row));
    const fitting = shareOf(rows, (row) => splitCells(row, separator).length >= Math.min(names.length, 2));
    // A lone "Keywords" above other text is more likely a title than a header.
    const hasWiderRows = SEPARATORS.some((other) => shareOf(rows, (row) => row.includes(other)) > 0.8);
    const share = separator
      ? rows.length && fitting < 0.5
        ? fitting
        : 1
      : hasWiderRows || !rows.length
        ? 0
        : 0.5;
    guesses.push({
      share,
      shape: { ...shape, separator, framing: 'quoted', headerRow: line },
      headerLines: index + 1,
    });
  }
  return guesses;
}

/** With `--columns`, a table needs no header. */
function withoutHeader({ head, settings }: Sample): Guess[] {
  const chosen = chosenColumns(settings);
  if (chosen.length === 0 || chosen.some(({ column }) => !/^\d{1,3}$/.test(column))) return [];
  const least = isPositional(settings)
    ? settings.columns!.length
    : Math.max(...chosen.map(({ column }) => +column));
  const { separator, share } = likeliest(
    [...SEPARATORS, ' '].map((each) => ({
      separator: each,
      share: shareOf(head, (line) => splitCells(line, each).length >= Math.max(least, 2)),
    })),
  );
  const single = least === 1 && (share < 0.9 || separator === ' ' || isPositional(settings));
  const widths = head.map((line) => splitCells(line, separator).length).sort((a, b) => a - b);
  const width =
    single || isPositional(settings)
      ? least
      : Math.min(Math.max(least, widths[widths.length >> 1] ?? 0), MAX_COLUMNS);
  const shape = applyChosen(Array<string>(width).fill(''), settings);
  if (!shape.kind)
    throw new Problem('invalid_option', '--columns must name the keyword, or a path with its ip or status');
  return [
    {
      share: single ? 0.9 : share * 0.9,
      shape: { ...shape, separator: single ? '' : separator, framing: 'quoted' },
    },
  ];
}

/** A column of times or addresses under a name that is not a usual one. */
function findByValues({ names, columns, rows }: Table, kind: KindName): string[] {
  const notices: string[] = [];
  const spelled = (cell: string): boolean => looksLikeTime(cell) && !/^\s*\d{8,13}\s*$/.test(cell);
  for (const [field, fits] of [
    ['time', spelled],
    ['ip', looksLikeAddress],
  ] as const) {
    if (columns.includes(field) || (field === 'time' && columns.includes('date'))) continue;
    const found = columns.flatMap((name, index) =>
      !lookUpName(kind, name).known && shareOf(rows, (row) => fits(row[index] ?? '')) > 0.8 ? [index] : [],
    );
    if (found.length !== 1) continue;
    columns[found[0]] = field;
    notices.push(`The column ${quoted(names[found[0]])} is read as the ${field} (--columns).`);
  }
  return notices;
}

/** Google Analytics puts further tables below the first, each after an empty row or a comment. */
function nextTableAt(lines: string[], { separator = '', headerRow }: Shape): number {
  return lines.findIndex((line, index) => {
    if (index === 0 || line === headerRow || COMMENT.test(line)) return false;
    if (!isBlankRow(lines[index - 1]) && !COMMENT.test(lines[index - 1])) return false;
    const cells = splitCells(line, separator);
    return cells.slice(1).some(isCountName) && !cells.some((cell) => numberIn(cell) >= 0);
  });
}

/** Settles what the header's names leave open, from the rows below it. */
function examineRows(guess: Guess, { lines, complete, settings }: Sample): Guess {
  const { headerRow = '', separator = '', kind = 'search' } = guess.shape;
  const below = lines.slice(guess.headerLines);
  const next = kind === 'search' ? nextTableAt(below, guess.shape) : -1;
  const own = (next < 0 ? below : below.slice(0, next)).filter((line) => !isBlankRow(line));
  const table: Table = {
    names: splitCells(headerRow, separator),
    columns: [...guess.shape.columns!],
    rows: own.slice(0, 100).map((line) => splitCells(line, separator)),
  };
  const shape: Shape = { ...guess.shape, columns: table.columns };
  const notices = isPositional(settings)
    ? []
    : [...(kind === 'search' ? settleCount(table, settings) : []), ...findByValues(table, kind)];
  if (kind !== 'search' || !table.columns.includes('count')) return { ...guess, shape, notices };

  if (next >= 0) {
    shape.nextHeaderRow = below[next];
    notices.push(`The second table, under ${quoted(below[next])}, is left out.`);
  }
  const totals = findTotals(own, shape, complete || next >= 0);
  return { ...guess, shape: totals.shape, notices: [...notices, ...totals.notices] };
}

/** A delimited table with a header, which the archive's files are too. */
export const csvFormat: Format = {
  name: 'csv',

  recognise(sample) {
    const known = ({ shape }: Guess): number =>
      shape.columns!.filter((name) => lookUpName(shape.kind!, name).known || isCountName(name)).length;
    const topLines = linesAboveRecords(sample);
    const headed = [...SEPARATORS, '']
      .flatMap((separator) => withHeader(sample, separator, topLines))
      .sort((a, b) => known(b) - known(a));
    const nothing: Guess = { share: 0, shape: { columns: [], separator: '', framing: 'quoted' } };
    const guess = likeliest([nothing, ...headed, ...withoutHeader(sample)]);
    return guess.shape.headerRow === undefined || guess.shape.cleaned ? guess : examineRows(guess, sample);
  },

  reader(context) {
    const { headerRow, totalsRow, nextHeaderRow, separator, columns = [], cleaned } = context.layout;
    if (columns.length === 0) return () => NO_HEADER;
    const readCells = delimitedReader(context);
    // Under the header "keyword" alone, the same word is a record.
    if (!separator || headerRow === undefined) return readCells;
    const isReport = columns.includes('keyword') && columns.includes('count') && !cleaned;
    const read = isReport ? reportReader(context, readCells) : readCells;
    const [header, totals, nextHeader] = [headerRow, totalsRow, nextHeaderRow].map((row) =>
      Buffer.from(row ?? ''),
    );
    /** The chunk in which another table has begun. */
    let otherTableIn: Buffer | undefined;
    return (bytes, start, end) => {
      if (isRow(nextHeader, bytes, start, end)) otherTableIn = bytes;
      else if (isRow(header, bytes, start, end)) otherTableIn = undefined;
      else if (otherTableIn !== bytes && !isRow(totals, bytes, start, end)) return read(bytes, start, end);
      return 'no_record';
    };
  },
};

const isRow = (row: Buffer, bytes: Buffer, start: number, end: number): boolean =>
  row.length === end - start && row[0] === bytes[start] && row.compare(bytes, start, end) === 0;
