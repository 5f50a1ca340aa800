import type { Interval } from '../../state/tally/slicer.js';

export const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** An interval cut into steps of any lengths. A series is an array with a count for each, oldest first. */
export class Steps {
  readonly starts: number[];
  readonly intervals: Interval[];
  readonly seconds: number[];

  constructor({ from, to }: Interval, edges: number[]) {
    this.starts = [...new Set([from, ...edges.filter((edge) => edge > from && edge < to)])].sort(
      (a, b) => a - b,
    );
    this.intervals = this.starts.map((start, step) => ({ from: start, to: this.starts[step + 1] ?? to }));
    this.seconds = this.intervals.map((step) => step.to - step.from);
  }

  /** The step that holds a moment; -1 before the first, and the last after its end. */
  indexOf(time: number): number {
    let step = this.starts.length - 1;
    while (step >= 0 && this.starts[step] > time) step--;
    return step;
  }

  /** Adds up several series. */
  added(all: number[][]): number[] {
    return this.starts.map((_, step) => all.reduce((total, series) => total + series[step], 0));
  }

  /**
   * Takes searches out of the steps that overlap `[from, to)`. Their exact times are not known, so they are taken
   * from the steps with the highest rates, which is where a flood shows.
   */
  subtract(series: number[], { from, to }: Interval, searches: number): void {
    const { intervals, seconds } = this;
    const rateOf = (step: number): number => series[step] / seconds[step];
    const steps = intervals
      .flatMap((interval, step) => (interval.from < to && interval.to > from ? [step] : []))
      .sort((a, b) => rateOf(b) - rateOf(a));
    let [count, length, level] = [-searches, 0, -Infinity];
    for (const step of steps) {
      if (rateOf(step) <= level) break;
      level = Math.max(0, (count += series[step]) / (length += seconds[step]));
    }
    for (const step of steps) series[step] = Math.min(series[step], level * seconds[step]);
  }
}
