import type { StoryRule } from '../../moderation/rules.js';
import type { Cache } from '../../ranking/counting/cache.js';
import { MANY_NETWORKS } from '../visitors/visits.js';
import { isGeneral, kindOfAddition } from './additions.js';
import { compare, type Comparison } from './comparison.js';
import { cachedWordingOf, isPlace, lengthOf, type Term, type Wording } from './wording.js';

export interface Candidate {
  keyword: string;
  /** How common it is. Visitors would not do, since anybody can make sessions. */
  networks: number;
  /** Clearly searched as much as ever, or clearly far more. Neither is known of a rare keyword. */
  course?: 'steady' | 'rising';
}

export interface WordingOptions {
  year: string;
  cache?: Cache;
}

export interface StoryOptions extends WordingOptions {
  /** A moderator's merges and splits. */
  rules: StoryRule[];
  /** A keyword with fewer networks cannot draw commoner ones together. */
  minVisitors: number;
}

/** Keywords that say the same, under the first of them. */
interface Group extends Candidate, Wording {
  keywords: string[];
  /** A moderator placed it, so it joins no other by itself. */
  manual: boolean;
  parent?: Group;
}

/**
 * Sorts keywords into stories, each with its title first. Every step is cautious, since a wrong merge hides a story
 * and a missed one only repeats it. A keyword joins one other at most, so none can link two stories. It yields
 * wherever it may be paused.
 *
 * @param candidates The commonest first.
 */
export function* groupStories(candidates: Candidate[], options: StoryOptions): Generator<void, string[][]> {
  const { groups, alone, rest } = placedByRules(candidates, options);
  for (const candidate of rest) {
    const own = groupOf(candidate, options);
    const same = groups.find((group) => group.networks >= own.networks && saysTheSame(group, own));
    if (same) same.keywords.push(own.keyword);
    else groups.push(own);
    yield;
  }
  // Of several keywords that one adds words to, the longest is nearest to it.
  const cores = groups.filter(({ subject }) => namesAStory(subject));
  const extended = new Map<Group, Group[]>();
  for (const core of cores.sort((a, b) => lengthOf(b.subject) - lengthOf(a.subject))) {
    const extensions = extensionsOf(core, groups);
    for (const group of extensions) join(core, group, options.minVisitors);
    if (core.networks >= options.minVisitors) extended.set(core, extensions);
    yield;
  }
  for (const [core, extensions] of extended) followCommonest(core, extensions);
  return [...storiesOf(groups, candidates), ...alone];
}

/**
 * Tells the keywords that would join a story with these wordings, were they ever searched. A keyword that only one of
 * the wordings contains is not among them: "lisbon" is no part of "lisbon earthquake".
 */
export function coverOf(wordings: string[], options: WordingOptions): (keyword: string) => boolean {
  const known = wordings.map((keyword) => groupOf({ keyword, networks: Infinity }, options));
  return (keyword) => {
    const own = groupOf({ keyword, networks: 1 }, options);
    return known.some(
      (group) =>
        saysTheSame(group, own) || (namesAStory(group.subject) && extensionsOf(group, [own]).length > 0),
    );
  };
}

function groupOf(candidate: Candidate, { year, cache }: WordingOptions, manual = false): Group {
  const { keyword, networks, course } = candidate;
  const { terms, subject, squashed, ordered, characters } = cachedWordingOf(keyword, year, cache);
  // Every field is named, so that all groups have one shape. They are compared in pairs.
  return {
    keyword,
    networks,
    course,
    terms,
    subject,
    squashed,
    ordered,
    characters,
    keywords: [keyword],
    manual,
    parent: undefined,
  };
}

/** Each keyword of a merge is a group under the merge's title, and so brings its own wordings along. */
function placedByRules(
  candidates: Candidate[],
  options: StoryOptions,
): { groups: Group[]; alone: string[][]; rest: Candidate[] } {
  const rest = new Map(candidates.map((candidate) => [candidate.keyword, candidate]));
  const groups: Group[] = [];
  const alone: string[][] = [];
  for (const { keyword, variants } of options.rules) {
    const present = [...new Set([keyword, ...variants])].flatMap((each) => rest.get(each) ?? []);
    for (const each of present) rest.delete(each.keyword);
    if (present.length === 0) continue;
    if (variants.length === 0) {
      alone.push([keyword]);
      continue;
    }
    const networks = Math.max(...present.map((each) => each.networks));
    const title = groupOf({ keyword, networks }, options, true);
    const joined = present.filter((each) => each.keyword !== keyword);
    groups.push(
      title,
      ...joined.map((each) => Object.assign(groupOf(each, options, true), { parent: title })),
    );
  }
  return { groups, alone, rest: [...rest.values()] };
}

/** A group joins the core that it adds words to. One that a moderator placed stays, and takes a rarer core along. */
function join(core: Group, group: Group, minVisitors: number): void {
  if (!group.manual) {
    const isCommonEnough = core.networks >= Math.min(group.networks, core.manual ? Infinity : minVisitors);
    if (isCommonEnough && hasSay(core, group)) group.parent ??= core;
  } else if (!core.manual && core.networks < group.networks) core.parent ??= group;
}

/** A core that is too rare to draw its extensions together goes with the commonest of them. */
function followCommonest(core: Group, extensions: Group[]): void {
  const commonest = commonestOf(extensions);
  if (!core.manual && commonest && !hasSay(core, commonest) && rootOf(commonest) !== core)
    core.parent ??= commonest;
}

/** Whether a keyword is common enough to bear on where another belongs. A few networks have no say about many. */
const hasSay = (group: Group, about: Group): boolean =>
  group.networks >= Math.min(about.networks / 2, MANY_NETWORKS);

const commonestOf = (groups: Group[]): Group | undefined =>
  groups.toSorted((a, b) => b.networks - a.networks).at(0);

const rootOf = (group: Group): Group => (group.parent ? rootOf(group.parent) : group);

function storiesOf(groups: Group[], candidates: Candidate[]): string[][] {
  const stories = new Map<Group, string[]>();
  for (const group of groups) {
    const root = rootOf(group);
    stories.set(root, [...(stories.get(root) ?? []), ...group.keywords]);
  }
  const ranks = new Map(candidates.map(({ keyword }, rank) => [keyword, rank]));
  return [...stories].map(([root, keywords]) => {
    const rankOf = (keyword: string): number =>
      root.manual && keyword === root.keyword ? -1 : ranks.get(keyword)!;
    return keywords.sort((a, b) => rankOf(a) - rankOf(b));
  });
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
  const commonest = commonestOf(narrowing);
  const rivals = narrowing.filter((group) => hasSay(group, commonest!));
  return [...plain, ...(rivals.length === 1 ? rivals : [])].filter(
    // News about something that is always searched is a story of its own, too.
    ({ course }) => !(course && core.course && course !== core.course),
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
  const ratio = Math.min(first.networks, second.networks) / Math.max(first.networks, second.networks);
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
