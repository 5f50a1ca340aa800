import { quoted } from '../../../runtime/errors/printable.js';
import type { EtlSettings } from '../../detect/layout.js';
import { fieldNamed, lookUpName } from '../field-names.js';
import { chosenColumns, switchedOff } from './chosen-columns.js';
import { numberIn } from './report-rows.js';

/* A report, as analytics and ad tools export it, has a row for each keyword and several columns of numbers. */

/** The names of a report's count, from the nearest to a number of searches to the furthest. */
const METRICS = [
  'total unique searches, unique searches, search volume, avg monthly searches, 搜索人数, 搜索人气, 검색수, 検索回数',
  'uses, number of uses, popularity, event count, 事件数, 事件计数, 事件計數, イベント数, 이벤트 수',
  '浏览量, 浏览次数, pv, page views, views',
  'clicks, url clicks, total clicks, organic google search clicks, klicks, clics',
  '点击次数, 点击量, 点击数, 点击, 點擊次數, 點擊, クリック数, 클릭수',
  'sessions, visits, 访问次数, 会话数, total users, active users, users, visitors, 访客数, uv, 用户总数, 用户数',
  'impressions, impr, 展示次数, 展示, 展现量, 展现, 曝光次数, 表示回数, 노출수',
]
  .flatMap((names) => names.split(', '))
  .map((name) => fieldNamed('search', name));

const metricRank = (name: string): number => METRICS.indexOf(fieldNamed('search', name)) >>> 0;

export const isCountName = (name: string): boolean =>
  fieldNamed('search', name) === 'count' || metricRank(name) < METRICS.length;

/** A report's times, if it has any, are whole days or hours. */
const PRECISE_TIME = /(?:^|[ T])\d\d?:(?!00(?::00)?(?![:\d]))\d|^\d{10}|^\d{5}[.,]\d/;

/** The header's names, the field of each column, and the first rows. */
export interface Table {
  names: string[];
  columns: string[];
  rows: string[][];
}

/** Decides which column says how often a keyword was searched for. Changes `columns`, and returns notices. */
export function settleCount(table: Table, settings: EtlSettings): string[] {
  const { names, columns, rows } = table;
  const asked = [...chosenColumns(settings).map(({ field }) => field), ...switchedOff(settings)];
  const isAsked = (field: string): boolean => asked.some((name) => fieldNamed('search', name) === field);
  const time = columns.indexOf('time');
  const isSingle =
    columns.includes('session') ||
    columns.includes('ip') ||
    rows.some((row) => PRECISE_TIME.test(row[time] ?? ''));
  // A report's "Position" is an average rank, and its "Type" is not that of an event.
  for (const field of !isSingle && names.some(isCountName) ? ['position', 'type'] : [])
    if (columns.includes(field) && !isAsked(field)) columns[columns.indexOf(field)] = '';
  if (isAsked('count')) return [];

  const count = columns.indexOf('count');
  if (count >= 0) {
    if (!isSingle || !/^\s*hits\s*$/i.test(names[count]) || columns.includes('results')) return [];
    columns[count] = 'results';
    return [
      `Each row is taken for one search, and ${quoted(names[count])} for its number of results. ` +
        `If it is the number of searches, give --columns count=${names[count].trim()}.`,
    ];
  }

  const unknownWith = (fits: (cell: string) => boolean): string[] =>
    names.filter(
      (name, index) => !lookUpName('search', name).known && rows.some((row) => fits(row[index] ?? '')),
    );
  // Counts that cannot be read are then rejected by name, instead of giving way to another column.
  const [metric] = unknownWith((cell) => /^\W*\p{Nd}/u.test(cell))
    .filter(isCountName)
    .sort((a, b) => metricRank(a) - metricRank(b));
  if (metric && !isSingle) {
    columns[names.indexOf(metric)] = 'count';
    return [`The column ${quoted(metric)} is read as the count. Name another with --columns count=NAME.`];
  }
  const keyword = columns.indexOf('keyword');
  const isReportLike = !isSingle && new Set(rows.map((row) => row[keyword])).size === rows.length;
  const unused = metric ?? (isReportLike ? unknownWith((cell) => numberIn(cell) >= 0).at(-1) : undefined);
  return unused
    ? [
        `Each row counts once. If a column such as ${quoted(unused)} holds counts, name it with --columns count=NAME.`,
      ]
    : [];
}
