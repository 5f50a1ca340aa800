import type { Discounted } from '../../client/hot-answers.js';
import type { Interval } from '../../state/tally/slicer.js';
import { BOTS, FLOOD_SEARCHES, NETWORK_ROWS, PERIOD, shareOf } from '../../state/visitors/sample.js';
import type { Visit } from './visits.js';

/** Some visitors, who last searched at `time`. */
export interface Arrival {
  time: number;
  visitors: number;
}

/** Searches, somewhere in `[from, to)`, that do not count. */
export interface Discount extends Interval {
  reason: keyof Discounted;
  searches: number;
  /** Seen in full, and not scaled up from a share of the networks. */
  flood: boolean;
}

export interface Audience {
  arrivals: Arrival[];
  /** The searches that count, by the time of their row. */
  counted: { time: number; searches: number }[];
  discounts: Discount[];
}

/** A visitor's further searches for a keyword in a period are repeats. */
const SEARCHES_A_PERIOD = 3;
/**
 * A network with `NETWORK_ROWS` visitors or more is crowded. This many crowded networks are a crowd behind NATs, and
 * each counts as `NETWORK_ROWS` visitors. Fewer look like one person with new sessions, and count as one each.
 */
const NATS_OF_A_CROWD = 3;

interface Person {
  network: number;
  time: number;
  period: number;
  /** The searches that have counted in that period. */
  searches: number;
}

/** Decides who counts among the rows of a keyword or a story. Visitors count if they came within `interval`. */
export function audienceOf(rows: Visit[], limit: number, interval: Interval): Audience {
  const scale = 1 / shareOf(limit);
  const people = new Map<number, Person>();
  const sizes = new Map<number, number>();
  let crowded = 0;
  for (const { visitor, network, time, keystroke } of rows) {
    if (keystroke || network === BOTS || network >>> 0 > limit) continue;
    let person = people.get(visitor);
    if (!person) {
      people.set(visitor, (person = { network, time: -1, period: -1, searches: 0 }));
      const size = (sizes.get(network) ?? 0) + 1;
      sizes.set(network, size);
      if (size === NETWORK_ROWS) crowded++;
    }
    if (time >= interval.from && time < interval.to) person.time = Math.max(person.time, time);
  }
  const isCrowd = crowded >= NATS_OF_A_CROWD;
  const sizeOf = ({ network }: Person): number => (crowded === 0 ? 1 : sizes.get(network)!);

  const arrivals: Arrival[] = [];
  for (const person of people.values()) {
    const size = sizeOf(person);
    const visitors = size < NETWORK_ROWS ? scale : (isCrowd ? NETWORK_ROWS * scale : 1) / size;
    if (person.time >= 0) arrivals.push({ time: person.time, visitors });
  }

  const audience: Audience = { arrivals, counted: [], discounts: [] };
  for (const { visitor, network, time, searches, keystroke, from, to } of rows) {
    const flood = searches >= FLOOD_SEARCHES;
    const sampled = network >>> 0 <= limit;
    if (!flood && !sampled) continue;
    let reason: keyof Discounted = network === BOTS ? 'bots' : keystroke ? 'typing' : 'network';
    let counted = 0;
    if (reason === 'network' && sampled) {
      const person = people.get(visitor)!;
      const size = sizeOf(person);
      counted = allowance(person, Math.floor(time / PERIOD), flood ? 1 : searches);
      if (size < NETWORK_ROWS) reason = 'repeats';
      else counted *= isCrowd ? NETWORK_ROWS / size : 0;
    }
    if (counted > 0) audience.counted.push({ time, searches: counted * scale });
    // The rows of bots are always kept, like floods.
    const whole = flood || network === BOTS;
    if (counted < searches)
      audience.discounts.push({
        from,
        to,
        reason,
        flood: whole,
        searches: (searches - counted) * (whole ? 1 : scale),
      });
  }
  return audience;
}

/** How many of a visitor's searches still count in a period. */
function allowance(person: Person, period: number, searches: number): number {
  if (person.period !== period) [person.period, person.searches] = [period, 0];
  const counted = Math.min(searches, SEARCHES_A_PERIOD - person.searches);
  person.searches += counted;
  return counted;
}
