import type { DiscountedKeyword, HotBoard, HotExplanation, HotItem } from '../client/hot-answers.js';
import { countsOf, intervalOf, type ResolvedQuery, viewOf } from '../ranking/resolved-query.js';
import { isWidened } from '../ranking/widening.js';
import { DAY } from '../runtime/time/zone.js';
import { compareKeywords } from '../state/tally/keyword-order.js';
import { STORY_DECAY, weightAt } from './decay.js';
import { courseOf, measured, mostDiscounted } from './heat.js';
import { HOUR, withReadablePast } from './rise/past.js';
import { Trends } from './rise/trends.js';
import { type Candidate, groupStories } from './stories/stories.js';
import { mostVisited } from './visitors/most-visited.js';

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
/** Where the samples give the candidates, the counts still show the largest floods. */
const FLOODS_SOUGHT = 10;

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
  const { board, places, query, rules, zone } = resolved;
  const { to } = intervalOf(resolved);
  const from = Math.max(0, to - seconds);
  const trends = await Trends.of(resolved, { from, to }, TREND_WINDOW);
  const counts = countsOf(resolved, trends.view);
  const pins = rules.pins.filter(({ keyword }) => counts.admits(keyword));
  const found = new Set([
    ...(await findCandidates(resolved, trends, depth)),
    ...pins.map(({ keyword }) => keyword),
  ]);
  const storyRules = rules.stories.filter(
    ({ keyword, variants }) =>
      !rules.isBlocked(keyword) && [keyword, ...variants].some((each) => found.has(each)),
  );
  const keywords = [
    ...new Set([...found, ...storyRules.flatMap(({ keyword, variants }) => [keyword, ...variants])]),
  ];
  await trends.load(keywords);

  const single = new Map(keywords.map((keyword) => [keyword, trends.trendOf([keyword])]));
  const candidates = [...single]
    .filter(([keyword, { searches }]) => counts.admits(keyword) && searches >= rules.minCount)
    .map(([keyword, trend]): Candidate => ({
      keyword,
      visitors: trend.visitors,
      course: courseOf(trend, trends.past?.baseline.seconds ?? 0),
    }))
    .filter(({ visitors }) => visitors > 0)
    .sort((a, b) => b.visitors - a.visitors || compareKeywords(a.keyword, b.keyword));
  const storyOf = (wordings: string[]): Story => {
    const trend = wordings.length === 1 ? single.get(wordings[0])! : trends.trendOf(wordings);
    const variants = wordings.slice(1).filter((keyword) => single.get(keyword)!.visitors >= minVisitors);
    return { keyword: wordings[0], ...measured(trend, to), variants, wordings };
  };
  const all = groupStories(candidates, {
    rules: storyRules,
    minVisitors,
    year: zone.date(to).slice(0, 4),
    cache: resolved.cache,
  }).map(storyOf);
  const stories = all
    .filter(({ visitors }) => visitors >= minVisitors)
    .sort((a, b) => b.heat - a.heat || b.visitors - a.visitors || compareKeywords(a.keyword, b.keyword));

  const widened = isWidened(resolved, trends.view.interval, { from, to });
  const stated = widened ? trends.view.interval : { from, to };
  const scope = {
    board: board.board,
    ...places.region,
    ...(query.category && { category: query.category }),
    from: zone.format(stated.from),
    to: zone.format(stated.to),
    widened,
    minVisitors,
    heldBack: all.length - stories.length,
  };
  return {
    scope,
    stories,
    pins: pins
      .filter(({ keyword }) => single.get(keyword)!.searches >= rules.minCount)
      .map(({ keyword, rank }) => {
        const wordings = all.find((story) => story.wordings.includes(keyword))?.wordings ?? [];
        return { rank, story: storyOf([...new Set([keyword, ...wordings])]) };
      }),
    discounted: mostDiscounted(single),
  };
}

/** The keywords with most visitors, and those with most searches, which may name no visitors. */
async function findCandidates(
  resolved: ResolvedQuery,
  { view, samples, isBusy, samplesSuffice }: Trends,
  depth: number,
): Promise<string[]> {
  const { to } = view.interval;
  const visited = mostVisited(resolved, samples, (time) => weightAt(time, to, STORY_DECAY));
  const found = countsOf(resolved, view).admitted(visited, depth);
  const stretches = samplesSuffice
    ? [view]
    : [view, await viewOf(resolved, { from: Math.max(0, to - 300), to })];
  for (const stretch of stretches)
    found.push(
      ...(await countsOf(resolved, stretch).top(
        samplesSuffice ? FLOODS_SOUGHT : Math.ceil(depth / (isBusy ? 6 : 2)),
      )),
    );
  return found.map(({ keyword }) => keyword);
}
