import { asBuffer } from '../../runtime/bytes/buffer.js';
import { printable } from '../../runtime/errors/printable.js';
import type { Table } from '../chunk.js';
import { appsKind } from '../enrich/kinds/apps.js';
import { searchKind } from '../enrich/kinds/search.js';
import { splitCells } from '../parse/formats/cells.js';
import { guardedCell } from './spreadsheet.js';

export interface PrintSettings {
  header?: boolean;
  raw?: boolean;
}

/** Rows without any of these are printed as they are. */
const MAY_NEED_GUARD = /(?:^|,)(?:"'*[=+@-]|'*(?:[=+@]|-[^,]))|[\p{Cc}\u2028-\u202e\u2066-\u2069]/u;

/** Turns tables into the text of the `etl` command. */
export class TablePrinter {
  private current: string | undefined;

  constructor(private readonly settings: PrintSettings) {}

  print(table: Table): string {
    const { header, raw } = this.settings;
    const hasOwnLine = !header && !raw && [searchKind.table, appsKind.table].includes(table.name);
    const isFirst = this.current === undefined;
    const isNew = table.name !== this.current;
    this.current = table.name;
    const isUsage = hasOwnLine && table.name === appsKind.table;
    const heading =
      isNew && !isUsage && !(hasOwnLine && isFirst)
        ? `${table.columns.map(({ name }) => name).join(',')}\n`
        : '';

    const csv = asBuffer(table.csv);
    if (raw) return heading + csv.toString();
    let text = heading;
    table.ends.forEach((end, index) => {
      const row = csv.toString('utf8', table.ends[index - 1] ?? 0, end - 1);
      text += `${isUsage ? usageLine(row, table.times[index]) : guardedRow(row)}\n`;
    });
    return text;
  }
}

function guardedRow(row: string): string {
  if (!MAY_NEED_GUARD.test(row)) return row;
  return splitCells(row, ',')
    .map((cell) => guardedCell(printable(cell)))
    .join(',');
}

/** `DEVICE|IP|MILLIS|yyyy-MM-dd HH:mm:ss|BRAND|MODEL|APPS` */
function usageLine(row: string, time: number): string {
  const [datetime, ip, , , device, brand, model, apps] = splitCells(row, ',');
  const values = [device, ip, String(time), datetime.slice(0, 19).replace('T', ' '), brand, model, apps];
  return values.map((value) => printable(value).replace(/^(?=[=+@]|-.)/, "'")).join('|');
}
