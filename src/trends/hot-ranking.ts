import type { DiscountedKeyword, HotBoard, HotExplanation, HotItem } from '../client/hot-answers.js';
import { countsOf, intervalOf, type ResolvedQuery } from '../ranking/resolved-query.js';
import { isWidened } from '../ranking/widening.js';
import { DAY } from '../runtime/time/zone.js';
import { compareKeywords } from '../state/tally/keyword-order.js';
import type { Interval } from '../state/tally/slicer.js';
import { courseOf, measured, mostDiscounted } from './heat.js';
import { HOUR, withReadablePast } from './rise/past.js';
import { type Trend, Trends } from './rise/trends.js';
import { shortlist } from './shortlist.js';
import { type Candidate, groupStories } from './stories/stories.js';

export interface Story extends Omit<HotItem, 'rank' | 'pinned'> {
  explanation: HotExplanation;
  /** All of its keywords: `keyword`, `variants`, and those with too few visitors to be shown. */
  wordings: string[];
}

/** The board before pins, review and the limit. */
export interface RankedStories {
  scope: Omit<HotBoard, 'items'>;
  /** Those with enough visitors, hottest first. */
  stories: Story[];
  /** The rules' pins, each with its story, however few visitors that has. */
  pins: { rank: number; story: Story }[];
  /** The keywords with the most searches from floods and bots. */
  discounted: DiscountedKeyword[];
}

/** The board is of the last hour. With fewer rows than this it is of the last day. */
const ENOUGH_ROWS = 10;
/** Labels are those of `/trending` with its usual window. */
const TREND_WINDOW = 1800;

/** @param depth How many keywords to consider. */
export function rankStories(
  resolved: ResolvedQuery,
  depth: number,
  minVisitors: number,
): Promise<RankedStories> {
  return withReadablePast(resolved, async (each) => {
    // A past may be cut short, but not the board's own hour: without its samples, every search would pass for a visitor.
    const { to } = intervalOf(each);
    if (each.longestPast) await resolved.samples({ from: to - HOUR, to });
    const lastHour = await rankWithin(HOUR, each, depth, minVisitors);
    const { board, longestPast = DAY } = each;
    const hasMore = board.total > 0 && board.oldest < to - HOUR && longestPast >= DAY;
    return lastHour.stories.length < ENOUGH_ROWS && hasMore
      ? rankWithin(DAY, each, depth, minVisitors)
      : lastHour;
  });
}

async function rankWithin(
  seconds: number,
  resolved: ResolvedQuery,
  depth: number,
  minVisitors: number,
): Promise<RankedStories> {
  const { rules, zone, cache } = resolved;
  const { to } = intervalOf(resolved);
  const interval = { from: Math.max(0, to - seconds), to };

  const trends = await Trends.of(resolved, interval, TREND_WINDOW);
  const { keywords, pins, storyRules } = await shortlist(resolved, trends, depth);
  await trends.load(keywords);
  const byKeyword = new Map(keywords.map((keyword) => [keyword, trends.trendOf([keyword])]));
  const groups = groupStories(candidatesIn(resolved, trends, byKeyword), {
    rules: storyRules,
    minVisitors,
    year: zone.date(to).slice(0, 4),
    cache,
  });

  const storyOf = (wordings: string[]): Story => {
    const trend = wordings.length === 1 ? byKeyword.get(wordings[0])! : trends.trendOf(wordings);
    const variants = wordings.slice(1).filter((keyword) => byKeyword.get(keyword)!.visitors >= minVisitors);
    return { keyword: wordings[0], ...measured(trend, to), variants, wordings };
  };
  const storyUnder = (title: string): Story =>
    storyOf([...new Set([title, ...(groups.find((wordings) => wordings.includes(title)) ?? [])])]);
  const stories = groups
    .map(storyOf)
    .filter(({ visitors }) => visitors >= minVisitors)
    .sort(byHeat);
  return {
    scope: { ...scopeOf(resolved, trends, interval), minVisitors, heldBack: groups.length - stories.length },
    stories,
    pins: pins
      .filter(({ keyword }) => byKeyword.get(keyword)!.searches >= rules.minCount)
      .map(({ keyword, rank }) => ({ rank, story: storyUnder(keyword) })),
    discounted: mostDiscounted(byKeyword),
  };
}

/** The keywords that may be grouped into stories, the commonest first. */
function candidatesIn(resolved: ResolvedQuery, trends: Trends, byKeyword: Map<string, Trend>): Candidate[] {
  const counts = countsOf(resolved, trends.view);
  const pastSeconds = trends.past?.baseline.seconds ?? 0;
  return [...byKeyword]
    .filter(
      ([keyword, { searches, visitors }]) =>
        counts.admits(keyword) && searches >= resolved.rules.minCount && visitors > 0,
    )
    .map(([keyword, trend]) => ({ keyword, visitors: trend.visitors, course: courseOf(trend, pastSeconds) }))
    .sort((a, b) => b.visitors - a.visitors || compareKeywords(a.keyword, b.keyword));
}

const byHeat = (a: Story, b: Story): number =>
  b.heat - a.heat || b.visitors - a.visitors || compareKeywords(a.keyword, b.keyword);

function scopeOf(
  resolved: ResolvedQuery,
  { view }: Trends,
  asked: Interval,
): Omit<RankedStories['scope'], 'minVisitors' | 'heldBack'> {
  const { board, places, query, zone } = resolved;
  const widened = isWidened(resolved, view.interval, asked);
  const { from, to } = widened ? view.interval : asked;
  return {
    board: board.board,
    ...places.region,
    ...(query.category && { category: query.category }),
    from: zone.format(from),
    to: zone.format(to),
    widened,
  };
}
