import { isAscii, isUtf8 } from 'node:buffer';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Chunk } from '../chunk.js';
import type { FullLayout } from '../detect/layout.js';
import { bytesPerUnit, decode, isPlainlyUtf8, skeleton } from './encoding.js';
import { recordsOf } from './framing.js';

/*
 * Tells an input that is not in its encoding from one with stray bytes. Each input has a count of misfits: a line
 * that does not decode adds one, and a line beyond ASCII that does takes one off. It never chooses an encoding.
 */

/** An input may have one misfit in so many lines, though always one and never more than `MAX_MISFITS`. */
const LINES_PER_MISFIT = 20;
const MAX_MISFITS = 4;
/** ASCII says nothing of an encoding, but so many lines of it show that a misfit was a stray. */
const LINES_TO_FORGET = 150;
/** How far good lines can take the count below zero, so that a change of encoding is still noticed. */
const MAX_CREDIT = 20;
/** A chunk with more lines beyond ASCII than this is judged by those and by its end. */
const WEIGHED_LINES = 1000;
const END_BYTES = 64 << 10;
/** ASCII is passed over in blocks, since a look at each line would cost as much as parsing it. */
const ASCII_BLOCK_BYTES = 2048;

/** Binary data is in no encoding, so it speaks neither for one nor against it. */
// eslint-disable-next-line no-control-regex -- escapes colour some logs
const BINARY = /[^\P{Cc}\s\0\x1b\x80-\x9f]/u;
const UTF_16 = /(?:[ -~]\0){4}/;

type Text = Pick<Chunk, 'data' | 'lines'> & { layout: FullLayout };

/** An input's count of misfits after some more of its text. */
export function countMisfits(before: number, text: Text): number {
  const { layout, lines } = text;
  const bytes = asBuffer(text.data);
  if (bytesPerUnit(layout.encoding) > 1) return before;
  if (!bytes.includes(0)) {
    if (isAscii(bytes)) return forgetting(before, lines);
    if (before <= 0 && layout.encoding === 'utf-8' && isUtf8(bytes))
      return Math.max(before - 0.5 - lines / LINES_TO_FORGET, -MAX_CREDIT);
  }
  const { misfits, weighedBytes } = weighLines(before, bytes, layout);
  if (weighedBytes === bytes.length) return misfits;
  const end = Math.max(weighedBytes, bytes.indexOf('\n', Math.max(0, bytes.length - END_BYTES)) + 1);
  return weighLines(misfits, bytes.subarray(end), layout, Infinity).misfits;
}

/** Whether an input of so many lines has more misfits than stray bytes explain. */
export const areTooMany = (misfits: number, lines: number): boolean =>
  misfits > Math.min(Math.max(lines / LINES_PER_MISFIT, 1), MAX_MISFITS);

/** The count of misfits after a chunk. Throws if it is too high. `flag` is how the user names an encoding. */
export function checkEncoding(chunk: Chunk, before = 0, flag?: string): number {
  const misfits = countMisfits(before, chunk);
  if (!areTooMany(misfits, chunk.firstLine - 1 + chunk.lines)) return misfits;
  const where = chunk.firstLine > chunk.layout.headerLines + 1 ? ` from line ${chunk.firstLine} on` : '';
  const reason = wrongEncoding(chunk.layout.encoding, flag);
  throw new Problem('unreadable_input', `${printable(chunk.label)}${where} ${reason}.`);
}

/** A header cannot be rejected as a line can, and a garbled one would lose its columns. `data` begins with it. */
export function checkHeader(data: Uint8Array, layout: FullLayout, name: string, flag?: string): void {
  if (decodes(data.subarray(0, layout.headerBytes), layout)) return;
  throw new Problem('unreadable_input', `${printable(name)} ${wrongEncoding(layout.encoding, flag)}.`);
}

export function decodes(data: Uint8Array, layout: FullLayout): boolean {
  const { bytes, isDamaged } = decode(data, layout);
  return !isDamaged?.(bytes);
}

/** What to tell the user. It follows the input's name. */
export function wrongEncoding(encoding: string, flag = '--encoding '): string {
  return encoding === 'utf-8'
    ? `is not UTF-8 text. Name its encoding, such as ${flag}gbk for what Chinese Excel saves, or windows-1252, big5 or utf-16le`
    : `is not ${encoding === 'gb18030' ? 'GBK' : encoding} text. Name its encoding, such as ${flag}utf-8`;
}

const forgetting = (misfits: number, lines: number): number =>
  misfits > 0 ? Math.max(misfits - lines / LINES_TO_FORGET, 0) : misfits;

function weighLines(
  misfits: number,
  bytes: Buffer,
  layout: FullLayout,
  mostLines = WEIGHED_LINES,
): { misfits: number; weighedBytes: number } {
  // A request or a page view counts even with stray bytes in it, so such a log is refused only if most lines have them.
  const asciiCounts = layout.kind === 'access' || layout.kind === 'wiki';
  const decoder = new TextDecoder(layout.encoding);
  const records = recordsOf(skeleton(bytes, layout), layout, true);
  const hasZeros = bytes.includes(0);
  let [weighed, asciiEnd] = [0, 0];
  while (records.next()) {
    const { start, end } = records;
    if (weighed === mostLines) return { misfits, weighedBytes: start };
    if (end > asciiEnd && !hasZeros && isAscii(bytes.subarray(start, start + ASCII_BLOCK_BYTES)))
      asciiEnd = start + ASCII_BLOCK_BYTES;
    const line = end > asciiEnd ? bytes.subarray(start, end) : undefined;
    const isWide = hasZeros && line?.includes(0) && UTF_16.test(line.toString('latin1'));
    if (line && (isWide || !isAscii(line))) {
      misfits += isWide ? 1 : weightOf(line, decoder);
      weighed++;
    } else misfits = asciiCounts ? misfits - 1 : forgetting(misfits, 1);
    misfits = Math.max(misfits, -MAX_CREDIT);
  }
  return { misfits, weighedBytes: bytes.length };
}

/**
 * A line of two-byte characters is weak evidence of UTF-8, since a short word in GBK may pass for one. A line that
 * fails in one place is weak evidence against it: so does one with a stray byte, or with a character cut in two.
 */
function weightOf(line: Buffer, decoder: InstanceType<typeof TextDecoder>): number {
  const { encoding } = decoder;
  if (isPlainlyUtf8(line, encoding)) return encoding === 'utf-8' ? -1 : 1;
  if (encoding === 'utf-8' && isUtf8(line)) return -0.5;
  const text = decoder.decode(line);
  if (BINARY.test(text)) return 0;
  const first = text.indexOf('\ufffd');
  if (first < 0) return -1;
  return encoding === 'utf-8' && first === text.lastIndexOf('\ufffd') ? 0.5 : 1;
}
