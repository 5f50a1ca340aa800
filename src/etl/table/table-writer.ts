import { grown, scratch } from '../../runtime/bytes/scratch.js';
import { copyAndFindBelow, copyBytes, isViewed, viewOf, wordsOf } from '../../runtime/bytes/words.js';
import { DAY, Zone } from '../../runtime/time/zone.js';
import type { Column, Table } from '../chunk.js';
import { extraColumns } from '../count/definitions.js';
import { isKeyed } from '../detect/layout.js';
import { textColumns } from '../enrich/kinds/kind.js';
import { kindOf, KINDS } from '../enrich/kinds/kinds.js';
import { isBotSearcher } from '../enrich/web/agent.js';
import { FieldCache } from '../parse/field-cache.js';
import { fieldNamed } from '../parse/field-names.js';
import type { Field, ParseContext } from '../parse/record.js';

const [LF, CR, QUOTE, COMMA, ZERO] = Buffer.from('\n\r",0');
const TIME_BYTES = '2020-09-01T12:30:59.123+08:00'.length;

/** By table. A batch is usually as large as the one before, and making room at once spares copying. */
const lastSizes = new Map<string, { bytes: number; rows: number }>();

/** Writes records as the CSV rows of one table, from bytes to bytes. */
export class TableWriter {
  private csv: Uint8Array;
  private words: DataView;
  private length = 0;
  private rows = 0;
  private ends: Uint32Array;
  private lines: Float64Array;
  private times: Float64Array;
  private readonly timeColumn: number;
  /** The second that was written last, whose text serves the rows that follow. */
  private readonly stamp = Buffer.alloc(TIME_BYTES);
  private readonly stampWords = viewOf(this.stamp);
  private second = NaN;
  private day = NaN;
  private offset = NaN;

  constructor(
    private readonly name: string,
    private readonly columns: Column[],
    private readonly zone: Zone,
    private readonly earlier?: Table['earlier'],
  ) {
    const { bytes = 0, rows = 0 } = lastSizes.get(name) ?? {};
    this.csv = scratch(Uint8Array, Math.ceil(1.1 * bytes) + 4096);
    this.words = viewOf(this.csv);
    this.ends = scratch(Uint32Array, Math.ceil(1.1 * rows) + 64);
    this.lines = scratch(Float64Array, this.ends.length);
    this.times = scratch(Float64Array, this.ends.length);
    this.timeColumn = columns.findIndex(({ type }) => type === 'time');
  }

  /** `fields` are in the order of the columns. The time column is written from `time`. */
  add(fields: Field[], time: number, line: number): void {
    let room = this.length + TIME_BYTES;
    for (let column = 0; column < fields.length; column++) room += 2 * fields[column].length + 3;
    if (room > this.csv.length) this.words = viewOf((this.csv = grown(this.csv, room)));
    for (let column = 0; column < fields.length; column++) {
      if (column === this.timeColumn) this.writeTime(time);
      else this.writeCell(fields[column]);
      this.csv[this.length++] = COMMA;
    }
    this.csv[this.length - 1] = LF;
    if (this.rows === this.ends.length) {
      this.ends = grown(this.ends, 0);
      this.lines = grown(this.lines, 0);
      this.times = grown(this.times, 0);
    }
    this.ends[this.rows] = this.length;
    this.lines[this.rows] = line;
    this.times[this.rows++] = time;
  }

  finish(): Table {
    const { name, columns, rows } = this;
    const csv = this.csv.subarray(0, this.length);
    lastSizes.set(name, { bytes: csv.length, rows });
    return {
      name,
      columns,
      earlier: this.earlier,
      csv,
      ends: this.ends.subarray(0, rows),
      lines: this.lines.subarray(0, rows),
      times: this.times.subarray(0, rows),
    };
  }

  private writeCell(field: Field): void {
    const { bytes, start, end } = field;
    // All that needs quotes lies at or below the comma.
    if (isViewed(bytes) && !copyAndFindBelow(wordsOf(bytes), start, end, this.words, this.length, COMMA + 1))
      this.length += end - start;
    else this.writeBytes(field);
  }

  private writeBytes(field: Field): void {
    const { bytes, end } = field;
    const { csv } = this;
    let to = this.length;
    for (let at = field.start; at < end; at++) {
      const byte = bytes[at];
      if (byte <= COMMA && (byte === COMMA || byte === QUOTE || byte === LF || byte === CR))
        return this.writeQuoted(field);
      csv[to++] = byte;
    }
    this.length = to;
  }

  private writeQuoted({ bytes, start, end }: Field): void {
    const { csv } = this;
    let to = this.length;
    csv[to++] = QUOTE;
    for (let at = start; at < end; at++) {
      if (bytes[at] === QUOTE) csv[to++] = QUOTE;
      csv[to++] = bytes[at];
    }
    csv[to++] = QUOTE;
    this.length = to;
  }

  /** With milliseconds and offset, so that the moment reads back the same in any zone. */
  private writeTime(time: number): void {
    const second = Math.floor(time / 1000);
    if (second !== this.second) this.setStamp(second);
    const { csv, length: at } = this;
    const ms = (time - second * 1000) | 0;
    this.length = copyBytes(this.stampWords, 0, TIME_BYTES, this.words, at);
    writePair(csv, at + 20, (ms / 10) | 0);
    csv[at + 22] = ZERO + (ms % 10);
  }

  private setStamp(second: number): void {
    const offset = Math.round(this.zone.offsetAt(second) / 60) * 60;
    const day = Math.floor((second + offset) / DAY);
    if (day !== this.day || offset !== this.offset) {
      const text = this.zone.format(second);
      this.stamp.write(`${text.slice(0, 19)}.000${text.slice(19)}`);
      this.day = day;
      this.offset = offset;
    }
    const ofDay = (second + offset - day * DAY) | 0;
    writePair(this.stamp, 11, (ofDay / 3600) | 0);
    writePair(this.stamp, 14, ((ofDay / 60) | 0) % 60);
    writePair(this.stamp, 17, ofDay % 60);
    this.second = second;
  }
}

function writePair(text: Uint8Array, at: number, value: number): void {
  text[at] = ZERO + ((value / 10) | 0);
  text[at + 1] = ZERO + (value % 10);
}

export type RowWriter = (tables: Map<string, TableWriter>, line: number) => void;

const FEEDBACK_TABLES = { clicks: 'search_clicks', results: 'search_results' };

/** Whether a table tells how searches went, and so holds no searches itself. */
export const isFeedbackTable = (name: string): boolean => Object.values(FEEDBACK_TABLES).includes(name);

/** The searches that were picked off the hot list or from the completions. */
const PICKS_TABLE = 'search_picks';
/** All that bots did, with the agent by which an import knows them again. */
const BOTS_TABLE = 'search_bots';

/** Whether a table only adds to that of the searches, and so is never an archive's main one. */
export const isSideTable = (name: string): boolean =>
  isFeedbackTable(name) || [PICKS_TABLE, BOTS_TABLE].includes(name);

const botAgents = new FieldCache(isBotSearcher);

const ONE = Buffer.from('1');

/** Writes the current record to its table. */
export function rowWriter({ record, layout, settings }: ParseContext): RowWriter {
  const kind = kindOf(layout);
  const { table, columns } = KINDS[kind];
  const zone = new Zone(settings.timezone);
  const extra = textColumns(...extraColumns(kind, settings));
  const writerOf = (name: string, all: Column[], earlier?: Column[][]): RowWriter => {
    const fieldOf = (column: Column): string => fieldNamed(kind, column.name);
    const fields = all.map((column) => record.field(fieldOf(column)));
    const indexes = earlier?.map((each) => each.map((column) => all.map(fieldOf).indexOf(fieldOf(column))));
    return (tables, line) => {
      let writer = tables.get(name);
      if (!writer) tables.set(name, (writer = new TableWriter(name, all, zone, indexes)));
      writer.add(fields, record.time, line);
    };
  };
  if (kind !== 'search') return writerOf(table, [...columns, ...extra]);

  // Warehouses rely on the six columns of `search`, so a search that has more to keep goes to another table.
  const counted: Column[] = [...columns, { name: 'count', type: 'integer' }];
  const plain = writerOf(table, columns);
  const wideColumns = [...counted, ...extra];
  const feedbackColumns = (number: 'results' | 'position'): Column[] => [
    ...counted,
    ...textColumns('type'),
    { name: number, type: 'integer' },
    ...extra.filter((column) => !['type', number].includes(fieldNamed(kind, column.name))),
  ];
  const picks = writerOf(
    PICKS_TABLE,
    [...counted, ...textColumns('via'), ...extra.filter(({ name }) => fieldNamed(kind, name) !== 'via')],
    [columns, wideColumns],
  );
  const ofBots = ['agent', 'type', 'results', 'position', 'via'];
  const bots = writerOf(
    BOTS_TABLE,
    [
      ...counted,
      ...textColumns(...ofBots),
      ...extra.filter(({ name }) => !ofBots.includes(fieldNamed(kind, name))),
    ],
    [columns, wideColumns, feedbackColumns('results'), feedbackColumns('position')],
  );
  const agent = record.field('agent');
  // `etl` prints them among the other searches.
  const isForArchive = 'archive' in settings;
  const isBot = (): boolean => isForArchive && agent.length > 0 && botAgents.get(agent);
  const names = ['count', ...extra.map(({ name }) => fieldNamed(kind, name))];
  const [count, ...others] = names.map((name) => record.field(name));
  // A board that counts records for lacking a field would pass over a table that has no such column.
  const countsLack = [...settings.boards.values()].some(({ where = [] }) =>
    where.some(({ field, negated }) => negated && names.includes(fieldNamed(kind, field))),
  );
  const wide = writerOf(`${table}_wide`, wideColumns, countsLack ? [columns] : undefined);
  const alwaysWide =
    names.some((name) => layout.columns?.includes(name)) || (isForArchive && countsLack && isKeyed(layout));

  // Clicks and numbers of results have tables of their own. Their `type` keeps an import from taking them for searches.
  const type = record.field('type');
  const feedbackWriter = (name: string, typeName: string, number: 'results' | 'position'): RowWriter => {
    const write = writerOf(name, feedbackColumns(number));
    const [field, typeBytes] = [record.field(number), Buffer.from(typeName)];
    return (tables, line) => {
      type.setBytes(typeBytes);
      if (field.length > 0 && field.digits() < 0) field.setText(String(record[number]));
      (isBot() ? bots : write)(tables, line);
    };
  };
  const clicks = feedbackWriter(FEEDBACK_TABLES.clicks, 'click', 'position');
  const results = feedbackWriter(FEEDBACK_TABLES.results, 'result_count', 'results');

  return (tables, line) => {
    const isWide = alwaysWide || count.length > 0 || others.some(({ length }) => length > 0);
    if (count.length === 0) count.setBytes(ONE);
    if (record.type === undefined)
      (isBot() ? bots : record.via ? picks : isWide ? wide : plain)(tables, line);
    if (record.type === 'other') (isBot() ? bots : wide)(tables, line);
    if (record.type === 'click') clicks(tables, line);
    else if (record.results >= 0) results(tables, line);
  };
}
