import { asBuffer } from '../../runtime/bytes/buffer.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { wrongEncoding } from '../decode/encoding-check.js';
import { bytesPerUnit, decode, encodingOf, skeleton } from '../decode/encoding.js';
import type { Sample } from '../parse/formats/format.js';
import { describeBinary } from './binary.js';
import type { EtlSettings, FullLayout } from './layout.js';

/** How much of an input `detectLayout` looks at. */
export const SAMPLE_BYTES = 256 * 1024;
const HEAD_LINES = 100;
const LF = 0x0a;

/** The input is something else altogether. Among the files of an archive, such a one is passed over. */
export class NotALog extends Problem {
  constructor(message: string) {
    super('unreadable_input', message);
  }
}

export interface Input {
  name: string;
  /** Whether the sample is all of the input. */
  complete: boolean;
  now: number;
  /** A message gets a format even when all its lines are bad, so that each is rejected with its reason. */
  kind: 'file' | 'message';
  /** Its records come with the time at which they were sent, which gives the date to those that lack one. */
  stamped?: boolean;
}

export interface DecodedSample {
  sample: Sample;
  /** The part of the layout that says how bytes become lines. `headerBytes` is the byte-order mark's length. */
  text: Pick<FullLayout, 'encoding' | 'carriageReturns' | 'headerBytes'>;
  /** How many bytes of the input the layout's header lines take. */
  headerLength(layout: FullLayout): number;
}

/** Decodes an input's first bytes, finds their line ends, and cuts them into lines. */
export function takeSample(data: Uint8Array, input: Input, settings: EtlSettings): DecodedSample {
  const name = printable(input.name);
  const complete = input.complete && data.length <= SAMPLE_BYTES;
  const bytes = asBuffer(data).subarray(0, SAMPLE_BYTES);
  const refuse = (reason: string): void => {
    if (input.kind === 'file') throw new Problem('unreadable_input', `${name} ${reason}.`);
  };

  const { encoding, markBytes } = encodingOf(bytes, settings.encoding);
  const body = bytes.subarray(markBytes);
  const text = decode(body, { encoding }).bytes.toString();
  const binary = describeBinary(bytes, text);
  if (binary && input.kind === 'file') throw new NotALog(`${name} is ${binary}.`);
  // Any bytes decode as UTF-16, but its line feeds come with a zero.
  if (bytesPerUnit(encoding) > 1 && markBytes === 0 && body.includes(LF) && !body.includes(0))
    refuse(wrongEncoding(encoding));

  const carriageReturns = endsLinesWithReturns(text);
  const lines = text
    .split(carriageReturns ? '\r' : '\n')
    .map((line) => (line.endsWith('\r') ? withoutReturns(line) : line));
  const isJson = /^\s*[[{]/.test(text);
  if (
    !complete &&
    lines.length === 1 &&
    !isJson &&
    bytes.length > settings.maxLineBytes &&
    bytes.length === SAMPLE_BYTES
  ) {
    refuse(
      `has no line end in its first ${bytes.length} bytes; a line may have ${settings.maxLineBytes} (--max-line-bytes)`,
    );
  }
  if (lines.length > 1 && (lines.at(-1) === '' || (!complete && !isJson))) lines.pop();
  const head = headOf(lines);
  if (head.length === 0 && bytes.length === SAMPLE_BYTES)
    refuse(`has only blank lines in its first ${bytes.length} bytes`);

  return {
    sample: { lines, head, complete, name, kind: input.kind, settings },
    text: { encoding, headerBytes: markBytes, ...(carriageReturns && { carriageReturns }) },
    headerLength: (layout) => (layout.headerLines > 0 ? lengthOfLines(body, layout, layout.headerLines) : 0),
  };
}

export const headOf = (lines: string[]): string[] =>
  lines
    .filter((line) => /[^\s,;|]/.test(line))
    .slice(0, HEAD_LINES)
    .map((line) => line.slice(0, 16_384));

/** A few line feeds among them are line breaks within cells, or the file's last byte. */
function endsLinesWithReturns(text: string): boolean {
  if (!text.includes('\r') || text.includes('\r\n')) return false;
  return /\r./s.test(text) ? text.split('\r').length > text.trimEnd().split('\n').length : false;
}

function withoutReturns(line: string): string {
  let end = line.length;
  while (line[end - 1] === '\r') end--;
  return line.slice(0, end);
}

function lengthOfLines(body: Buffer, layout: FullLayout, lines: number): number {
  const units = skeleton(body, layout);
  let length = 0;
  for (let line = 0; line < lines; line++) length = units.indexOf(LF, length) + 1 || units.length;
  return length * bytesPerUnit(layout.encoding);
}
