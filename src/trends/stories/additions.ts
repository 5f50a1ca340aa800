import type { Comparison } from './comparison.js';
import { isPlace, lengthOf, type Term, type TermKind } from './wording.js';

/**
 * What the words that a longer keyword adds do to a subject:
 *
 * - `detail`: they ask about it, as "rescue" does after "nepal earthquake".
 * - `qualifier`: they say which one is meant, as "texas" does before "high school shooting".
 * - `region`: they say where, by a province or a country.
 * - `rename`: they make it the name of something else, as "17" or "pro" do after "iphone".
 */
type Role = 'detail' | 'qualifier' | 'region' | 'rename';

/** A subject of this many words is particular enough to be told apart from its like by one more. */
const PARTICULAR_WORDS = 3;

/**
 * Whether a keyword that adds words to a subject is still its story: `plain` if it is, `narrowing` if it is as long as
 * no other keyword narrows the subject down too, and null if it is another story.
 *
 * The rule: the added words must leave the same thing meant. An event takes any words but those that rename it. Other
 * subjects take details, and qualifiers if they are particular. A name that is searched every day takes none, since
 * what is added to it may be about anything.
 */
export function kindOfAddition(
  subject: Term[],
  isSteady: boolean,
  comparison: Comparison,
): 'plain' | 'narrowing' | null {
  const isEvent = has(subject, 'event');
  if (isSteady && !isEvent) return null;
  switch (roleOf(comparison, subject)) {
    case 'detail':
      return 'plain';
    case 'qualifier':
      return isEvent || lengthOf(subject) >= PARTICULAR_WORDS ? 'narrowing' : null;
    case 'region':
      return isEvent && !has(subject, 'region') ? 'narrowing' : null;
    case 'rename':
      return null;
  }
}

function roleOf(comparison: Comparison, subject: Term[]): Role {
  const words = comparison.added.flat();
  if (comparison.added.some(isPartOfAWord) || has(words, 'number', 'model', 'city')) return 'rename';
  if (changesTopic(words, subject)) return 'rename';
  if (has(words, 'region')) return 'region';
  if (words.some(namesATown)) return 'rename';
  return standsInFront(comparison, subject) && !words.every(isGeneral) ? 'qualifier' : 'detail';
}

const has = (terms: Term[], ...kinds: TermKind[]): boolean => terms.some(({ kind }) => kinds.includes(kind));

/** It names nothing by itself, as "earthquake" and "weather" do not. */
export const isGeneral = ({ kind }: Term): boolean => kind === 'event' || kind === 'topic';

/** One letter or Chinese character belongs to the word beside it. */
const isPartOfAWord = (run: Term[]): boolean => run.length === 1 && (run[0].han || run[0].text.length === 1);

/** A name with "map" or "hotel" after it is a search for a map or a hotel. */
const changesTopic = (words: Term[], subject: Term[]): boolean =>
  has(words, 'topic') && !subject.some(isGeneral);

/** No list has all towns, so they are known by "in" or "near" before them, or by a suffix such as 县. */
const namesATown = ({ text, located }: Term): boolean => located || /^[县市镇区乡村]$/.test(text);

/** Within the subject they count too, if they are several or follow a place: between a province and its event stands the town. */
function standsInFront({ added, before, between }: Comparison, subject: Term[]): boolean {
  return before || (between && (subject.some(isPlace) || lengthOf(added.flat()) > 1));
}
