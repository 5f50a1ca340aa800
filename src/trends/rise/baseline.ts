import { ModeratedCounts } from '../../ranking/counting/moderated-counts.js';
import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import { TallyCounts } from '../../ranking/counting/tally-counts.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import { type ResolvedQuery, viewOf } from '../../ranking/resolved-query.js';
import { countByStep, totalByStep } from '../../ranking/series.js';
import { DAY } from '../../runtime/time/zone.js';
import type { Interval } from '../../state/tally/slicer.js';
import { NO_LIMIT } from '../../state/visitors/sample.js';
import { audienceOf } from '../visitors/audience.js';
import { visitsOf } from '../visitors/visits.js';
import { type Habit, habitOf, type SameHours } from './habit.js';
import { HOUR, PAST, pastOf, sameHours, totalOf } from './past.js';
import { Steps } from './steps.js';

/** Records that span fewer seconds than this say nothing of what is usual. */
const LEAST_AGE = 60;
/** Floods are taken out of this much of the past. The percentile ignores a few older ones. */
const CHECKED_FOR_FLOODS = 6 * HOUR;
/** The commonest keywords of the past, by which the rise and fall of all traffic is measured. */
const PANEL = 40;
/** Floods are read whatever this is. The other networks only bound what a flood may take away. */
const FLOOD_NETWORKS = 256;
const HABIT_BYTES = 150;

/** The commonest keywords of the past's last day, and the habit of all others together. */
interface Panel {
  keywords: string[];
  rest: Habit;
}

/** The past that a window is measured against. */
export class Baseline {
  private samples?: LoadedSample[];

  private constructor(
    private readonly resolved: ResolvedQuery,
    private readonly view: TallyView,
    private readonly hours: Steps,
    private readonly days: SameHours[],
    /** Its key in the cache: a live list asks for much the same keywords over the same past again and again. */
    private readonly key: string,
  ) {}

  /** The past of a window, or null on a board that has none yet. `moment` is the time of day to compare, if any. */
  static async of(resolved: ResolvedQuery, window: Interval, moment?: number): Promise<Baseline | null> {
    const { board, rules, places, zone } = resolved;
    const snapshot = await resolved.snapshot();
    const view = snapshot.view(pastOf(resolved, snapshot, window), places);
    const total = totalOf(view);
    if (total === 0 || resolved.board.newest - resolved.board.oldest < LEAST_AGE) return null;

    const { from, to } = view.interval;
    const step = to - from > 2 * PAST ? DAY : HOUR;
    const edges: number[] = [];
    for (let time = zone.next(from, step); time < to; time = zone.next(time, step))
      edges.push(snapshot.edgeBefore(time));
    const hours = new Steps(view.interval, edges);
    const days = moment === undefined ? [] : sameHours(resolved, view, hours, moment);

    // Between erasures counts only grow, so the same total over the same interval means the same counts.
    const key = [
      'baseline',
      board.board,
      rules.id,
      from,
      to,
      places.key,
      total,
      view.maxError,
      days,
      resolved.longestPast,
    ].join();
    return new Baseline(resolved, view, hours, days, key);
  }

  get end(): number {
    return this.view.interval.to;
  }

  get seconds(): number {
    return this.end - this.view.interval.from;
  }

  async habits(keywords: string[]): Promise<Habit[]> {
    const { cache } = this.resolved;
    const habits = new Map(keywords.map((keyword) => [keyword, cache.get<Habit>(this.key, keyword)]));
    const missing = keywords.filter((keyword) => !habits.get(keyword));
    const series = await this.seriesOf(missing);
    for (const [index, keyword] of missing.entries()) {
      const counts = await this.withoutFloods(keyword, series[index]);
      const habit = habitOf(counts, this.hours.seconds, this.days);
      habits.set(keyword, cache.set(this.key, keyword, habit, HABIT_BYTES));
      if (this.view.pacer.due) await this.view.pacer.pause();
    }
    return keywords.map((keyword) => habits.get(keyword)!);
  }

  async panel(): Promise<Panel> {
    const { resolved, view, hours, end } = this;
    const known = resolved.cache.get<Panel>(`${this.key} panel`, 'panel');
    if (known) return known;
    const lastDay = await viewOf(resolved, { from: Math.max(view.interval.from, end - DAY), to: end });
    const top = await new ModeratedCounts(new TallyCounts(lastDay), resolved.rules).top(PANEL);
    const keywords = top.map(({ keyword }) => keyword);
    const ofPanel = hours.added(await this.seriesOf(keywords));
    const rest = (await totalByStep(view, hours.starts)).map((total, hour) => total - ofPanel[hour]);
    const panel = { keywords, rest: habitOf(rest, hours.seconds, this.days) };
    return resolved.cache.set(`${this.key} panel`, 'panel', panel, PANEL * HABIT_BYTES);
  }

  private async seriesOf(keywords: string[]): Promise<number[][]> {
    const groups = keywords.map((keyword) => this.resolved.rules.membersOf(keyword));
    return groups.length === 0 ? [] : countByStep(this.view, this.hours.starts, groups);
  }

  /** Without this, a flood would teach the baseline to expect floods, and so keep a real burst down. */
  private async withoutFloods(keyword: string, series: number[]): Promise<number[]> {
    const { resolved, hours, end } = this;
    const interval = { from: Math.max(hours.starts[0], end - CHECKED_FOR_FLOODS), to: end };
    const samples = (this.samples ??= await resolved.samples(interval));
    for (const member of resolved.rules.membersOf(keyword)) {
      const bytes = Buffer.from(member);
      if (!samples.some(({ sample }) => sample.hasFlood(sample.find(bytes)))) continue;
      const rows = visitsOf(samples, member, interval, FLOOD_NETWORKS).rows.filter(({ place }) =>
        resolved.places.holds(place),
      );
      const floods = audienceOf(rows, NO_LIMIT, interval).discounts.filter(({ flood }) => flood);
      const before = [...series];
      for (const flood of floods) hours.subtract(series, flood, flood.searches);
      // A flood may have gone on after the past's end, but each visitor that was seen before it did search.
      const seen = hours.added([]);
      for (const { time } of rows) if (time < end && time >= hours.starts[0]) seen[hours.indexOf(time)]++;
      series = series.map((count, hour) => Math.max(count, Math.min(seen[hour], before[hour])));
    }
    return series;
  }
}
