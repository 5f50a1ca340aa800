import { isAscii, isUtf8 } from 'node:buffer';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import type { FullLayout } from '../detect/layout.js';
import { outerFraming } from './framing.js';

type Text = Pick<FullLayout, 'encoding' | 'carriageReturns' | 'framing' | 'envelopes' | 'objectPerLine'>;

const [LF, CR] = Buffer.from('\n\r');
const MARKS: [string, string][] = [
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['84319533', 'gb18030'],
];
const REPLACEMENT = Buffer.from('\ufffd');
/** Encodings in which the second byte of a character can look like a bracket or a backslash. */
const DOUBLE_BYTE = ['gb18030', 'big5', 'shift_jis'];
/** A crash can leave a block of zeros in a file, where no text has so many in a row. */
const NUL_RUN = Buffer.alloc(8);

/** Whether the byte after this one is the second of a character, and may look like ASCII. */
export const isLeadByte = (byte: number, encoding: string): boolean =>
  byte > 0x80 && DOUBLE_BYTE.includes(encoding) && !(encoding === 'shift_jis' && byte > 0xa0 && byte < 0xe0);

/** A byte-order mark is the input's own word, so it beats `--encoding`. */
export function encodingOf(data: Buffer, given = 'utf-8'): { encoding: string; markBytes: number } {
  const head = data.toString('hex', 0, 4);
  const [mark, encoding] = MARKS.find(([each]) => head.startsWith(each)) ?? ['', given];
  return { encoding, markBytes: mark.length / 2 };
}

/**
 * Whether these bytes are UTF-8 that `encoding` would only garble. Much of it decodes without an error in a code
 * page. Text in a code page seldom passes for UTF-8 with a character of three bytes, and Western text for any.
 */
export function isPlainlyUtf8(bytes: Buffer, encoding: string): boolean {
  if (bytesPerUnit(encoding) > 1 || isAscii(bytes) || !isUtf8(bytes)) return false;
  return encoding === 'windows-1252' || bytes.some((byte) => byte >= 0xe0);
}

export const bytesPerUnit = (encoding: string): number => (encoding.startsWith('utf-16') ? 2 : 1);

export interface Decoded {
  /** UTF-8, with line feeds. */
  bytes: Buffer;
  /** Whether a line failed to decode. Absent when none did, which spares asking about each. */
  isDamaged?(line: Buffer): boolean;
}

export function decode(data: Uint8Array, layout: Text): Decoded {
  const decoded = transcode(data, layout);
  return decoded.bytes.includes(0) ? withoutPadding(decoded) : decoded;
}

/** Drops the zeros at either end of each line. A run within a line stands for lost text, so the line is damaged. */
function withoutPadding({ bytes, isDamaged }: Decoded): Decoded {
  const text = bytes.toString('latin1').replace(/\0+/g, (run: string, at: number, all: string) => {
    const isAtEdge = /[\r\n]/.test((all[at - 1] ?? '\n') + (all[at + run.length] ?? '\n'));
    return isAtEdge ? '' : run;
  });
  return {
    bytes: Buffer.from(text, 'latin1'),
    isDamaged: (line) => line.includes(NUL_RUN) || !!isDamaged?.(line),
  };
}

function transcode(data: Uint8Array, layout: Text): Decoded {
  if (layout.encoding === 'utf-8') {
    const bytes = withLineFeeds(asBuffer(data), layout);
    return isUtf8(bytes) ? { bytes } : { bytes, isDamaged: (line) => !isUtf8(line) };
  }
  // As a stream, since some Node.js releases otherwise read windows-1252 as Latin-1.
  const decoder = new TextDecoder(layout.encoding, { ignoreBOM: true });
  const text = decoder.decode(data, { stream: true }) + decoder.decode();
  const bytes = withLineFeeds(Buffer.from(text), layout);
  if (isPlainlyUtf8(asBuffer(data), layout.encoding)) return { bytes, isDamaged: (line) => !isAscii(line) };
  return text.includes('\ufffd') ? { bytes, isDamaged: (line) => line.includes(REPLACEMENT) } : { bytes };
}

/**
 * One byte for each code unit, in which ASCII is itself and nothing else looks like it. Records can be
 * found in this without decoding, and their offsets lead back to the input.
 */
export function skeleton(data: Uint8Array, layout: Text): Buffer {
  let units = asBuffer(data);
  if (bytesPerUnit(layout.encoding) === 2) {
    const low = layout.encoding === 'utf-16le' ? 0 : 1;
    units = Buffer.allocUnsafe(data.length >> 1);
    for (let i = 0; i < units.length; i++) units[i] = data[2 * i + 1 - low] === 0 ? data[2 * i + low] : 0x80;
  } else if (outerFraming(layout) === 'json' && DOUBLE_BYTE.includes(layout.encoding)) {
    units = Buffer.from(data);
    for (let i = 0; i < units.length - 1; i++)
      if (isLeadByte(units[i], layout.encoding) && units[i + 1] >= 0x40) units[++i] = 0x80;
  }
  return withLineFeeds(units, layout);
}

function withLineFeeds(bytes: Buffer, layout: Text): Buffer {
  if (!layout.carriageReturns) return bytes;
  const copy = Buffer.from(bytes);
  for (let at = copy.indexOf(CR); at >= 0; at = copy.indexOf(CR, at + 1)) copy[at] = LF;
  return copy;
}

/** Spells bytes that are not UTF-8 as `\xC8`, which is what web servers do themselves. */
export function escapeInvalid(line: Buffer): Buffer {
  const escaped = line.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    if (isUtf8(Buffer.from(run, 'latin1'))) return run;
    return run.replace(/./gs, (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  });
  return Buffer.from(escaped, 'latin1');
}
