import stringWidth from 'string-width';
import { printable } from '../../runtime/errors/printable.js';

/* Not cli-table3, which takes three seconds for 10,000 rows, where this takes a tenth of one. */

export type Cell = string | number;

/** One very long keyword should not push every other row's count off the screen. */
const MAX_COLUMN_WIDTH = 72;

export const grouped = (number: number): string =>
  String(number).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ',');

/** Lines up columns by their width on screen, where a Chinese character takes two. Numbers go right. */
export function formatTable(headings: string[], rows: Cell[][]): string {
  const texts = [headings, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'number' ? grouped(cell) : printable(cell))),
  );
  const columns = headings.map((_, index) => ({
    width: Math.min(
      MAX_COLUMN_WIDTH,
      texts.reduce((widest, row) => Math.max(widest, stringWidth(row[index])), 0),
    ),
    numeric: rows.some((row) => typeof row[index] === 'number'),
  }));
  const pad = (text: string, index: number): string => {
    const padding = ' '.repeat(Math.max(0, columns[index].width - stringWidth(text)));
    return columns[index].numeric ? padding + text : text + padding;
  };
  return texts.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** JSON that is safe to show on a terminal: the escapes that `printable` adds are JSON's own. */
export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).split('\n').map(printable).join('\n')}\n`;
}
