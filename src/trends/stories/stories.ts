import type { Cache } from '../../ranking/counting/cache.js';
import { isGeneral, kindOfAddition } from './additions.js';
import { compare, type Comparison } from './comparison.js';
import { cachedWordingOf, isPlace, lengthOf, type Term, type Wording } from './wording.js';

export interface Candidate {
  keyword: string;
  visitors: number;
  /** Clearly searched as much as ever, or clearly far more. Neither is known of a rare keyword. */
  course?: 'steady' | 'rising';
}

export interface StoryOptions {
  /** A moderator's merges and splits. */
  rules: { keyword: string; variants: string[] }[];
  /** A keyword with fewer visitors cannot draw commoner ones together. */
  minVisitors: number;
  year: string;
  cache?: Cache;
}

/** Keywords that say the same, under the first of them. */
interface Group extends Candidate, Wording {
  keywords: string[];
  /** A moderator made it, so it joins no other. */
  manual: boolean;
  parent?: Group;
}

/**
 * Sorts keywords into stories, each with its title first. Every step is cautious, since a wrong merge hides a story
 * and a missed one only repeats it. A keyword joins one other at most, so none can link two stories.
 *
 * @param candidates The commonest first.
 */
export function groupStories(
  candidates: Candidate[],
  { rules, minVisitors, year, cache }: StoryOptions,
): string[][] {
  const byKeyword = new Map(candidates.map((candidate) => [candidate.keyword, candidate]));
  const groupOf = (candidate: Candidate, keywords: string[], manual: boolean): Group => ({
    ...candidate,
    ...cachedWordingOf(candidate.keyword, year, cache),
    keywords,
    manual,
  });
  const alone: string[][] = [];
  const groups: Group[] = [];
  for (const { keyword, variants } of rules) {
    const present = [keyword, ...variants].flatMap((each) => byKeyword.get(each) ?? []);
    for (const each of present) byKeyword.delete(each.keyword);
    if (present.length === 0) continue;
    const keywords = [...new Set([keyword, ...present.map((each) => each.keyword)])];
    const visitors = Math.max(...present.map((each) => each.visitors));
    if (variants.length === 0) alone.push(keywords);
    else groups.push(groupOf({ keyword, visitors }, keywords, true));
  }

  for (const candidate of byKeyword.values()) {
    const own = groupOf(candidate, [candidate.keyword], false);
    const same = groups.find((group) => group.visitors >= own.visitors && saysTheSame(group, own));
    if (same) same.keywords.push(own.keyword);
    else groups.push(own);
  }
  // Of several keywords that one adds words to, the longest is nearest to it.
  const cores = groups.filter(({ subject }) => namesAStory(subject));
  for (const core of cores.sort((a, b) => lengthOf(b.subject) - lengthOf(a.subject))) {
    for (const group of extensionsOf(core, groups))
      if (core.visitors >= Math.min(group.visitors, core.manual ? Infinity : minVisitors))
        group.parent ??= core;
  }

  const stories = new Map<Group, string[]>();
  for (const group of groups) {
    let root = group;
    while (root.parent) root = root.parent;
    stories.set(root, [...(stories.get(root) ?? []), ...group.keywords]);
  }
  const ranks = new Map(candidates.map(({ keyword }, rank) => [keyword, rank]));
  const titled = [...stories].map(([root, keywords]) => {
    const rankOf = (keyword: string): number =>
      root.manual && keyword === root.keyword ? -1 : ranks.get(keyword)!;
    return keywords.sort((a, b) => rankOf(a) - rankOf(b));
  });
  return [...titled, ...alone];
}

/** Reordered, spaced, in the plural, misspelt, or asking about another side of the same thing. */
function saysTheSame(common: Group, rare: Group): boolean {
  if (common.squashed === rare.squashed) return true;
  if (!mayContain(common, rare) || !mayContain(rare, common)) return false;
  const equal = (part: 'terms' | 'subject'): boolean =>
    common[part].length === rare[part].length && isSafe(compare(common[part], rare[part]), common, rare);
  if (equal('terms')) return true;
  // One word with an aspect is often a name of its own, as "fox news" is. That shows in its steady searches.
  const steady = common.course === 'steady' || rare.course === 'steady';
  return equal('subject') && (namesAStory(common.subject) || (!steady && !common.subject.every(isPlace)));
}

/** The groups that add words to `core` and are still its story. */
function extensionsOf(core: Group, groups: Group[]): Group[] {
  const plain: Group[] = [];
  const narrowing: Group[] = [];
  for (const group of groups) {
    if (group.subject.length <= core.subject.length || !mayContain(group, core)) continue;
    const comparison = compare(core.subject, group.subject);
    if (!comparison || !isSafe(comparison, core, group)) continue;
    const kind = kindOfAddition(core.subject, core.course === 'steady', comparison);
    if (kind) (kind === 'plain' ? plain : narrowing).push(group);
  }
  // Where several words narrow it down, as towns do "high school shooting", each names a story of its own.
  return [...plain, ...(narrowing.length === 1 ? narrowing : [])].filter(
    // News about something that is always searched is a story of its own, too.
    ({ manual, course }) => !manual && !(course && core.course && course !== core.course),
  );
}

/** Two words or more, which are neither just a place nor just something that happens everywhere. */
function namesAStory(subject: Term[]): boolean {
  return lengthOf(subject) >= 2 && !subject.every(isGeneral) && !subject.every(isPlace);
}

/** Whether the order of the words, or the one letter that differs, could be what tells two keywords apart. */
function isSafe(comparison: Comparison | null, first: Group, second: Group): boolean {
  if (!comparison) return false;
  const inOrder = (test: (term: Term) => boolean): boolean => {
    const [a, b] = [first, second].map(({ subject }) =>
      subject
        .filter(test)
        .map(({ text }) => text)
        .join(),
    );
    return a === b || comparison.added.length > 0;
  };
  const ordered =
    first.ordered || second.ordered || !inOrder(isPlace) || !inOrder(({ kind }) => kind === 'number');
  if (comparison.reordered && ordered) return false;
  // A misspelling is rarer than the word. Two that are about as common, day after day, are two words.
  const ratio = Math.min(first.visitors, second.visitors) / Math.max(first.visitors, second.visitors);
  if (!comparison.typo || ratio <= 0.25) return true;
  return (
    !(first.course === 'steady' && second.course === 'steady') &&
    (comparison.typo === 'slip' || ratio <= 0.75)
  );
}

/** Whether `whole` lacks at most one of the characters of `part`, as far as their bits tell. */
function mayContain(whole: Wording, part: Wording): boolean {
  const missing = part.characters & ~whole.characters;
  return (missing & (missing - 1)) === 0;
}
