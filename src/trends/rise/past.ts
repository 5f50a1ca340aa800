import type { BoardSnapshot } from '../../ranking/counting/board-snapshot.js';
import type { SampleReader } from '../../ranking/counting/sample-cache.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import type { ResolvedQuery } from '../../ranking/resolved-query.js';
import { Problem } from '../../runtime/errors/problem.js';
import { DAY } from '../../runtime/time/zone.js';
import type { Interval } from '../../state/tally/slicer.js';
import { SAMPLES_STAY } from '../../state/visitors/sample.js';
import type { SameHours } from './habit.js';
import { type Steps, sum } from './steps.js';

export const HOUR = 3600;
export const PAST = 8 * DAY;
/** Days before the second are left out where their tallies are so large that they would not stay in the cache. */
const [LEAST_PAST, MOST_BYTES] = [2 * DAY + 2 * HOUR, 512 * 1024 * 1024];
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

const isHistoryDown = (error: unknown): boolean =>
  error instanceof Problem && error.code === 'history_unavailable';

export const totalOf = ({ tallies }: TallyView): number => sum(tallies.map(({ total }) => total));

/** The time before the window. On a young board, the first two thirds of its records' time serve. */
export function pastOf(
  { board, zone, places, longestPast }: ResolvedQuery,
  snapshot: BoardSnapshot,
  window: Interval,
): Interval {
  const length = window.to - window.from;
  const age = window.from - board.oldest;
  // The past ends on a round time, so that it stays the same while a live window moves on a little.
  const round = length < 600 || age < length ? 1 : age > 6 * HOUR ? HOUR : 300;
  let to = snapshot.edgeBefore(zone.floor(Math.max(0, window.from), round));
  const longest = longestPast ?? Math.max(PAST, 4 * length);
  const earlier = snapshot.view({ from: to - longest, to }, places);

  if (age < length / 3 || totalOf(earlier) < Math.min(100, totalOf(snapshot.view(window, places)) / 4)) {
    const [first, last] = [Math.max(window.from, board.oldest), Math.min(window.to, board.newest + 1)];
    to = snapshot.edgeBefore(Math.floor(first + ((last - first) * 2) / 3));
    if (totalOf(earlier) < 100)
      return { from: Math.min(to, Math.max(board.oldest, window.from - length)), to };
  }
  let bytes = 0;
  const tooMuch = earlier.tallies.find((tally) => (bytes += tally.bytes) > MOST_BYTES);
  const start = Math.min(zone.floor(tooMuch?.to ?? 0, DAY), to - Math.max(LEAST_PAST, 4 * length));
  return { from: Math.min(to, Math.max(board.oldest, to - longest, start)), to };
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
