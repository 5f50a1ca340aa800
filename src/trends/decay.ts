import type { Arrival } from './visitors/audience.js';

/**
 * How a visitor's weight falls with age: by a power law. Exponential decay would leave nothing of the visitors who
 * came hours ago, and a quiet site needs them to order its rows.
 */
export interface Decay {
  /** The age, in seconds, at which a visitor weighs a half. */
  halfAt: number;
  power: number;
}

/** A half after 10 minutes, a fifth after 20, and 1/37 after an hour. */
export const STORY_DECAY: Decay = { halfAt: 600, power: 2 };
/** A half after 6 hours, a fifth after a day, and 1/29 after a week. */
export const COMPLETION_DECAY: Decay = { halfAt: 6 * 3600, power: 1 };

export const weightAt = (time: number, now: number, { halfAt, power }: Decay): number =>
  1 / (1 + (Math.max(0, now - time) / halfAt) ** power);

/** The visitors and their networks, each weighed by its age. */
export function heatOf(arrivals: Arrival[], now: number, decay: Decay): Omit<Arrival, 'time'> {
  let [visitors, networks] = [0, 0];
  for (const arrival of arrivals) {
    const weight = weightAt(arrival.time, now, decay);
    visitors += arrival.visitors * weight;
    networks += arrival.networks * weight;
  }
  return { visitors, networks };
}
