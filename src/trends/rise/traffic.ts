import type { TallyView } from '../../ranking/counting/tally-view.js';
import type { ResolvedQuery } from '../../ranking/resolved-query.js';
import { totalByStep } from '../../ranking/series.js';
import type { Baseline } from './baseline.js';
import { cachedCountByStep } from './count-cache.js';
import { countIn } from './rise.js';
import { type Steps, sum } from './steps.js';
import { RECENT, type SpanMaker } from './timeline.js';

/** Keywords vote on the level of all traffic in groups that expect about this many searches. */
const GROUP_SEARCHES = 20;

/** Gives a function that makes a span from its weights, and measures the traffic in it. */
export async function spanMaker(
  { rules }: ResolvedQuery,
  view: TallyView,
  steps: Steps,
  baseline: Baseline,
): Promise<SpanMaker> {
  const { keywords, rest } = await baseline.panel();
  const habits = await baseline.habits(keywords);
  const series = await cachedCountByStep(
    view,
    steps,
    keywords.map((keyword) => rules.membersOf(keyword)),
  );
  const ofPanel = steps.added(series);
  const ofRest = (await totalByStep(view, steps.starts)).map((total, step) => total - ofPanel[step]);
  const voters = [
    ...habits.map((habit, index) => ({ habit, series: series[index] })),
    { habit: rest, series: ofRest },
  ]
    .filter(({ habit }) => habit.mean > 0)
    .sort((a, b) => b.habit.usual - a.habit.usual);

  return (weightOf) => {
    const weights = steps.intervals.map(weightOf);
    const seconds = countIn({ weights }, steps.seconds);
    const votes = voters.map(({ habit, series }) => ({
      count: countIn({ weights }, series),
      usual: habit.usual * seconds,
    }));
    return { weights, seconds, traffic: trafficOf(votes, Math.min(1, seconds / RECENT)) };
  };
}

/**
 * All traffic as a multiple of what is usual: the median over groups of keywords. The ratio of the totals would
 * follow one large keyword's own burst, and so hide it. `prior` searches on both sides draw the ratios of small groups towards 1.
 */
function trafficOf(votes: { count: number; usual: number }[], prior: number): number {
  const size = Math.min(GROUP_SEARCHES, sum(votes.slice(1).map(({ usual }) => usual)) / 4);
  const groups: { count: number; usual: number }[] = [];
  for (const { count, usual } of votes) {
    const last = groups.at(-1);
    if (!last || last.usual >= size) groups.push({ count, usual });
    else [last.count, last.usual] = [last.count + count, last.usual + usual];
  }
  const ratios = groups
    .map(({ count, usual }) => (count + prior) / (usual + prior) || 1)
    .sort((a, b) => a - b);
  return ratios.length < 2 ? 1 : ratios[(ratios.length - 1) >> 1];
}
