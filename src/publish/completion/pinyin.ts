import { createRequire } from 'node:module';
import type * as PinyinPro from 'pinyin-pro';

const HAN_RUN = /[\u3400-\u9fff]+/g;
const HAN = /[\u3400-\u9fff]/;
const TONELESS = { toneType: 'none', toneSandhi: false, type: 'array', v: true } as const;

let library: typeof PinyinPro | undefined;
/** Loaded at the first Chinese keyword. */
const pinyinPro = (): typeof PinyinPro =>
  (library ??= createRequire(__filename)('pinyin-pro') as typeof PinyinPro);

/** The syllables met so far, some 400 at most. A reading is an index into this list, and 0 is none. */
const syllables = [''];
const ids = new Map<string, number>();
const beginnings = new Set<string>();
const readingsOfCharacter = new Map<string, string[]>();

/** A keyword's pinyin: for each of its UTF-16 units, one unit that stands for a syllable. Empty without Chinese. */
export type Readings = string;

/** Each character is read as its word requires: 重庆 is chong qing, and 重量 zhong liang. */
export function readingsOf(keyword: string): Readings {
  if (!HAN.test(keyword)) return '';
  const readings = Array<number>(keyword.length).fill(0);
  for (const { 0: run, index } of keyword.matchAll(HAN_RUN)) {
    pinyinPro()
      .pinyin(run, TONELESS)
      .forEach((syllable, at) => (readings[index + at] = HAN.test(syllable) ? 0 : idOf(syllable)));
  }
  return String.fromCharCode(...readings);
}

function idOf(syllable: string): number {
  if (!ids.has(syllable)) {
    ids.set(syllable, syllables.push(syllable) - 1);
    for (let length = 1; length <= syllable.length; length++)
      beginnings.add(syllable.slice(0, length)).add(withU(syllable).slice(0, length));
  }
  return ids.get(syllable)!;
}

/** People type lüe as lve or as lue. */
const withU = (syllable: string): string => syllable.replace('ve', 'ue');

function everyReadingOf(character: string): string[] {
  if (!HAN.test(character)) return [];
  if (!readingsOfCharacter.has(character))
    readingsOfCharacter.set(character, pinyinPro().pinyin(character, { ...TONELESS, multiple: true }));
  return readingsOfCharacter.get(character)!;
}

/** Up to `most` initials from `start` on: `lyq` for 连衣裙. Any other character stands for itself, and spaces for nothing. */
export function initialsOf(keyword: string, readings: Readings, start: number, most: number): string {
  let initials = '';
  for (let at = start; at < keyword.length && initials.length < most; at++)
    if (keyword[at] !== ' ') initials += syllables[readings.charCodeAt(at)][0] ?? keyword[at];
  return initials;
}

/** What was typed, as pinyin, initials, Chinese characters, or any mixture of them. */
export class PinyinQuery {
  /** Without the spaces and apostrophes that people put between syllables. */
  readonly text: string;
  /** For each Chinese character of the text, all its readings. */
  private readonly sounds: string[][];

  constructor(typed: string) {
    this.text = typed.replace(/[ ']/g, '');
    this.sounds = this.text.split('').map(everyReadingOf);
  }

  /**
   * Every way in which a match can begin, as up to `most` initials: `xian` gives x, xa, xn and so on. A way is
   * followed only as long as some keyword has initials that begin so, which `exists` tells.
   */
  initials(most: number, exists: (initials: string) => boolean): Set<string> {
    const { text, sounds } = this;
    const found = new Set<string>();
    const extend = (at: number, initials: string): void => {
      if (at === text.length || initials.length === most) return void found.add(initials);
      for (const initial of sounds[at].length > 0 ? new Set(sounds[at].map(([first]) => first)) : text[at]) {
        if (!exists(initials + initial)) continue;
        extend(at + 1, initials + initial);
        for (let end = at + 2; end <= text.length && beginnings.has(text.slice(at, end)); end++)
          extend(end, initials + initial);
      }
    };
    extend(0, '');
    return found;
  }

  /**
   * Where a match that begins at `start` ends, or -1. With `homophones`, so many typed characters may stand for
   * others of the same sound, as when an input method's wrong offer was taken.
   */
  match(keyword: string, readings: Readings, start: number, homophones = 0, at = 0): number {
    const { text } = this;
    if (at === text.length) return start;
    if (keyword[start] === ' ' && at > 0) start++;
    if (start >= keyword.length) return -1;
    if (keyword[start] === text[at]) return this.match(keyword, readings, start + 1, homophones, at + 1);

    const syllable = syllables[readings.charCodeAt(start)];
    if (homophones > 0 && this.sounds[at].includes(syllable))
      return this.match(keyword, readings, start + 1, homophones - 1, at + 1);
    let same = 0;
    while (same < syllable.length && sameLetter(syllable, same, text[at + same])) same++;
    if (same === 0) return -1;
    // The last syllable may be unfinished. An earlier one is whole, or just its initial, such as z or zh.
    if (at + same === text.length) return start + 1;
    for (let length = same; length > 0; length--) {
      if (length < syllable.length && length > (syllable[1] === 'h' ? 2 : 1)) continue;
      const end = this.match(keyword, readings, start + 1, homophones, at + length);
      if (end >= 0) return end;
    }
    return -1;
  }
}

function sameLetter(syllable: string, at: number, typed: string | undefined): boolean {
  return syllable[at] === typed || (typed === 'u' && syllable[at] === 'v' && syllable[at + 1] === 'e');
}
