import { isTimeOfDay } from '../../../runtime/time/parse-time.js';
import { fault } from '../verdict.js';
import { delimitedReader, fixedColumns, looksLikeTime } from './delimited.js';
import { type Format, likeliest } from './format.js';

const [OPEN, CLOSE] = Buffer.from('[]');

const isNumber = (cell = ''): boolean => /^\s*\d+\s*$/.test(cell);
const startsRight = ([time]: string[]): boolean => isTimeOfDay(time) || looksLikeTime(time);
const isBracketed = (cells: string[]): boolean => /^\s*\[.*\]\s*$/s.test(cells[2] ?? '');

/**
 * Sogou Labs' query logs, with tabs. 2008: `00:00:07`, user, `[query]`, rank and order in one cell, URL.
 * 2011: `20111230000005`, user, query, rank, order, URL.
 */
export const sogouFormat: Format = {
  name: 'sogou',

  recognise: (sample) =>
    likeliest([
      fixedColumns(
        sample,
        '\t',
        ['time', 'session', 'bracketed', 'click', 'url'],
        (cells) => cells.length >= 5 && isBracketed(cells) && startsRight(cells),
      ),
      fixedColumns(
        sample,
        '\t',
        ['time', 'session', 'keyword', 'rank', 'order', 'url'],
        (cells) =>
          cells.length >= 6 &&
          isNumber(cells[3]) &&
          isNumber(cells[4]) &&
          /^\s*\w+\s*$/.test(cells[1]) &&
          /[./]/.test(cells[5]) &&
          startsRight(cells),
      ),
    ]),

  reader(reading) {
    const readCells = delimitedReader(reading);
    if (!reading.layout.columns?.includes('bracketed')) return readCells;
    const query = reading.record.field('bracketed');
    const keyword = reading.record.field('keyword');
    return (bytes, start, end) => {
      const verdict = readCells(bytes, start, end);
      if (verdict) return verdict;
      if (query.length >= 2 && query.bytes[query.start] === OPEN && query.bytes[query.end - 1] === CLOSE) {
        keyword.set(query.bytes, query.start + 1, query.end - 1);
        return undefined;
      }
      const text = query.text().trim();
      const inside = /^\[(.*)\]$/s.exec(text)?.[1];
      if (inside === undefined && /[[\]]/.test(text))
        return fault('malformed', 'The query is not within its brackets');
      keyword.setText(inside ?? text);
      return undefined;
    };
  },
};
