import type { BoardSnapshot } from '../../ranking/counting/board-snapshot.js';
import type { SampleReader } from '../../ranking/counting/sample-cache.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import type { ResolvedQuery } from '../../ranking/resolved-query.js';
import { isHistoryDown } from '../../runtime/errors/problem.js';
import { DAY } from '../../runtime/time/zone.js';
import type { Board } from '../../state/boards.js';
import type { Interval } from '../../state/tally/slicer.js';
import { SAMPLES_STAY } from '../../state/visitors/sample.js';
import type { SameHours } from './habit.js';
import { type Steps, sum } from './steps.js';

export const HOUR = 3600;
export const PAST = 8 * DAY;
/** Days before the second are left out where their tallies are so large that they would not stay in the cache. */
const [LEAST_PAST, MOST_BYTES] = [2 * DAY + 2 * HOUR, 512 * 1024 * 1024];
/** The past of a long window is at least this many times as long. */
const WINDOWS_A_PAST = 4;
/** So many searches before a window make a past, however many the window has. */
const ENOUGH_SEARCHES = 100;
const SHORTER_PASTS = [20 * HOUR, HOUR / 4];

/** While the tallies that `--history` moved out cannot be read, a live list goes on with a shorter past and recent samples. */
export async function withReadablePast<Answer>(
  resolved: ResolvedQuery,
  answer: (resolved: ResolvedQuery) => Promise<Answer>,
  shorter = SHORTER_PASTS,
): Promise<Answer> {
  try {
    return await answer(resolved);
  } catch (error) {
    if (shorter.length === 0 || !isHistoryDown(error)) throw error;
    const samples: SampleReader = ({ from, to }) =>
      resolved.samples({ from: Math.max(from, resolved.board.newest - SAMPLES_STAY), to });
    return withReadablePast({ ...resolved, longestPast: shorter[0], samples }, answer, shorter.slice(1));
  }
}

export const totalOf = ({ tallies }: TallyView): number => sum(tallies.map(({ total }) => total));

/** The time that a window is measured against: the days before it, or on a young board the start of the window itself. */
export function pastOf(resolved: ResolvedQuery, snapshot: BoardSnapshot, window: Interval): Interval {
  const { board, places, longestPast } = resolved;
  const length = lengthOf(window);
  const longest = longestPast ?? Math.max(PAST, WINDOWS_A_PAST * length);
  const roundEnd = snapshot.edgeBefore(roundTimeBefore(resolved, window));
  const earlier = snapshot.view({ from: roundEnd - longest, to: roundEnd }, places);

  const isTooShort = window.from - board.oldest < length / 3;
  const isYoung =
    isTooShort || totalOf(earlier) < Math.min(ENOUGH_SEARCHES, totalOf(snapshot.view(window, places)) / 4);
  const to = isYoung ? snapshot.edgeBefore(twoThirdsInto(window, board)) : roundEnd;
  // A few stray records from long ago would only thin the past out.
  const hasOnlyStrays = isYoung && totalOf(earlier) < ENOUGH_SEARCHES;
  const needed = to - Math.max(LEAST_PAST, WINDOWS_A_PAST * length);
  const affordable = Math.min(needed, startWithinBytes(resolved, earlier));
  const start = hasOnlyStrays ? window.from - length : Math.max(to - longest, affordable);
  return { from: Math.min(to, Math.max(board.oldest, start)), to };
}

const lengthOf = ({ from, to }: Interval): number => to - from;

/** A past that ends on a round time stays the same, and so stays cached, while a live window moves on a little. */
function roundTimeBefore({ board, zone }: ResolvedQuery, window: Interval): number {
  const [length, age] = [lengthOf(window), window.from - board.oldest];
  const step = length < 600 || age < length ? 1 : age > 6 * HOUR ? HOUR : 300;
  return zone.floor(Math.max(0, window.from), step);
}

/** Of the part of the window that has records. */
function twoThirdsInto(window: Interval, { oldest, newest }: Board): number {
  const [first, last] = [Math.max(window.from, oldest), Math.min(window.to, newest + 1)];
  return Math.floor(first + ((last - first) * 2) / 3);
}

/** The start of the day in which the tallies, counted from the newest, pass `MOST_BYTES`. */
function startWithinBytes({ zone }: ResolvedQuery, { tallies }: TallyView): number {
  let bytes = 0;
  const tooMuch = tallies.find((tally) => (bytes += tally.bytes) > MOST_BYTES);
  return zone.floor(tooMuch?.to ?? 0, DAY);
}

/** For each earlier day with records at this time, the hours that hold it. */
export function sameHours(
  { zone }: ResolvedQuery,
  view: TallyView,
  hours: Steps,
  moment: number,
): SameHours[] {
  const days: SameHours[] = [];
  for (let day = moment - DAY; day > view.interval.from - HOUR; day -= DAY) {
    const time = day + zone.offsetAt(moment) - zone.offsetAt(day);
    const same = Math.max(0, hours.indexOf(time));
    const { from, to } = hours.intervals[same];
    const neighbour = Math.max(
      0,
      Math.min(hours.starts.length - 1, same + (time - from < to - time ? -1 : 1)),
    );
    if (view.tallies.some((tally) => tally.from < time + HOUR && tally.to > time - HOUR))
      days.push([same, neighbour]);
  }
  return days;
}
