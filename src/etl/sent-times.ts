import { firstWhere } from '../runtime/bytes/binary-search.js';

/**
 * When each line of a chunk was sent: pairs of a line and the epoch milliseconds that hold from it on. A busy producer
 * sends hundreds of lines in a millisecond, so this is far smaller than a time for each.
 */
export type SentTimes = number[];

const pairsUpTo = (times: SentTimes, line: number): number =>
  firstWhere(times.length / 2, (pair) => times[2 * pair] > line);

/** -1 if it is not known. */
export const sentTimeOf = (times: SentTimes, line: number): number =>
  times[2 * pairsUpTo(times, line) - 1] ?? -1;

/** Those of some of the lines, numbered from 0. */
export function sliceSentTimes(times: SentTimes, first: number, lines: number): SentTimes {
  const later = times.slice(2 * pairsUpTo(times, first), 2 * pairsUpTo(times, first + lines - 1));
  return [0, sentTimeOf(times, first)].concat(
    later.map((value, index) => (index % 2 === 0 ? value - first : value)),
  );
}
