import { SAMPLE_BYTES } from '../../etl/detect/detection.js';

/* The parts of a batch of messages that detection looks at. A buffer may hold many messages, one a line. */

const LF = 10;
const PROBE_BYTES = 8 * 1024;

export function joined(texts: Buffer[]): Buffer {
  return Buffer.concat(texts.flatMap((text) => (text.at(-1) === LF ? [text] : [text, Buffer.of(LF)])));
}

export function linesOf(data: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let at = 0, end; at < data.length; at = end)
    lines.push(data.subarray(at, (end = data.indexOf(LF, at) + 1 || data.length)));
  return lines;
}

/** Whole lines from the first messages. Those that hold a NUL are UTF-16 or binary, and spoil a mixture. */
export function startOf(messages: Buffer[], room = SAMPLE_BYTES): Buffer {
  const texts: Buffer[] = [];
  for (const data of messages) {
    if (room <= 0) break;
    const text = data.subarray(0, data.indexOf(LF, room) + 1 || data.length);
    if (text.includes(0)) continue;
    texts.push(text);
    room -= text.length;
  }
  return texts.length > 0 ? joined(texts) : messages[0];
}

/** The last lines of a batch, or all of a short one. */
export function endOf(messages: Buffer[], room = PROBE_BYTES): Buffer {
  const texts: Buffer[] = [];
  for (let index = messages.length - 1; index >= 0 && room > 0; index--) {
    const data = messages[index];
    const text = data.subarray(data.length > room ? data.lastIndexOf(LF, data.length - room) + 1 : 0);
    if (text.includes(0)) continue;
    texts.push(text);
    room -= text.length;
  }
  return texts.length > 0 ? joined(texts.reverse()) : messages[0];
}

/** Lines from both ends of a batch, by which readings are compared. */
export function probeOf(messages: Buffer[], room = PROBE_BYTES): Buffer {
  const size = messages.reduce((sum, { length }) => sum + length, 0);
  const start = startOf(messages, size > 2 * room ? room : size);
  return size <= 2 * room || start.includes(0) ? start : joined([start, endOf(messages, room)]);
}
