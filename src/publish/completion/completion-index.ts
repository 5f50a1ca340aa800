import type { Completion } from '../../client/hot-answers.js';
import type { Pacer } from '../../runtime/threads/pacer.js';
import { type Candidate, eachStart, type TypedText, wordStarts } from './matching.js';
import { initialsOf } from './pinyin.js';
import { Postings } from './postings.js';

export interface Entry extends Candidate {
  heat: number;
  visitors: number;
}

export interface Hit {
  completion: Completion;
  heat: number;
}

type Matcher = (entry: Entry) => Completion | undefined;

export interface Search {
  typed: TypedText;
  limit: number;
  admits(entry: Entry): boolean;
}

/** Each word is listed under its first so many characters, which may run on into the next words. */
const KEY_LENGTHS = [1, 2, 3, 5, 9];
/** The key that typing errors are looked up by. */
const TYPO_KEY_LENGTH = 5;
const MOST_INITIALS = 8;
/** Each of these begins the keys of one kind. */
const [BEGINNING, FIRST_INITIALS, LATER_INITIALS] = '\t\n\r';
/** Bounds a search's time: of a longer list, only the most popular so many are tried. */
const MOST_TRIED = 10_000;
const LETTERS = [...'abcdefghijklmnopqrstuvwxyz '];

/** The better a match, the lower. */
export function tierOf({ match, start }: Completion): number {
  return { prefix: 0, infix: 1, pinyin: start === 0 ? 2 : 3, typo: 4 }[match];
}

/** Finds keywords by what was typed. Its lists are in order of popularity, so most searches end after a few steps. */
export class CompletionIndex {
  private constructor(
    private readonly entries: Entry[],
    private readonly postings: Postings,
  ) {}

  /** `entries` must be in order of heat, highest first. */
  static async build(entries: Entry[], pacer: Pacer): Promise<CompletionIndex> {
    return new CompletionIndex(
      entries,
      await Postings.build(entries.length, (id) => keysOf(entries[id]), pacer),
    );
  }

  /** Among others, the `limit` best by tier and heat. A looser way of matching is tried only if these are too few. */
  search({ typed, limit, admits }: Search): Hit[] {
    if (this.entries.length === 0) return [];
    const hits = new Map<number, Hit>();
    const tryLists = (bestTier: number, lists: () => Int32Array[], match: Matcher): void => {
      if ([...hits.values()].filter(({ completion }) => tierOf(completion) < bestTier).length >= limit)
        return;
      for (const list of lists()) {
        const found = [0, 0, 0, 0, 0];
        for (let at = 0; at < Math.min(list.length, MOST_TRIED) && found[bestTier] < limit; at++) {
          const entry = this.entries[list[at]];
          const completion = match(entry);
          if (!completion || found[tierOf(completion)] === limit || !admits(entry)) continue;
          if (hits.has(list[at]) && tierOf(hits.get(list[at])!.completion) < tierOf(completion)) continue;
          found[tierOf(completion)]++;
          hits.set(list[at], { completion, heat: entry.heat });
        }
      }
    };
    const literally: Matcher = (entry) => typed.literally(entry);
    const bySound: Matcher = (entry) => typed.literally(entry) ?? typed.bySound(entry);
    const anywhere = this.shortestList(typed.text);
    const atBeginning = this.postings.get(BEGINNING + longestKey(typed.text));
    tryLists(0, () => [atBeginning.length < anywhere.length ? atBeginning : anywhere], literally);
    tryLists(1, () => [anywhere], literally);
    tryLists(2, () => this.soundLists(FIRST_INITIALS, typed), bySound);
    tryLists(3, () => this.soundLists(LATER_INITIALS, typed), bySound);
    tryLists(
      4,
      () => [...typoKeys(typed)].map((key) => this.postings.get(key)),
      (entry) => typed.withTypo(entry),
    );
    return [...hits.values()];
  }

  private soundLists(kind: string, { pinyin }: TypedText): Int32Array[] {
    // Later words are listed only from two initials on.
    const exists = (initials: string): boolean =>
      (kind === LATER_INITIALS && initials.length === 1) || this.postings.get(kind + initials).length > 0;
    return [...pinyin.initials(MOST_INITIALS, exists)].map((initials) => this.postings.get(kind + initials));
  }

  /** A keyword that holds the text is listed under each of the text's words, so the rarest one will do. */
  private shortestList(text: string): Int32Array {
    // Further words may lie past those of the keyword that are listed.
    const lists = [...eachStart(wordStarts(text.slice(0, 12)))].map((start) =>
      this.postings.get(longestKey(text.slice(start))),
    );
    return lists.reduce((shortest, list) => (list.length < shortest.length ? list : shortest));
  }
}

const longestKey = (text: string): string =>
  text.slice(
    0,
    KEY_LENGTHS.findLast((length) => length <= text.length),
  );

function keysOf({ keyword, readings, starts }: Entry): string[] {
  const keys = KEY_LENGTHS.map((length) => BEGINNING + keyword.slice(0, length));
  for (const start of eachStart(starts)) {
    for (const length of KEY_LENGTHS)
      if (start + length <= keyword.length) keys.push(keyword.slice(start, start + length));
    const initials = readings && initialsOf(keyword, readings, start, MOST_INITIALS);
    for (let length = start === 0 ? 1 : 2; length <= initials.length; length++)
      keys.push((start === 0 ? FIRST_INITIALS : LATER_INITIALS) + initials.slice(0, length));
  }
  return keys;
}

/** The keys of the text as it would begin without its error. For an error further on, that is the text's own key. */
function typoKeys({ text, forgiven }: TypedText): Set<string> {
  if (!forgiven.includes(true)) return new Set();
  const head = text.slice(0, TYPO_KEY_LENGTH + 1);
  const mended = [head];
  for (let at = 0; at < TYPO_KEY_LENGTH; at++) {
    if (!forgiven[at]) continue;
    const [before, after] = [head.slice(0, at), head.slice(at + 1)];
    mended.push(before + after, before + after.slice(0, 1) + head[at] + after.slice(1));
    for (const letter of LETTERS) mended.push(before + letter + after, before + letter + head[at] + after);
  }
  return new Set(mended.map((each) => longestKey(each.slice(0, TYPO_KEY_LENGTH))));
}
