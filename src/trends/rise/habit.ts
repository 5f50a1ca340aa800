import { sum } from './steps.js';

/** What a keyword's past predicts for the present. Rates are searches a second. */
export interface Habit {
  /** Its rate over all of the past; 0 if it was never searched. */
  mean: number;
  /** Its rate at this time of day. */
  usual: number;
  /** The rate that it reaches on a good day: at this time, and at any time. */
  ceiling: number;
  high: number;
  /** The searches of a short peak that comes every day at about this time. */
  dailyPeak: number;
}

/** The hour of an earlier day that holds the present time of day, and the nearer of its neighbours. */
export type SameHours = [same: number, neighbour: number];

const PERCENTILE = 0.95;
/** The percentile is that of the hours, once there are this many. */
const ENOUGH_HOURS = 6;
/** At a quiet time of day, the ceiling is at most this many times the usual rate. */
const MOST_SWING = 4;

/** @param counts The keyword's count in each hour of the past, whose lengths are `seconds`. */
export function habitOf(counts: number[], seconds: number[], days: SameHours[]): Habit {
  const [total, length] = [sum(counts), sum(seconds)];
  const rates = counts.map((count, hour) => count / seconds[hour]);
  const mean = total / length;
  // A short past measures a rare keyword poorly, so give it the benefit of two standard deviations.
  const highMean = (total + 2 * Math.sqrt(total) + 1) / length;
  if (total === 0 || counts.length < ENOUGH_HOURS)
    return { mean, usual: Math.max(mean, 1 / length), ceiling: highMean, high: highMean, dailyPeak: 0 };

  const percentile = Float64Array.from(rates).sort()[Math.floor(PERCENTILE * (rates.length - 1))];
  // One great burst would raise the mean for days.
  const calm = Math.max(Math.min(mean, percentile || mean), 1 / length);
  const usual =
    days.length === 0 ? calm : Math.max(median(days.map(([same]) => rates[same])), calm / 4, 1 / length);
  const reached = habitual(days.map(([same, neighbour]) => Math.max(rates[same], rates[neighbour])));
  const high = Math.max(percentile, calm, usual, reached);
  return {
    mean,
    usual,
    ceiling: Math.max(reached, Math.min(high, MOST_SWING * usual)),
    high,
    dailyPeak: habitual(days.map((hours) => peakIn(hours, counts, rates, seconds))),
  };
}

export function addedHabits(habits: Habit[]): Habit {
  const total = (key: keyof Habit): number => sum(habits.map((habit) => habit[key]));
  return {
    mean: total('mean'),
    usual: total('usual'),
    ceiling: total('ceiling'),
    high: total('high'),
    dailyPeak: total('dailyPeak'),
  };
}

/** How far the higher of two hours stands above the hours around them, if that is more than chance. */
function peakIn(hours: SameHours, counts: number[], rates: number[], seconds: number[]): number {
  const peak = counts[hours[0]] > counts[hours[1]] ? hours[0] : hours[1];
  const around = [rates[Math.min(...hours) - 1], rates[Math.max(...hours) + 1]].filter(
    (rate) => rate !== undefined,
  );
  const base = (sum(around) / around.length) * seconds[peak];
  const excess = counts[peak] - base;
  return excess > Math.max(base / 4, 3 * Math.sqrt(1.5 * base + 1)) ? excess : 0;
}

/** What was reached on each of the last two days, or on most days. `values` begin with yesterday's. */
function habitual(values: number[]): number {
  if (values.length < 2) return 0;
  return Math.max(Math.min(values[0], values[1]), values.toSorted((a, b) => a - b)[(values.length - 1) >> 1]);
}

function median(values: number[]): number {
  values.sort((a, b) => a - b);
  return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
}
