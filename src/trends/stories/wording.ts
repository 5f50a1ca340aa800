import type { Cache } from '../../ranking/counting/cache.js';
import { ASPECTS, DIRECTION, EVENTS, MODELS, placeNames, STOP_WORDS, TOPICS } from './vocabulary.js';

export type TermKind = 'region' | 'city' | 'event' | 'topic' | 'model' | 'number' | 'other';

/** A word, a number or one Chinese character. The characters of a known Chinese word share its kind. */
export interface Term {
  text: string;
  kind: TermKind;
  han: boolean;
  /** It follows "in", "near" or "at", so it may be a place that no list has. */
  located: boolean;
}

/** A keyword, cut into terms for comparing. */
export interface Wording {
  terms: Term[];
  /** The terms without those that only ask about a side of the event, such as "news" or 原因. */
  subject: Term[];
  /** Its letters and digits, with no space between. */
  squashed: string;
  ordered: boolean;
  /** A bit for each character of the subject, which rules most pairs out at once. */
  characters: number;
}

/** A plus belongs to a name such as c++. Between words it stands for a space. */
const TERM =
  /\p{sc=Han}|\d+(?:\.\d+)*|(?:(?!\p{sc=Han})[\p{L}\p{M}])+|(?<=[a-z+])[+#](?![\p{L}\d])|\p{Extended_Pictographic}/gu;
const HAN = /^\p{sc=Han}/u;
const LONGEST_NAME = 6;
const TERM_BYTES = 90;

let dictionary: Map<string, TermKind> | undefined;

/** @param year The present one, which people add to a search without meaning another event. */
function wordingOf(keyword: string, year: string): Wording {
  const text = keyword.replace(/['’]s\b/g, '');
  const terms = termsOf(text);
  const rest = termsOf(
    text.replace(ASPECTS, ' ').replace(new RegExp(`(?<![\\d.])${year}(?![\\d.])年?`), ' '),
  );
  const subject = rest.length > 0 ? rest : terms;
  let characters = 0;
  for (const term of subject) for (const character of term.text) characters |= 1 << character.codePointAt(0)!;
  // A space between digits parts two numbers.
  const squashed = singular(
    (text.replace(/(?<=\d)[^\p{L}\d.]+(?=\d)/gu, ' and ').match(TERM) ?? [text]).join(''),
  );
  return { terms, subject, squashed, ordered: DIRECTION.test(text), characters };
}

/** A live list compares much the same keywords every second. */
export function cachedWordingOf(keyword: string, year: string, cache?: Cache): Wording {
  const key = `wordings ${year}`;
  const known = cache?.get<Wording>(key, keyword);
  if (known) return known;
  const wording = wordingOf(keyword, year);
  cache?.set(key, keyword, wording, TERM_BYTES * (2 + wording.terms.length + wording.subject.length));
  return wording;
}

/** How much a list of terms says, in words. A Chinese word has about two characters. */
export const lengthOf = (terms: Term[]): number => terms.reduce((sum, { han }) => sum + (han ? 0.5 : 1), 0);

export const isPlace = ({ kind }: Term): boolean => kind === 'region' || kind === 'city';

function termsOf(text: string): Term[] {
  const words = text.match(TERM) ?? [];
  const all = words.map((word, index): Term => ({
    text: singular(word),
    kind: /^[\d+#]/.test(word) ? 'number' : 'other',
    han: HAN.test(word),
    located: /^(in|near|at)$/.test(words[index - 1] ?? ''),
  }));
  // The longest known name that begins at each term.
  const known = (dictionary ??= buildDictionary());
  for (let start = 0; start < all.length; start++) {
    for (let end = Math.min(all.length, start + LONGEST_NAME); end > start; end--) {
      const kind = known.get(nameOf(all.slice(start, end).map((term) => term.text)));
      if (!kind) continue;
      for (; start < end; start++) all[start].kind = kind;
      start--;
      break;
    }
  }
  // A last single letter is a name, as in "hepatitis a".
  const terms = all.filter(
    (_, index) => !STOP_WORDS.has(words[index]) || (words[index] === 'a' && index > 0),
  );
  return terms.length > 0 ? terms : all;
}

const nameOf = (words: string[]): string => words.join(' ');

function buildDictionary(): Map<string, TermKind> {
  const { regions, cities } = placeNames();
  const lists = { city: cities, region: regions, event: EVENTS, topic: TOPICS, model: MODELS };
  return new Map(
    Object.entries(lists).flatMap(([kind, names]) =>
      names.map((name) => [nameOf((name.match(TERM) ?? []).map(singular)), kind as TermKind] as const),
    ),
  );
}

/** The same text for a singular and its plural, which need not be a word: "movie" and "movies" give "movy". */
function singular(word: string): string {
  if (word.length < 4 || word === 'news') return word;
  return word
    .replace(/(?<=[a-z])(?<![sui])s$/, '')
    .replace(/ie$/, 'y')
    .replace(/(x|ch|sh|ss|o)e$/, '$1');
}
