import { quoted } from '../../../runtime/errors/printable.js';
import type { Shape } from '../../detect/layout.js';
import { wholeNumber } from '../../enrich/kinds/weight.js';
import { Field, type ParseContext } from '../record.js';
import { splitCells } from './cells.js';
import type { LineReader } from './format.js';

/* The rows of a report that stand for no keyword: totals, comments, and placeholders. */

/** Someone may also have searched for these, so only the row's count and place can tell. */
const TOTAL = /^(totals?|sum|合计|总计|汇总|总和|全部|合計|總計|합계|gesamt|summe)[:：]?$/i;
/** Nobody searches for these. Google Ads closes with several, such as "Total: Other search terms". */
const SURELY_TOTAL = /^(Grand [Tt]otal:?$|当前[页頁]?汇总$|(Total|总计|合计|總計|合計|Gesamt) ?[:：] ?\S)/;
const NO_KEYWORD = /^-{0,2}$/;
/** Google Analytics's names for the events that it has no keyword for. */
const PLACEHOLDER = /^\((not set|not provided|other|未设置|其他)\)$/;
export const COMMENT = /^"?[#©]/;
/** The first two bytes of all of the above. They spare nearly every row a closer look. */
const BEGINNINGS = new Set(
  'to To TO su Su SU ge Ge Gr -- (n (o (未 (其 合 总 汇 全 總 합 当 ©'
    .split(' ')
    .map((text) => Buffer.from(text).readUInt16BE()),
);
const HASH = 0x23;
/** A closing row of totals is followed by little: other totals, or a line of copyright. */
const CLOSING_BYTES = 4096;
/** The sum of fewer rows than this could be passed by one real keyword. */
const LEAST_ROWS_SUMMED = 100;

/** A cell's whole number, whichever way its thousands are marked; -1 for any other text. */
export function numberIn(cell = ''): number {
  const field = new Field();
  field.setText(cell.replace(/(?<=^[1-9]\d{0,2})\.(?=\d{3}$)/, ''));
  return wholeNumber(field);
}

interface Row {
  line: string;
  label: string;
  count: number;
  /** `maybe` is a row of totals if its count says so. */
  kind: 'record' | 'totals' | 'maybe' | 'comment' | 'placeholder';
}

function rowOf(line: string, { separator = '', columns = [] }: Shape): Row {
  const cells = splitCells(line, separator).map((cell) => cell.trim());
  const label = cells[columns.indexOf('keyword')] ?? '';
  const count = numberIn(cells[columns.indexOf('count')]);
  const isUnnamed = NO_KEYWORD.test(label);
  let kind: Row['kind'] = 'record';
  if (COMMENT.test(line) && count < 0) kind = 'comment';
  else if (SURELY_TOTAL.test(label)) kind = 'totals';
  else if (isUnnamed && cells.some((cell) => TOTAL.test(cell) || SURELY_TOTAL.test(cell))) kind = 'totals';
  else if (isUnnamed || TOTAL.test(label)) kind = 'maybe';
  else if (PLACEHOLDER.test(label)) kind = 'placeholder';
  return { line, label, count, kind };
}

/**
 * Looks for totals in the first and the last of a sample's rows. Where the sample ends before the table does, the
 * sum of its rows is all that is known of the total, and is kept for the reader to judge the closing rows by.
 */
export function findTotals(
  lines: string[],
  shape: Shape,
  complete: boolean,
): { shape: Shape; notices: string[] } {
  const rows = lines
    .map((line) => rowOf(line, shape))
    .filter(({ kind, count }) => kind !== 'totals' && count >= 0);
  const [first, last] = [rows[0], rows.at(-1)].map((row) => (row?.kind === 'maybe' ? row : undefined));
  const counts = rows.filter((row) => row !== first && row !== last).map(({ count }) => count);
  const sum = counts.reduce((all, count) => all + count, 0);
  const largest = counts.reduce((most, count) => Math.max(most, count), 0);
  const isCut = !complete && counts.length >= LEAST_ROWS_SUMMED;

  const notices: string[] = [];
  // A total need not be the sum: an export may have left rows out, and one visitor may be in several rows.
  const isTotal = (row: Row | undefined, least: number): row is Row => {
    if (!row || counts.length === 0) return false;
    const isAsTyped = /^[a-z]/.test(row.label);
    if (row.count === sum && (counts.length > 1 || !isAsTyped)) return true;
    const verdict = row.count >= least && (isCut || !isAsTyped);
    if (row.count >= largest && row.label) {
      const reading = verdict
        ? 'is taken for a total, and left out'
        : 'is counted as a keyword, though it may be a total';
      notices.push(`The row ${quoted(row.label)} with the count ${row.count} ${reading}.`);
    }
    return verdict;
  };
  const totalsRow = isTotal(first, sum) ? first.line : undefined;
  const leastTotal = isCut ? sum : isTotal(last, largest + 1) ? last.count : undefined;
  return {
    shape: {
      ...shape,
      ...(totalsRow && { totalsRow }),
      ...(Number.isSafeInteger(leastTotal) && { leastTotal }),
    },
    notices,
  };
}

/** Adds to a table's reader the passing over of rows that are no records. */
export function reportReader({ layout, record }: ParseContext, read: LineReader): LineReader {
  const keyword = record.field('keyword');
  const { leastTotal = Infinity } = layout;
  return (bytes, start, end) => {
    const verdict = read(bytes, start, end);
    const isPlain = keyword.length > 1 && !BEGINNINGS.has(keyword.bytes.readUInt16BE(keyword.start));
    if (verdict === undefined && isPlain && bytes[start] !== HASH) return undefined;
    const { kind, count } = rowOf(bytes.toString('utf8', start, end), layout);
    if (kind === 'placeholder') return 'filtered';
    const isClosingTotal = kind === 'maybe' && count >= leastTotal && bytes.length - end < CLOSING_BYTES;
    return kind === 'totals' || kind === 'comment' || isClosingTotal ? 'no_record' : verdict;
  };
}
