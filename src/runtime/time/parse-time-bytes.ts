import { wordsOf } from '../bytes/words.js';
import { daysOf, MONTHS } from './parse-time.js';
import { DAY, type Zone } from './zone.js';

/*
 * Times are read here and in parse-time.ts because Day.js, even when it is told the format, takes 3 µs for one. That
 * is ten times what `top` spends on a whole record.
 */

const [SPACE, PLUS, DASH, DOT, SLASH, ONE, NINE, COLON, T, Z] = Buffer.from(' +-./19:TZ');
const MONTH_BY_LETTERS = new Map(
  MONTHS.map((name, index) => [Buffer.from(name).readUIntBE(0, 3), index + 1]),
);
const NO_DIGITS = -100_000_000;

/** Two digits as a number. Anything else is so negative that no sum of such numbers is valid. */
function pair(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 48;
  const ones = bytes[at + 1] - 48;
  return tens >>> 0 < 10 && ones >>> 0 < 10 ? tens * 10 + ones : NO_DIGITS;
}

function triple(bytes: Uint8Array, at: number): number {
  const last = bytes[at + 2] - 48;
  return last >>> 0 < 10 ? pair(bytes, at) * 10 + last : NO_DIGITS;
}

/** `step` is 2 for HHmmss and 3 for HH:mm:ss. */
function secondOfDay(bytes: Uint8Array, at: number, step: number): number {
  if (step === 3 && (bytes[at + 2] !== COLON || bytes[at + 5] !== COLON)) return -1;
  const hour = pair(bytes, at);
  const minute = pair(bytes, at + step);
  const second = pair(bytes, at + 2 * step);
  return hour >>> 0 < 24 && minute >>> 0 < 60 && second >>> 0 < 60 ? hour * 3600 + minute * 60 + second : -1;
}

/** Ten digits of seconds or thirteen of milliseconds, from 2001 to 2030. Others may begin with a year. */
function epoch(bytes: Uint8Array, start: number, end: number): number {
  if (bytes[start] !== ONE || bytes[start + 1] === NINE) return NaN;
  let value = 0;
  for (let at = start; at < end; at++)
    value = (bytes[at] - 48) >>> 0 < 10 ? value * 10 + bytes[at] - 48 : NaN;
  return end - start === 10 ? value * 1000 : value;
}

/**
 * Reads the spellings that fill large logs straight from their bytes, with no string and no regular
 * expression: epoch times, `20200901123059123`, `20200901-123059`, `2020-09-01T12:30:59.123+08:00` and `01/Sep/2020:12:30:59 +0800`.
 */
export class CommonTimes {
  private date = -1;
  private midnight = NaN;
  /** NaN on a day when the clocks change. */
  private offset = NaN;
  /** The twelve digits of the last compact time's minute, as three words, and when that minute began. */
  private readonly minuteWords = new Int32Array(3);
  private minuteStart = NaN;

  constructor(private readonly zone: Zone) {}

  /** Epoch milliseconds, as `parseTime` would give them, or NaN to leave the text to it. */
  read(bytes: Uint8Array, start: number, end: number): number {
    const length = end - start;
    if (length === 17 || length === 14) return this.compact(bytes, start, length);
    if (length === 15 && bytes[start + 8] === DASH) return this.digits(bytes, start, start + 9) * 1000;
    if (length === 13 || length === 10) return epoch(bytes, start, end);
    if (length >= 19 && bytes[start + 4] === DASH) return this.iso(bytes, start, end);
    return length === 26 && bytes[start + 2] === SLASH ? this.commonLog(bytes, start) : NaN;
  }

  private compact(bytes: Uint8Array, at: number, length: number): number {
    const words = wordsOf(bytes);
    const known = this.minuteWords;
    const ms = length === 17 ? triple(bytes, at + 14) : 0;
    const second = pair(bytes, at + 12);
    if (ms < 0 || second >>> 0 > 59) return NaN;
    const sameMinute =
      words.getInt32(at + 8) === known[2] &&
      words.getInt32(at + 4) === known[1] &&
      words.getInt32(at) === known[0];
    if (!sameMinute) this.readMinute(bytes, at);
    return (this.minuteStart + second) * 1000 + ms;
  }

  private readMinute(bytes: Uint8Array, at: number): void {
    for (let word = 0; word < 3; word++) this.minuteWords[word] = wordsOf(bytes).getInt32(at + 4 * word);
    this.minuteStart = this.digits(bytes, at, at + 8) - pair(bytes, at + 12);
  }

  /** The epoch seconds of a local YYYYMMDD and HHmmss, or NaN. */
  private digits(bytes: Uint8Array, dateAt: number, clockAt: number): number {
    const second = secondOfDay(bytes, clockAt, 2);
    const isValid =
      second >= 0 && this.setDate(bytes, dateAt, pair(bytes, dateAt + 4), pair(bytes, dateAt + 6));
    return isValid ? this.local(second) : NaN;
  }

  private iso(bytes: Uint8Array, at: number, end: number): number {
    const second = secondOfDay(bytes, at + 11, 3);
    if (second < 0 || bytes[at + 7] !== DASH || (bytes[at + 10] !== T && bytes[at + 10] !== SPACE))
      return NaN;
    if (!this.setDate(bytes, at, pair(bytes, at + 5), pair(bytes, at + 8))) return NaN;
    const hasFraction = end - at >= 23 && bytes[at + 19] === DOT;
    const ms = hasFraction ? triple(bytes, at + 20) : 0;
    let rest = at + (hasFraction ? 23 : 19);
    // Micro- and nanoseconds.
    while (hasFraction && rest < Math.min(end, at + 29) && (bytes[rest] - 48) >>> 0 < 10) rest++;
    if (ms < 0) return NaN;
    if (rest === end) return this.local(second) * 1000 + ms;
    if (rest + 1 === end && bytes[rest] === Z) return (this.midnight + second) * 1000 + ms;
    return rest + 6 === end && bytes[rest + 3] === COLON
      ? this.shifted(second, bytes, rest, 4) * 1000 + ms
      : NaN;
  }

  private commonLog(bytes: Uint8Array, at: number): number {
    const month = MONTH_BY_LETTERS.get(
      (bytes[at + 3] << 16) | (bytes[at + 4] << 8) | bytes[at + 5] | 0x202020,
    );
    const second = secondOfDay(bytes, at + 12, 3);
    const punctuated = bytes[at + 6] === SLASH && bytes[at + 11] === COLON && bytes[at + 20] === SPACE;
    if (!month || second < 0 || !punctuated || !this.setDate(bytes, at + 7, month, pair(bytes, at)))
      return NaN;
    return this.shifted(second, bytes, at + 21, 3) * 1000;
  }

  private setDate(bytes: Uint8Array, yearAt: number, month: number, day: number): boolean {
    const century = pair(bytes, yearAt);
    const years = pair(bytes, yearAt + 2);
    if (century < 19 || century > 21 || (years | month | day) < 0) return false;
    const date = ((century * 100 + years) * 100 + month) * 100 + day;
    if (date === this.date) return true;
    const midnight = daysOf(century * 100 + years, month, day) * DAY;
    if (Number.isNaN(midnight)) return false;
    const before = this.zone.offsetAt(midnight - DAY);
    this.offset = before === this.zone.offsetAt(midnight + 2 * DAY) ? before : NaN;
    this.midnight = midnight;
    this.date = date;
    return true;
  }

  private local(second: number): number {
    const wall = this.midnight + second;
    return Number.isNaN(this.offset) ? this.zone.fromWall(wall) : wall - this.offset;
  }

  private shifted(second: number, bytes: Uint8Array, signAt: number, minutesAfter: number): number {
    const hours = pair(bytes, signAt + 1);
    const minutes = pair(bytes, signAt + minutesAfter);
    const sign = bytes[signAt] === PLUS ? 1 : bytes[signAt] === DASH ? -1 : NaN;
    if (hours >>> 0 > 14 || minutes >>> 0 > 59) return NaN;
    return this.midnight + second - sign * (hours * 3600 + minutes * 60);
  }
}
