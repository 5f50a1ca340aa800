import { onDemand } from '../../etl/library.js';
import { isPlace, type Term } from './wording.js';

/** How the terms of one keyword are found in another. */
export interface Comparison {
  /** The runs of terms that only the other has. */
  added: Term[][];
  /** Some of them come before all shared terms, or between two. */
  before: boolean;
  between: boolean;
  reordered: boolean;
  /** One shared word is misspelt: by a wrong letter, which also tells many names apart, or otherwise. */
  typo?: 'letter' | 'slip';
}

const pinyin = onDemand<{ polyphonic(text: string, options: object): string[][] }>('pinyin-pro');

/** Null unless `other` has all of `terms`, in any order and with at most one misspelt. */
export function compare(terms: Term[], other: Term[]): Comparison | null {
  if (terms.length > other.length) return null;
  if (differsByHomophone(terms, other))
    return { added: [], before: false, between: false, reordered: false, typo: 'slip' };

  const used = other.map(() => false);
  const result: Comparison = { added: [], before: false, between: false, reordered: false };
  for (let at = 0, previous = -1; at < terms.length;) {
    let { start, length } = longestRun(terms, at, other, used);
    if (length === 0 && !result.typo) {
      start = other.findIndex(
        (term, index) => !used[index] && (result.typo = typoOf(terms[at], term, terms.length)),
      );
      length = Number(start >= 0);
    }
    // One Chinese character that is found apart from its neighbours belongs to some other word.
    const torn = length === 1 && terms[at].han && (terms[at - 1]?.han || terms[at + 1]?.han);
    if (length === 0 || torn) return null;
    used.fill(true, start, start + length);
    result.reordered ||= start < previous;
    previous = start;
    at += length;
  }
  other.forEach((term, index) => {
    if (used[index]) return;
    if (index === 0 || used[index - 1]) result.added.push([]);
    result.added.at(-1)!.push(term);
    if (used.indexOf(true) > index) result.before = true;
    else if (used.includes(true, index)) result.between = true;
  });
  return result;
}

function longestRun(
  terms: Term[],
  at: number,
  other: Term[],
  used: boolean[],
): { start: number; length: number } {
  const best = { start: -1, length: 0 };
  for (let start = 0; start < other.length; start++) {
    let length = 0;
    while (
      at + length < terms.length &&
      used[start + length] === false &&
      terms[at + length].text === other[start + length].text
    )
      length++;
    if (length > best.length) [best.start, best.length] = [start, length];
  }
  return best;
}

/** Short words, first letters and known places are left alone: Iran is not Iraq, nor Gambia Zambia. */
function typoOf(first: Term, second: Term, words: number): Comparison['typo'] {
  const [short, long] =
    first.text.length <= second.text.length ? [first.text, second.text] : [second.text, first.text];
  if (long.length < (words > 1 ? 5 : 7) || long.length - short.length > 1 || short[0] !== long[0])
    return undefined;
  if (first.kind === 'number' || (first.kind !== 'other' && second.kind !== 'other')) return undefined;
  let at = 0;
  while (at < short.length && short[at] === long[at]) at++;
  if (short.length < long.length) return short.slice(at) === long.slice(at + 1) ? 'slip' : undefined;
  if (short.slice(at + 2) !== long.slice(at + 2)) return undefined;
  if (short[at] === long[at + 1] && short[at + 1] === long[at]) return 'slip';
  if (short[at + 1] !== long[at + 1]) return undefined;
  const known = first.kind !== 'other' || second.kind !== 'other';
  return known || long.length >= 8 || /^[aeiouy]{2}$/.test(short[at] + long[at]) ? 'letter' : undefined;
}

/** An input method offers characters by their sound, so a Chinese misspelling is a wrong one that sounds right. */
function differsByHomophone(terms: Term[], other: Term[]): boolean {
  if (terms.length !== other.length || terms.length < 4) return false;
  const at = terms.findIndex((term, index) => term.text !== other[index].text);
  if (at < 0 || !terms[at].han || !other[at].han || (isPlace(terms[at]) && isPlace(other[at]))) return false;
  if (terms.some((term, index) => index > at && term.text !== other[index].text)) return false;
  const [sounds, otherSounds] = [terms[at], other[at]].map(
    ({ text }) => pinyin().polyphonic(text, { toneType: 'none', type: 'array' })[0],
  );
  return sounds.some((sound) => otherSounds.includes(sound));
}
