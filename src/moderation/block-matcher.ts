import { fold, type Folded, isSpaced, isWordEdge } from './folding.js';
import { KeywordMatcher } from './keyword-matcher.js';
import { Phrases, says } from './phrases.js';
import type { KeywordSet } from './rules.js';

const hasLetters = ({ letters }: Folded): boolean => letters !== '';

/** In `c++`, `f#` and `a+` the signs are a part of the name, so a block on the letter alone leaves them. */
function addsSigns(text: Folded, blocked: Folded): boolean {
  return text.gaps.some(
    (gap, at) =>
      at > 0 &&
      (at === text.letters.length ? /^[+#]/ : /^[+#]+ /).test(gap) &&
      isSpaced(text.letters[at - 1]) &&
      isWordEdge(blocked, at - 1) &&
      gap[0] !== blocked.gaps[at][0],
  );
}

/** Matches searches as `KeywordMatcher` does, and also finds the set's keywords and substrings in disguise. */
export class BlockMatcher {
  private readonly plain: KeywordMatcher;
  /** By their letters. They are folded again on a match, since there may be 100,000. */
  private readonly keywords = new Map<string, string[]>();
  private readonly substrings?: Phrases<{ phrase: Folded }>;

  constructor(set: KeywordSet, normalise: (text: string) => string) {
    for (const keyword of set.keywords.map(normalise)) {
      const { letters } = fold(keyword);
      if (letters) (this.keywords.get(letters) ?? this.keywords.set(letters, []).get(letters)!).push(keyword);
    }
    const substrings = set.substrings.map((text) => ({ text, phrase: fold(normalise(text)) }));
    const worded = substrings.filter(({ phrase }) => hasLetters(phrase));
    if (worded.length > 0) this.substrings = new Phrases(worded);
    const signs = substrings.filter(({ phrase }) => !hasLetters(phrase)).map(({ text }) => text);
    this.plain = new KeywordMatcher({ ...set, substrings: signs }, normalise);
  }

  matches(keyword: string): boolean {
    if (this.plain.matches(keyword)) return true;
    if (this.keywords.size === 0 && !this.substrings) return false;
    const text = fold(keyword);
    const alike = this.keywords.get(text.letters)?.map(fold);
    if (alike?.some((blocked) => says(text, blocked, 0) && !addsSigns(text, blocked))) return true;
    return this.substrings !== undefined && this.substrings.find(text).length > 0;
  }
}
