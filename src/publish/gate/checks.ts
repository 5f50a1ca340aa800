import type { HeldBy } from '../../client/answers.js';
import type { HotSettings } from '../../config/options/ranking.js';
import type { BoardRules } from '../../moderation/board-rules.js';
import { isUnfit } from '../../moderation/content/content-filter.js';
import { isDebris } from '../../moderation/content/debris.js';
import { holdsPersonalData } from '../../moderation/personal-data.js';
import type { Judgement } from './judge.js';

/**
 * Every keyword that reaches a caller without the token has passed these, by whatever route, feed or format. The first
 * that holds a keyword back names the reason.
 */
export const CHECKS: Check[] = [
  {
    name: 'blocked',
    of: 'all',
    holds: (text, { rules, isInBlockedStory }) => rules.isBlocked(text) || isInBlockedStory(text),
  },
  {
    name: 'personal',
    of: 'all',
    holds: (text, { settings, remembered }) =>
      !settings.showPersonalData && remembered(holdsPersonalData, text),
  },
  {
    name: 'visitors',
    of: 'searches',
    needsVisitors: true,
    holds: (_, { settings }, visitors) => visitors < settings.minVisitors,
  },
  {
    name: 'content',
    of: 'unapproved',
    // No site sells a program's debris, so it stays hidden when the filter is off.
    holds: (text, { settings, remembered }) =>
      remembered(settings.contentFilter === 'off' ? isDebris : isUnfit, text),
  },
  {
    name: 'no_results',
    of: 'unapproved',
    holds: (text, { failing }) => failing.has(text),
  },
  {
    name: 'review',
    of: 'unapproved',
    holds: (_, { settings }) => settings.review === true,
  },
  {
    name: 'judge',
    of: 'unapproved',
    holds: (text, { judge }) => judge?.isFlagged(text) === true,
  },
  {
    name: 'unjudged',
    of: 'unapproved',
    needsVisitors: true,
    holds: (text, { judge }) => judge?.awaits(text) === true,
  },
];

export interface Check {
  name: HeldBy;
  /**
   * `all`: every keyword of any board. `searches`: what people typed, unless a moderator has pinned it.
   * `unapproved`: the same, unless a moderator has approved it.
   */
  of: 'all' | 'searches' | 'unapproved';
  /** It is asked only about a text that a list is about to show. */
  needsVisitors?: true;
  holds(text: string, facts: Facts, visitors: number): boolean;
}

/** What the checks know. */
export interface Facts {
  settings: HotSettings;
  rules: BoardRules;
  /** The searches that mostly find nothing. */
  failing: Set<string>;
  judge?: Judgement;
  isInBlockedStory(text: string): boolean;
  /** For a test that depends on the text alone. */
  remembered(test: (text: string) => boolean, text: string): boolean;
}

/** Whether a moderator's approval would let a text pass this check. */
export const yieldsToApproval = (name: HeldBy | undefined): boolean =>
  CHECKS.some((check) => check.name === name && check.of === 'unapproved');
