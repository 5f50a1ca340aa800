import { daysOf } from '../../../runtime/time/parse-time.js';
import { delimitedReader, fixedColumns } from './delimited.js';
import type { Format } from './format.js';

const SHORT_TIME = /^(\d\d)(\d\d)(\d\d)([01]\d|2[0-3])[0-5]\d[0-5]\d$/;

function fits(cells: string[]): boolean {
  const time = cells.length >= 3 && SHORT_TIME.exec(cells[1].trim());
  return Boolean(time && !Number.isNaN(daysOf(2000 + +time[1], +time[2], +time[3])));
}

/** Excite's query log: user, `yyMMddHHmmss`, query. */
export const exciteFormat: Format = {
  name: 'excite',

  recognise: (sample) => fixedColumns(sample, '\t', ['session', 'time', 'keyword'], fits),

  reader(reading) {
    const readCells = delimitedReader(reading);
    const time = reading.record.field('time');
    return (bytes, start, end) => {
      const verdict = readCells(bytes, start, end);
      const short = time.text().trim();
      if (/^\d{12}$/.test(short)) time.setText((short < '70' ? '20' : '19') + short);
      return verdict;
    };
  },
};
