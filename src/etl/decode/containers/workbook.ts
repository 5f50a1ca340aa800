import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { Problem } from '../../../runtime/errors/problem.js';
import { fieldNamed } from '../../parse/field-names.js';
import { type CellFormat, cellFormat, numberText } from '../../table/cell-values.js';
import { needsQuotes, quote } from '../../table/spreadsheet.js';
import { type Bytes, READ_BYTES } from './byte-reader.js';
import { check, type Member, type Packed, Unsupported } from './container.js';
import { zipFiles } from './zip.js';

/*
 * Excel's .xlsx (ECMA-376): a zip of XML parts. Each visible sheet is turned into CSV, one line for each row.
 * It is read here because read-excel-file gives hidden sheets like any other, and holds all rows of all sheets in
 * memory, with no limit on how far they expand.
 */

const WORKBOOK_PART = 'xl/workbook.xml';
const MAX_ROWS = 1_048_576;
/** Excel's own limit is 32,767 characters. Quoting a longer text would take many times its size, for each cell that names it. */
const MAX_CELL_LENGTH = 1 << 17;
const MAX_COLUMNS = 16_384;
/** So little at a time that its elements are freed while they are young, and do not swell the heap. */
const PARSED_BYTES = 16 << 10;
const HEADER_ROWS = 30;
const MAX_HEADING_LENGTH = 200;
/** Rows, shared strings and the entries of every list lie no deeper than this below a part's root. */
const RECORD_DEPTH = 2;
/** Estimates of the memory for a byte of XML in a record that has not ended, for a string, and for an object. */
const XML_COST = 32;
const STRING_COST = 64;
const OBJECT_COST = 256;

type Attributes = Record<string, string | undefined>;

/** An element that has just ended. Its name has no namespace prefix, and its text is that after its last child. */
interface Element {
  name: string;
  parent: string;
  attributes: Attributes;
  text: string;
}

/** A zip that is damaged is left to be reported as a zip. */
export async function isWorkbook(input: Packed): Promise<boolean> {
  try {
    return (await zipFiles(input)).some(([path]) => path === WORKBOOK_PART);
  } catch (error) {
    if (error instanceof Problem) throw error;
    return false;
  }
}

export async function* workbookSheets(input: Packed): AsyncIterable<Member> {
  const workbook = new Workbook(input, new Map(await zipFiles(input)));
  const sheets = await workbook.open();
  for (const { name, part } of sheets)
    yield { suffix: sheets.length > 1 ? `[${name}]` : '', bytes: workbook.csv(part) };
}

class Workbook {
  private readonly strings: string[] = [];
  /** By the index of a cell's style. */
  private readonly formats: CellFormat[] = [];
  private countsFrom1904 = false;
  private kept = 0;

  constructor(
    private readonly input: Packed,
    private readonly parts: Map<string, () => Bytes>,
  ) {}

  /** Reads what the sheets have in common, and lists those that are visible. */
  async open(): Promise<{ name: string; part: string }[]> {
    const worksheets = new Map<string | undefined, string>();
    for (const { Id, Type = '', Target = '' } of await this.list(
      'xl/_rels/workbook.xml.rels',
      'Relationship',
    )) {
      const part = posix.resolve('/xl', Target).slice(1);
      if (Type.endsWith('/worksheet')) worksheets.set(Id, part);
      if (Type.endsWith('/sharedStrings')) await this.readStrings(part);
      if (Type.endsWith('/styles')) await this.readFormats(part);
    }
    const [properties] = await this.list(WORKBOOK_PART, 'workbookPr');
    this.countsFrom1904 = ['1', 'true'].includes(properties?.date1904 ?? '');
    return (await this.list(WORKBOOK_PART, 'sheet')).flatMap(
      ({ name = '', state = 'visible', ...others }) => {
        const part = worksheets.get(Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1]);
        return part && state === 'visible' ? [{ name, part }] : [];
      },
    );
  }

  async *csv(part: string): Bytes {
    // The byte-order mark keeps --encoding from being applied to this text.
    yield Buffer.from('\ufeff');
    let rows = 0;
    let width = 0;
    let cells: string[] = [];
    let column = -1;
    let value = '';
    // A day number that has lost its format can be read only here, where its first day is known.
    const dateColumns = new Set<number>();
    for await (const elements of this.elements(part, isRow, 'sheetData')) {
      let lines = '';
      for (const element of elements) {
        const { name, attributes } = element;
        value += name === 'v' ? element.text : stringPart(element);
        if (name === 'c') {
          column = attributes.r ? columnOf(attributes.r) : column + 1;
          check(column >= 0 && column < MAX_COLUMNS);
          const text = this.cellText(value, attributes, dateColumns.has(column));
          if (text.length > MAX_CELL_LENGTH)
            throw new Unsupported(`has a cell of over ${MAX_CELL_LENGTH} characters`);
          if (rows < HEADER_ROWS && isDateHeading(text)) dateColumns.add(column);
          if (text) cells[column] = text;
          value = '';
        } else if (isRow(element)) {
          const row = Number(attributes.r ?? rows + 1);
          check(row > rows && row <= MAX_ROWS);
          // Empty cells at the end of a row are not stored, and a short row would look cut off.
          if (cells.length > 0) cells.length = width = Math.max(width, cells.length);
          // Shared strings and far references let a little XML stand for much text, even within one row.
          for (const text of rowText(cells, row - rows - 1)) {
            lines += text;
            if (lines.length < READ_BYTES) continue;
            yield Buffer.from(lines);
            lines = '';
          }
          [rows, cells, column] = [row, [], -1];
        }
      }
      yield Buffer.from(lines);
    }
  }

  private cellText(
    value: string,
    { t: type = 'n', s: style = '0' }: Attributes,
    isDateColumn: boolean,
  ): string {
    if (value === '') return '';
    const format = isDateColumn && /^\d{5}(\.|$)/.test(value) ? 'date' : this.formats[Number(style)];
    if (type === 'n') return numberText(value, format, this.countsFrom1904);
    if (type === 'b') return value === '0' ? 'FALSE' : 'TRUE';
    if (type !== 's') return unescaped(value);
    check(Number(value) in this.strings);
    return this.strings[Number(value)];
  }

  private async readStrings(part: string): Promise<void> {
    let text = '';
    for await (const elements of this.elements(part, ({ name }) => name === 'si')) {
      for (const element of elements) {
        text += stringPart(element);
        if (element.name !== 'si') continue;
        this.keep(STRING_COST + 2 * text.length);
        // A copy, since a slice of the XML would keep all of that piece in memory.
        this.strings.push(Buffer.from(unescaped(text)).toString());
        text = '';
      }
    }
  }

  private async readFormats(part: string): Promise<void> {
    const custom = await this.list(part, 'numFmt', 'numFmts');
    const codes = new Map(custom.map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));
    for (const { numFmtId } of await this.list(part, 'xf', 'cellXfs'))
      this.formats.push(cellFormat(Number(numFmtId), codes.get(numFmtId)));
  }

  /** The attributes of all elements of one name. */
  private async list(part: string, name: string, parent?: string): Promise<Attributes[]> {
    const found: Attributes[] = [];
    for await (const elements of this.elements(part, () => true)) {
      for (const each of elements) {
        if (each.name !== name || each.parent !== (parent ?? each.parent)) continue;
        const copy = JSON.stringify(each.attributes);
        this.keep(OBJECT_COST + 8 * copy.length);
        found.push(JSON.parse(copy) as Attributes);
      }
    }
    return found;
  }

  private keep(bytes: number): void {
    this.input.hold("a workbook's strings and styles", (this.kept += bytes));
  }

  /**
   * A part's elements in the order that they end, some at a time. The caller gathers
   * nothing past the end of a record. What follows the element named `last` is not parsed.
   */
  private async *elements(
    part: string,
    isRecord: (element: Element) => boolean,
    last?: string,
  ): AsyncIterable<Element[]> {
    const parser = new SaxesParser({ position: false, xmlns: false });
    const decoder = new TextDecoder('utf-8', { fatal: true });
    const open: string[] = [];
    const ended: Element[] = [];
    let text = '';
    let unfinishedBytes = 0;
    let isOver = false;
    parser.on('opentag', ({ name }) => {
      check(open.push(name.slice(name.indexOf(':') + 1)) < 100);
      text = '';
    });
    parser.on('text', (more) => (text += more));
    parser.on('cdata', (more) => (text += more));
    parser.on('closetag', ({ attributes }) => {
      const element = { name: open.pop()!, parent: open.at(-1) ?? '', attributes, text };
      ended.push(element);
      if (open.length <= RECORD_DEPTH && isRecord(element)) unfinishedBytes = 0;
      isOver ||= element.name === last;
      text = '';
    });
    check(this.parts.has(part));
    for await (const piece of this.parts.get(part)!()) {
      this.input.spend(piece.length);
      if (isOver) continue;
      this.input.hold('one row or string of a workbook', XML_COST * (unfinishedBytes += piece.length));
      for (let at = 0; at < piece.length && !isOver; at += PARSED_BYTES) {
        parser.write(decoder.decode(piece.subarray(at, at + PARSED_BYTES), { stream: true }));
        yield ended.splice(0);
      }
    }
    if (!isOver) parser.close();
  }
}

const isRow = ({ name, parent }: Element): boolean => name === 'row' && parent === 'sheetData';

const isDateHeading = (text: string): boolean =>
  text.length <= MAX_HEADING_LENGTH && ['time', 'date'].includes(fieldNamed('search', text));

/** A row's line in pieces of one cell, after the lines of the empty rows above it. */
function* rowText(cells: (string | undefined)[], emptyRows: number): Iterable<string> {
  yield '\n'.repeat(emptyRows);
  let written = 0;
  for (let column = 0; column < cells.length; column++) {
    const text = cells[column];
    if (text === undefined) continue;
    yield ','.repeat(column - written) + (needsQuotes(text) ? quote(text) : text);
    written = column;
  }
  yield `${','.repeat(Math.max(0, cells.length - 1 - written))}\n`;
}

/** A string may be in several runs, and have a phonetic guide that is no part of it. */
const stringPart = ({ name, parent, text }: Element): string =>
  name === 't' && parent !== 'rPh' ? text : '';

const unescaped = (text: string): string =>
  text.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

/** `A7` is in column 0, and `AA7` in column 26. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++)
    column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}
