import type { BoardSnapshot } from '../../ranking/counting/board-snapshot.js';
import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import { type ResolvedQuery, viewOf } from '../../ranking/resolved-query.js';
import { totalByStep } from '../../ranking/series.js';
import type { Interval } from '../../state/tally/slicer.js';
import { NETWORK_ROWS } from '../../state/visitors/sample.js';
import { type Activity, ActivityReader } from './activity.js';
import { Baseline } from './baseline.js';
import { cachedCountByStep } from './count-cache.js';
import { addedHabits, type Habit } from './habit.js';
import { countIn, expectedIn, NO_RISE, type Rise, riseOf, type Span, type Spans } from './rise.js';
import { Steps, sum } from './steps.js';

export const DEFAULT_MIN_COUNT = 5;

/** What is known of a keyword, or of the wordings of a story together. */
export interface Trend extends Activity, Rise {
  visitors: number;
  /** The count that its past predicts for the window. */
  expected: number;
}

const RECENT = 300;
/** Longer windows have a recent stretch of a sixth of their length. */
const LONGEST_LIVE_WINDOW = 3 * 3600;
/** The ages at which a window is cut into steps, in recent stretches. Past these they double. */
const AGES = [1 / 30, 1 / 5, 1, 2, 3, 4, 5, 6, 9, 12];
const TAIL = 2 / 5;
/** More than one network can show by itself. */
const LABEL_VISITORS = NETWORK_ROWS;
/** Keywords vote on the level of all traffic in groups that expect about this many searches. */
const GROUP_SEARCHES = 20;

interface Past {
  baseline: Baseline;
  spans: Spans;
  /** The part of the view that is after the past. */
  whole: Span;
}

/** Measures keywords in one window against their own past. `/trending` and `/hot` both rest on it. */
export class Trends {
  private readonly habits = new Map<string, Habit>();

  private constructor(
    private readonly resolved: ResolvedQuery,
    readonly view: TallyView,
    readonly samples: LoadedSample[],
    readonly steps: Steps,
    private readonly activities: ActivityReader,
    /** Null on a board that has no past yet. */
    readonly past: Past | null,
  ) {}

  /** @param length How much of the end of `interval` is the window to judge, if not all of it. */
  static async of(
    resolved: ResolvedQuery,
    interval: Interval,
    length = interval.to - interval.from,
  ): Promise<Trends> {
    const [snapshot, view] = [await resolved.snapshot(), await viewOf(resolved, interval)];
    const { from, to } = view.interval;
    const recent = length > LONGEST_LIVE_WINDOW ? length / 6 : Math.min(length, RECENT);
    const window = { from: Math.max(from, snapshot.edgeBefore(Math.max(0, to - length))), to };
    const baseline = await Baseline.of(resolved, window, recent <= RECENT ? to - recent / 2 : undefined);

    const ages = AGES.map((age) => age * recent);
    while (ages.at(-1)! < to - from && recent > 0) ages.push(2 * ages.at(-1)!);
    const edges = ages.map((age) => startOfLast(snapshot, age, to));
    const newest = view.tallies[0]?.to ?? to;
    const tail = startOfLast(snapshot, TAIL * recent, newest);
    const start = Math.max(window.from, baseline?.end ?? 0);
    const steps = new Steps(view.interval, [...edges, tail, newest, start]);

    const samples = await resolved.samples(view.interval);
    const activities = new ActivityReader(resolved, view, samples, steps, interval);
    if (!baseline || start >= to) return new Trends(resolved, view, samples, steps, activities, null);

    const spanOf = await spanMaker(resolved, view, steps, baseline);
    const since = (time: number, until = to): Span =>
      spanOf((step) => Number(step.from >= Math.max(time, start) && step.to <= until));
    const recentStart = edges[AGES.indexOf(1)];
    const spans = {
      recent: since(recentStart),
      latest: edges.slice(0, AGES.indexOf(1)).map((edge) => since(edge)),
      tail: since(Math.max(tail, recentStart), newest),
      decayed: spanOf((step) =>
        step.from < start
          ? 0
          : step.from >= recentStart
            ? 1
            : 2 ** -Math.max(1, Math.round((to - step.to) / recent)),
      ),
    };
    return new Trends(resolved, view, samples, steps, activities, { baseline, spans, whole: since(start) });
  }

  get isBusy(): boolean {
    return this.activities.isBusy;
  }

  /** Whether to take candidates from the samples alone: they hold all searches, and the tallies are slow to rank. */
  get samplesSuffice(): boolean {
    const totals = [this.samples.map(({ info }) => info), this.view.tallies].map((all) =>
      sum(all.map(({ total }) => total)),
    );
    const { places, filter } = this.resolved;
    return this.isBusy && places.isNational && !filter.category && totals[0] >= totals[1];
  }

  /** Reads keywords for `trendOf`, the likeliest to be shown first. */
  async load(keywords: string[]): Promise<void> {
    await this.activities.load(keywords);
    const habits = (await this.past?.baseline.habits(keywords)) ?? [];
    habits.forEach((habit, index) => this.habits.set(keywords[index], habit));
  }

  trendOf(keywords: string[]): Trend {
    const { past, steps } = this;
    const activity = this.activities.activityOf(keywords);
    const visitorsSince = (since: number): number =>
      activity.arrivals.reduce((total, { time, visitors }) => total + (time >= since ? visitors : 0), 0);
    const visitors = Math.min(Math.round(visitorsSince(0)), activity.searches);
    if (!past) return { ...activity, ...NO_RISE, visitors, expected: 0 };

    const { spans, whole } = past;
    const { minCount = DEFAULT_MIN_COUNT } = this.resolved.query;
    const habit = addedHabits(keywords.map((keyword) => this.habits.get(keyword)!));
    const mayLabel =
      Math.round(visitorsSince(steps.starts[spans.recent.weights.indexOf(1)])) >= LABEL_VISITORS;
    const expected =
      habit.mean && expectedIn(whole, habit) + habit.mean * (this.secondsWithRecords() - whole.seconds);
    return {
      ...activity,
      ...riseOf(activity.counted, habit, spans, minCount, mayLabel),
      visitors,
      expected: Math.max(0, expected),
    };
  }

  private secondsWithRecords(): number {
    const { from, to } = this.view.interval;
    return to - Math.max(from, this.resolved.board.oldest);
  }
}

/** Where the last `seconds` before `end` begin: within them if a slice has an edge there, else just before. */
function startOfLast(snapshot: BoardSnapshot, seconds: number, end: number): number {
  const time = Math.max(1, end - Math.ceil(seconds));
  const inner = snapshot.edgeAfter(time);
  return inner < end ? inner : snapshot.edgeBefore(time);
}

/** Gives a function that makes a span from its weights, and measures the traffic in it. */
async function spanMaker(
  { rules }: ResolvedQuery,
  view: TallyView,
  steps: Steps,
  baseline: Baseline,
): Promise<(weightOf: (step: Interval) => number) => Span> {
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
