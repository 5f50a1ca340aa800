import type { KindName } from '../../detect/layout.js';
import { fieldNamed, lookUpName, squashed } from '../field-names.js';
import { shareOf } from '../formats/format.js';
import { fallingRun, isRanking, numberIn } from './report-rows.js';
import { cellsOf, columnType, type Table } from './table.js';

/* A report, as analytics and ad tools export it, has a row for each keyword and several columns of numbers. */

/** The names of a report's count, from the nearest to a number of searches to the furthest. */
const METRICS = [
  'hits, total unique searches, unique searches, search volume, avg monthly searches, 搜索人数, 搜索人气, 검색수, 検索回数',
  'uses, number of uses, popularity, 浏览量, 浏览次数, pv, page views, views',
  'clicks, url clicks, total clicks, organic google search clicks, klicks, clics',
  '点击次数, 点击量, 点击数, 点击, 點擊次數, 點擊, クリック数, 클릭수',
  'sessions, visits, 访问次数, 会话数, total users, active users, users, visitors, 访客数, uv, 用户总数, 用户数',
  'impressions, impr, 展示次数, 展示, 展现量, 展现, 曝光次数, 表示回数, 노출수',
]
  .flatMap((names) => names.split(', '))
  .map(squashed);

const metricRank = (name: string): number => METRICS.indexOf(squashed(name)) >>> 0;

export const isCountName = (name: string): boolean =>
  fieldNamed('search', name) === 'count' || metricRank(name) < METRICS.length;

/** A report's times, if it has any, are whole days or hours, or are written as `2026030209`. */
const PRECISE_TIME =
  /(?:^|[ T])\d\d?:(?!00(?::00)?(?![:\d]))\d|^(?!20\d\d[01]\d[0-3]\d[0-2]\d(\d\d)?$)\d{10}|^\d{5}[.,]\d/;
/** The words of numbers that count no searches: ids, places in an order, and measures. */
const NO_COUNT =
  /\b(u?id|pk|rank|no|nr|index|line|offset|page|took|ms|latency|duration|elapsed|price|cost|size|bytes|version|status|code|year)\W*$|^#$|序号|编号|排名|价格|耗时/i;
/** A report may say when each keyword was last searched for. */
const LAST_TIME = /updat|last|latest|modif|最[后近]|更新/i;

/** The columns that are read, but as no field of ours. */
export const unknownColumns = ({ columns }: Table, kind: KindName = 'search'): number[] =>
  [...columns.keys()].filter((at) => columns[at] !== '' && !lookUpName(kind, columns[at]).known);

const hasVisitors = ({ columns }: Table): boolean => columns.includes('session') || columns.includes('ip');

/** Whether each row seems to be one search: it has a visitor, or a time to the minute. */
export function hasSingleSearches(table: Table): boolean {
  const { names, columns, rows } = table;
  const time = columns.indexOf('time');
  return (
    hasVisitors(table) ||
    (!LAST_TIME.test(names[time]) && cellsOf(rows, time).some((cell) => PRECISE_TIME.test(cell)))
  );
}

/** The column that is named as a count. Counts that cannot be read are then rejected, and do not give way to another column. */
export function namedCount(table: Table, mayBeHits = false): number | undefined {
  const { names, rows } = table;
  const hits = names.findIndex((name) => metricRank(name) === 0);
  const [best] = [
    ...unknownColumns(table),
    ...(hits >= 0 && mayBeHits && areTotals(table, hits) ? [hits] : []),
  ]
    .filter((at) => isCountName(names[at]) && cellsOf(rows, at).some((cell) => /^\W*\p{Nd}/u.test(cell)))
    .sort((a, b) => metricRank(names[a]) - metricRank(names[b]));
  return best;
}

/** `Hits` may also be what each search found. Then a keyword comes again with the same number, and some have none. */
function areTotals({ columns, rows }: Table, hits: number): boolean {
  const isDated = columns.includes('time') || columns.includes('date');
  return new Set(rows.map(String)).size === rows.length && (isDated || !cellsOf(rows, hits).includes('0'));
}

/** The columns that could be the counts of a table that looks like a report. */
export const possibleCounts = (table: Table): number[] =>
  hasSingleSearches(table) ? [] : countLikeColumns(table);

/** The columns of whole numbers that could be counts, whatever the times. A report has few rows that differ only in those. */
export function countLikeColumns(table: Table): number[] {
  const { names, rows } = table;
  const numeric = [...names.keys()].filter((at) => columnType(rows, at) === 'number');
  const labels = rows.slice(0, 200).map((row) => String(row.filter((_, at) => !numeric.includes(at))));
  if (hasVisitors(table) || new Set(labels).size < 0.7 * labels.length) return [];
  return unknownColumns(table).filter((at) => {
    const numbers = cellsOf(rows, at).map(numberIn);
    const isSerial = at === 0 && numbers.every((number, row) => Math.abs(number - numbers[0]) === row);
    const isConstant = numbers.length > 1 && new Set(numbers).size === 1;
    const isWhole = numeric.includes(at) && shareOf(numbers, (number) => number >= 0) > 0.5;
    return (
      isWhole && !isSerial && !isConstant && !NO_COUNT.test(names[at].replace(/_|(?<=[a-z])(?=[A-Z])/g, ' '))
    );
  });
}

/** Whether a report is ranked by the column. Its last rows may be totals. */
export function falls({ rows }: Table, column: number): boolean {
  const numbers = cellsOf(rows, column)
    .map(numberIn)
    .filter((number) => number >= 0);
  const run = fallingRun(numbers);
  return run >= numbers.length - (run > 5 ? 2 : 1) && isRanking(numbers.slice(0, run), 3);
}

/** Of so many rows, the numbers of single searches do not fall by chance. */
const SURE_RANKING_ROWS = 10;

/**
 * Whether rows with precise times may be a report all the same, ranked by the column: as a whole, or anew for each time
 * at which it was taken. A ranking has each keyword once.
 */
export function ranksTimedRows(table: Table, column: number): boolean {
  const { columns, rows } = table;
  const [time, date, keyword] = ['time', 'date', 'keyword'].map((field) => columns.indexOf(field));
  const isRanked = (part: string[][]): boolean =>
    new Set(part.map((row) => row[keyword])).size === part.length && falls({ ...table, rows: part }, column);
  const takenAt = (row: string[]): string => `${row[date]} ${row[time]}`;
  // In a log that is in order of time, a falling number may be a serial one.
  const times = rows.map(takenAt);
  const isInOrder = [times.toSorted(), times.toSorted().reverse()].some(
    (each) => String(each) === String(times),
  );
  if (rows.length >= SURE_RANKING_ROWS && !isInOrder && isRanked(rows)) return true;
  const byTime = new Map<string, string[][]>();
  for (const row of rows) {
    const taken = takenAt(row);
    (byTime.get(taken) ?? byTime.set(taken, []).get(taken)!).push(row);
  }
  return [...byTime.values()].filter(isRanked).flat().length >= 0.8 * rows.length;
}

const KEYWORD_NAME = /quer|term|keyword|phrase|词|詞|查询|查詢|クエリ|検索語|キーワード|검색어|키워드/i;

/** Whether an unknown column surely holds searches. Single words may as well be devices, events or users. */
export function holdsSearches(table: Table, column: number): boolean {
  const name = table.names[column];
  const hasPhrases = cellsOf(table.rows, column).some((cell) => /[\p{L}\d] [\p{L}\d]|[^ -~]/u.test(cell));
  const isOther = /event|source|medium|channel|categor|user|msg|message|title/i.test(name);
  return typedness(table, column) > 0 && (KEYWORD_NAME.test(name) || (hasPhrases && !isOther));
}

/** How much an unknown column looks like what people type: in lower case, unlike a country or a device, and no address. */
export function typedness({ names, rows }: Table, column: number): number {
  const cells = cellsOf(rows, column);
  if (
    columnType(rows, column) !== 'text' ||
    shareOf(cells, (cell) => /^(\/|\w+:\S|[\w.-]*\d[\w.-]*$)/.test(cell)) > 0.5
  )
    return -9;
  const isNamed = KEYWORD_NAME.test(names[column]);
  const [lower, upper] = [/^\p{Ll}/u, /^\p{Lu}/u].map((initial) =>
    shareOf(cells, (cell) => initial.test(cell)),
  );
  return (isNamed ? 2 : 0) + lower - upper - (cells.length > 1 && new Set(cells).size === 1 ? 2 : 0);
}
