import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import { type ResolvedQuery, viewOf } from '../../ranking/resolved-query.js';
import type { Interval } from '../../state/tally/slicer.js';
import { NETWORK_ROWS } from '../../state/visitors/sample.js';
import { totalOf } from '../visitors/audience.js';
import { type Activity, ActivityReader } from './activity.js';
import { Baseline } from './baseline.js';
import { addedHabits, type Habit } from './habit.js';
import { expectedIn, NO_RISE, type Rise, riseOf, type Span, type Spans } from './rise.js';
import { type Steps, sum } from './steps.js';
import { Timeline } from './timeline.js';
import { spanMaker } from './traffic.js';

export const DEFAULT_MIN_COUNT = 5;

/** What is known of a keyword, or of the wordings of a story together. */
export interface Trend extends Activity, Rise {
  visitors: number;
  networks: number;
  /** The count that its past predicts for the window. */
  expected: number;
}

/** More than one network can show by itself. */
const LABEL_VISITORS = NETWORK_ROWS;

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
    const view = await viewOf(resolved, interval);
    const timeline = new Timeline(await resolved.snapshot(), view, length);
    const baseline = await Baseline.of(resolved, timeline.window, timeline.timeOfDay);
    // On a young board the past reaches into the window, and only what follows it is judged.
    const start = Math.max(timeline.window.from, baseline?.end ?? 0);
    const steps = timeline.stepsWith(start);
    const samples = await resolved.samples(view.interval);
    const activities = new ActivityReader(resolved, view, samples, steps, interval);
    const past =
      baseline && start < view.interval.to
        ? { baseline, ...timeline.spansFrom(start, await spanMaker(resolved, view, steps, baseline)) }
        : null;
    return new Trends(resolved, view, samples, steps, activities, past);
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

  /** Reads keywords, the likeliest to be shown first, and gives the trend of each. */
  async trendsOf(keywords: string[]): Promise<Map<string, Trend>> {
    await this.activities.load(keywords);
    const habits = (await this.past?.baseline.habits(keywords)) ?? [];
    habits.forEach((habit, index) => this.habits.set(keywords[index], habit));
    const { pacer } = this.resolved;
    const trends = new Map<string, Trend>();
    for (const keyword of keywords) {
      trends.set(keyword, this.trendOf([keyword]));
      if (pacer.due) await pacer.pause();
    }
    return trends;
  }

  /** Of some keywords together, which `trendsOf` has read. */
  trendOf(keywords: string[]): Trend {
    const { past, steps } = this;
    const activity = this.activities.activityOf(keywords);
    const visitorsSince = (since: number): number =>
      activity.arrivals.reduce((total, { time, visitors }) => total + (time >= since ? visitors : 0), 0);
    const all = totalOf(activity.arrivals);
    const visitors = Math.min(Math.round(all.visitors), activity.searches);
    const networks = Math.min(Math.round(all.networks), visitors);
    if (!past) return { ...activity, ...NO_RISE, visitors, networks, expected: 0 };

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
      networks,
      expected: Math.max(0, expected),
    };
  }

  private secondsWithRecords(): number {
    const { from, to } = this.view.interval;
    return to - Math.max(from, this.resolved.board.oldest);
  }
}
