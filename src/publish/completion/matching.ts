import type { Completion } from '../../client/hot-answers.js';
import { PinyinQuery, type Readings } from './pinyin.js';

export interface Candidate {
  keyword: string;
  readings: Readings;
  /** From `wordStarts`. */
  starts: number;
}

/** A typed word needs this many letters before an error in it is forgiven. With fewer, `show` would find `snow`. */
const MIN_TYPO_LETTERS = 5;
/** Pinyin in the middle of a keyword, and a wrong character, need this much typed: less would match by chance. */
const MIN_LOOSE_LENGTH = 3;

/** A character of a script that has no spaces, a run of letters, a run of digits, or a symbol. */
const WORD =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]|(?:(?![\u0e00-\u0e7f\u3040-\ud7af])[\p{L}\p{M}])+|\p{N}+|\p{So}/gu;
const PLAIN_WORD = /[a-z]+|\d+/g;

/** Where a match may begin, as a set of bits: the keyword's start, and the words within its first 31 units. */
export function wordStarts(text: string): number {
  let starts = 1;
  for (const { index } of text.slice(0, 31).matchAll(/^[ -@[-~]*$/.test(text) ? PLAIN_WORD : WORD))
    starts |= 1 << index;
  return starts;
}

export function* eachStart(starts: number): Generator<number> {
  for (; starts !== 0; starts &= starts - 1) yield lowest(starts);
}

const lowest = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** What was typed, in the board's spelling. Each method tries one way of matching a keyword. */
export class TypedText {
  readonly pinyin: PinyinQuery;
  /** For each unit, whether it lies in a word that is long enough for a typing error. */
  readonly forgiven: boolean[];

  constructor(readonly text: string) {
    this.pinyin = new PinyinQuery(text);
    this.forgiven = Array<boolean>(text.length).fill(false);
    for (const { 0: word, index } of text.matchAll(/[a-z\u00df-\u052f]+/g))
      this.forgiven.fill(word.length >= MIN_TYPO_LETTERS, index, index + word.length);
  }

  literally({ keyword, starts }: Candidate): Completion | undefined {
    const { text } = this;
    for (
      let start = keyword.indexOf(text);
      start >= 0 && start < 31;
      start = keyword.indexOf(text, start + 1)
    ) {
      // One letter is too little to find a later word by.
      if (start > 0 && text.length === 1 && text <= 'z') return;
      if (starts & (1 << start))
        return { keyword, match: start === 0 ? 'prefix' : 'infix', start, end: start + text.length };
    }
  }

  bySound({ keyword, readings, starts }: Candidate): Completion | undefined {
    if (!readings) return;
    const loose = this.pinyin.text.length >= MIN_LOOSE_LENGTH;
    for (const homophones of loose ? [0, 1] : [0]) {
      for (let rest = loose ? starts : 1; rest !== 0; rest &= rest - 1) {
        const start = lowest(rest);
        const end = this.pinyin.match(keyword, readings, start, homophones);
        if (end > (start === 0 ? 0 : start + 1))
          return { keyword, match: homophones ? 'typo' : 'pinyin', start, end };
      }
    }
  }

  /** One letter too many, too few or wrong, or two swapped. Digits are never errors: 16 is not 17. */
  withTypo({ keyword, starts }: Candidate): Completion | undefined {
    for (let rest = starts; rest !== 0; rest &= rest - 1) {
      const start = lowest(rest);
      const end = this.typoEnd(keyword, start);
      if (end >= 0) return { keyword, match: 'typo', start, end };
    }
  }

  private typoEnd(keyword: string, start: number): number {
    const { text, forgiven } = this;
    let at = 0;
    while (at < text.length && text[at] === keyword[start + at]) at++;
    if (at === text.length || !(forgiven[at] || forgiven[at - 1])) return -1;

    const here = start + at;
    const restMatches = (typed: number, kept: number): boolean => {
      for (let i = 0; at + typed + i < text.length; i++)
        if (text[at + typed + i] !== keyword[here + kept + i]) return false;
      return true;
    };
    const end = start + text.length;
    const letterDue = here < keyword.length && !(keyword[here] >= '0' && keyword[here] <= '9');
    if (forgiven[at] && text[at] === keyword[here + 1] && text[at + 1] === keyword[here] && restMatches(2, 2))
      return end;
    if (letterDue && restMatches(0, 1)) return end + 1;
    if (forgiven[at] && letterDue && restMatches(1, 1)) return end;
    return forgiven[at] && restMatches(1, 0) ? end - 1 : -1;
  }
}
