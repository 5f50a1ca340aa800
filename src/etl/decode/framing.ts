import { countByte, findByte } from '../../runtime/bytes/heap.js';
import type { Shape } from '../detect/layout.js';
import { envelopeNamed } from '../unwrap/envelopes.js';
import { lengthOfWholeLines } from '../unwrap/unwrapper.js';

const [TAB, LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = Buffer.from('\t\n\r ",\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
/** A quote that stays open for longer than this is a stray one, not a cell with line breaks. */
export const MAX_QUOTED_BYTES = 64 * 1024;

/** Walks the records of some bytes: here, one a line. */
export class Records {
  /** The current record, without its line end. */
  start = 0;
  end = 0;
  /** How many lines precede it. */
  line = 0;
  /** How many bytes and lines have been walked. */
  position = 0;
  lines = 0;

  /** Unless `finished`, a record that more bytes could prolong is left alone. */
  constructor(
    protected readonly bytes: Buffer,
    protected readonly finished: boolean,
  ) {}

  next(): boolean {
    return this.position < this.bytes.length && this.takeLine(this.nextLineFeed(), 1);
  }

  /** -1 if there is none. */
  protected nextLineFeed(): number {
    const { bytes } = this;
    const found = findByte(bytes, LF, this.position, bytes.length);
    return found < bytes.length ? found : -1;
  }

  protected takeLine(lineFeed: number, lines: number): boolean {
    if (lineFeed < 0 && !this.finished) return false;
    const { bytes, position } = this;
    let end = lineFeed < 0 ? bytes.length : lineFeed;
    this.position = lineFeed < 0 ? end : end + 1;
    while (end > position && bytes[end - 1] === CR) end--;
    // Joined files have byte-order marks in the middle.
    const marked = bytes[position] === 0xef && bytes[position + 1] === 0xbb && bytes[position + 2] === 0xbf;
    this.start = marked ? position + 3 : position;
    this.end = end;
    this.line = this.lines;
    this.lines += lines;
    return true;
  }
}

/** CSV: a quoted cell may hold line breaks. A stray quote spoils only its own line. */
class QuotedRecords extends Records {
  private nextQuote = -1;

  constructor(
    bytes: Buffer,
    finished: boolean,
    private readonly separator: number,
  ) {
    super(bytes, finished);
  }

  override next(): boolean {
    const { bytes, position } = this;
    if (position >= bytes.length) return false;
    const firstEnd = this.nextLineFeed();
    if (this.nextQuote < position) this.nextQuote = bytes.indexOf(QUOTE, position) >>> 0;
    if (firstEnd < 0 || this.nextQuote > firstEnd) return this.takeLine(firstEnd, 1);

    let lines = 1;
    let open = false;
    for (let at = position; at < bytes.length; at++) {
      const byte = bytes[at];
      if (at > firstEnd && at - position > MAX_QUOTED_BYTES) return this.takeLine(firstEnd, 1);
      if (byte === LF && !open) return this.takeLine(at, lines);
      if (byte === LF) lines++;
      if (byte !== QUOTE) continue;
      const after = bytes[at + 1];
      if (!open) open = at === position || bytes[at - 1] === this.separator;
      else if (after === QUOTE) at++;
      else if (after === this.separator || after === LF || after === CR || after === undefined) open = false;
      else return this.takeLine(firstEnd, 1);
    }
    if (!this.finished) return false;
    return open ? this.takeLine(firstEnd, 1) : this.takeLine(-1, lines);
  }
}

/**
 * JSON values, one a line, pretty-printed, or in an array. Each value counts as one line, as does each
 * blank line: so an element of an array has its own number, and JSON lines keep theirs.
 */
class JsonRecords extends Records {
  override next(): boolean {
    const { bytes } = this;
    let start = this.position;
    while (bytes[start] === SPACE || bytes[start] === TAB || bytes[start] === CR) start++;
    if (bytes[start] === LF) return this.takeLine(start, 1);
    // `[2026-03-01T…` and `[INFO]` open no array: they are lines of text among the JSON.
    if (bytes[start] === OPEN_LIST && /^\[(\d+[-:]|[A-Zp])/.test(bytes.toString('latin1', start, start + 6)))
      return this.takeLine(bytes.indexOf(LF, start), 1);
    while (isFiller(bytes[start]) || bytes[start] === LF) start++;
    if (start >= bytes.length) {
      if (this.finished) this.position = bytes.length;
      return false;
    }
    if (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;

    const end = this.valueEnd(start);
    let after = end;
    while (isFiller(bytes[after])) after++;
    if (after >= bytes.length && !this.finished) return false;
    this.start = start;
    this.end = end;
    this.position = bytes[after] === LF ? after + 1 : after;
    this.line = this.lines++;
    return true;
  }

  /** A broken value ends with its line, so that it cannot swallow the next. */
  private valueEnd(start: number): number {
    const { bytes } = this;
    const inList = bytes[start] !== OPEN_OBJECT && isScalarStart(bytes[start]);
    if (bytes[start] !== OPEN_OBJECT && !inList)
      return Math.min(bytes.indexOf(LF, start) >>> 0, bytes.length);
    let depth = 0;
    let inString = false;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LF) {
        if (inList || inString || depth === 0 || (at + 1 < bytes.length && !continuesValue(bytes[at + 1])))
          return at;
      } else if (inString) {
        if (byte === QUOTE) inString = false;
        else if (byte === BACKSLASH && bytes[at + 1] !== LF) at++;
        while (inString && isPlainText(bytes[at + 1])) at++;
      } else if (byte === QUOTE) {
        inString = true;
        // Most of a value is plain text in strings.
        while (isPlainText(bytes[at + 1])) at++;
      } else if (byte === OPEN_OBJECT) depth++;
      else if (byte === CLOSE_OBJECT && depth > 0 && --depth === 0 && !inList) return at + 1;
      else if (byte === COMMA && depth === 0 && (this.isScalar(start, at) || this.objectFollows(at + 1)))
        return at;
    }
    return bytes.length;
  }

  private isScalar(start: number, end: number): boolean {
    if (this.bytes[start] === QUOTE) return this.bytes[end - 1] === QUOTE;
    return (
      end - start < 32 &&
      /^(-?\d+(\.\d+)?|true|false|null)\]*$/.test(this.bytes.toString('latin1', start, end))
    );
  }

  private objectFollows(at: number): boolean {
    while (this.bytes[at] === SPACE) at++;
    return this.bytes[at] === OPEN_OBJECT;
  }
}

const isPlainText = (byte: number): boolean => byte !== BACKSLASH && (byte > QUOTE || byte === SPACE);
const isSpace = (byte: number): boolean => byte === SPACE || byte === TAB || byte === CR;
const isFiller = (byte: number): boolean =>
  isSpace(byte) || byte === COMMA || byte === OPEN_LIST || byte === CLOSE_LIST;
const SCALAR_STARTS = new Set(Buffer.from('"-0123456789tfn'));
const isScalarStart = (byte: number): boolean => SCALAR_STARTS.has(byte);
const continuesValue = (byte: number): boolean =>
  isSpace(byte) ||
  byte === LF ||
  byte === QUOTE ||
  byte === COMMA ||
  byte === CLOSE_OBJECT ||
  byte === CLOSE_LIST;

/** Where an input's records end. An envelope holds one line, whatever the format inside it would allow. */
export function outerFraming({ envelopes, objectPerLine, framing }: Shape): Shape['framing'] {
  if (!envelopes?.length) return framing;
  return envelopeNamed(envelopes[0]).isJson && !objectPerLine ? 'json' : undefined;
}

export function recordsOf(bytes: Buffer, shape: Shape, finished: boolean): Records {
  const framing = outerFraming(shape);
  if (framing === 'json') return new JsonRecords(bytes, finished);
  if (framing === 'quoted') return new QuotedRecords(bytes, finished, separatorOf(shape));
  return new Records(bytes, finished);
}

/** A table of one column has no separator: its byte is then one that UTF-8 never holds. */
export const separatorOf = ({ separator = ',' }: Shape): number =>
  separator ? separator.charCodeAt(0) : 0xff;

/** How many bytes and lines the whole records at the start of `bytes` take. */
export function measureRecords(
  bytes: Buffer,
  shape: Shape,
  finished: boolean,
): { length: number; lines: number } {
  if (shape.envelopes && !finished) bytes = bytes.subarray(0, lengthOfWholeLines(bytes, shape.envelopes));
  const framing = outerFraming(shape);
  if (framing === 'json' || (framing === 'quoted' && bytes.includes(QUOTE))) {
    const records = recordsOf(bytes, shape, finished);
    while (records.next());
    return { length: records.position, lines: records.lines };
  }
  const whole = bytes.lastIndexOf(LF) + 1;
  const lines = countByte(bytes, LF);
  return finished && whole < bytes.length
    ? { length: bytes.length, lines: lines + 1 }
    : { length: whole, lines };
}
