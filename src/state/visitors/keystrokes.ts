import { scratch } from '../../runtime/bytes/scratch.js';
import type { BoardRows } from '../tally/board-rows.js';
import { compareBytes } from '../tally/keyword-order.js';
import { BOTS, KEYSTROKE } from './sample.js';

/** The longest pause between two keys. */
export const KEY_SECONDS = 10;
/** A whole word that is added later than this makes a new search. */
const WORD_SECONDS = 3;
/** One Chinese character, or a space and a letter. */
const KEY_BYTES = 3;
/** Each search is compared with this many that follow, which bounds the work that a flood can cause. */
const LOOKAHEAD = 8;

/**
 * Whether a search was only a step towards a longer one that the same visitor made `delay` seconds later.
 * The longer one adds `addedBytes`, which begin with `nextByte`. A negative delay is the backspace key.
 */
export function isKeystroke(delay: number, addedBytes: number, nextByte: number): boolean {
  const withinWord = addedBytes <= KEY_BYTES || (nextByte > 0x20 && nextByte < 0xe0);
  return withinWord ? delay >= -WORD_SECONDS && delay <= KEY_SECONDS : delay >= 0 && delay <= WORD_SECONDS;
}

/** Sets `KEYSTROKE` on the rows of `order` whose visitor went on typing in the same network, as from "snow" to "snowb". */
export function markKeystrokes(rows: BoardRows, order: Uint32Array): void {
  const { visitor, network } = rows;
  // A hash table of each visitor's latest row + 1, and for each row the visitor's row before it + 1.
  const latest = scratch(Uint32Array, 2 ** Math.ceil(Math.log2(2 * order.length + 2)));
  const earlier = scratch(Uint32Array, rows.length);
  const mask = latest.length - 1;
  const returning: number[] = [];
  for (let i = 0; i < order.length; i++) {
    const row = order[i];
    if (network[row] === BOTS) continue;
    const who = visitor[row] >>> 1;
    let slot = who & mask;
    while (latest[slot] !== 0 && visitor[latest[slot] - 1] >>> 1 !== who) slot = (slot + 1) & mask;
    if (latest[slot] !== 0 && earlier[latest[slot] - 1] === 0) returning.push(slot);
    earlier[row] = latest[slot];
    latest[slot] = row + 1;
  }
  for (const slot of returning) {
    const own: number[] = [];
    for (let next = latest[slot]; next !== 0; next = earlier[next - 1]) own.push(next - 1);
    markVisitor(rows, own);
  }
}

function markVisitor({ keywords, keyword, time, visitor, network }: BoardRows, own: number[]): void {
  const { bytes, offsets } = keywords.entries();
  const lengthOf = (row: number): number => offsets[keyword[row] + 1] - offsets[keyword[row]];
  own.sort((a, b) => time[a] - time[b] || lengthOf(a) - lengthOf(b) || keyword[a] - keyword[b]);
  for (let i = 0; i < own.length; i++) {
    const end = Math.min(own.length, i + 1 + LOOKAHEAD);
    for (let j = i + 1; j < end && time[own[j]] - time[own[i]] <= KEY_SECONDS; j++) {
      const grew = lengthOf(own[i]) < lengthOf(own[j]);
      const short = grew ? own[i] : own[j];
      const long = grew ? own[j] : own[i];
      const length = lengthOf(short);
      const start = offsets[keyword[long]];
      if (
        length < lengthOf(long) &&
        network[short] === network[long] &&
        isKeystroke(time[long] - time[short], lengthOf(long) - length, bytes[start + length]) &&
        compareBytes(
          bytes,
          start,
          start + length,
          bytes,
          offsets[keyword[short]],
          offsets[keyword[short] + 1],
        ) === 0
      )
        visitor[short] |= KEYSTROKE;
    }
  }
}
