import type { Discounted, DiscountedKeyword, HotItem } from '../client/hot-answers.js';
import { heatOf, STORY_DECAY } from './decay.js';
import { PRIOR } from './rise/rise.js';
import type { Trend } from './rise/trends.js';
import type { Candidate } from './stories/stories.js';

const MOST_BOOST = 8;
const DISCOUNTED_LISTED = 20;

/**
 * Heat is the networks times a boost for being unusual, or the visitors if that is more, each weighed by its age.
 * Sessions cost nothing to make, so they are never boosted: a network adds at most `MOST_BOOST`.
 */
export function measured(
  trend: Trend,
  now: number,
): Required<Pick<HotItem, 'heat' | 'visitors' | 'label' | 'explanation'>> {
  const { arrivals, visitors, networks, label, searches, expected, lift } = trend;
  // The lift of a new keyword that each of these networks searched once.
  const mostLift = (networks + PRIOR) / PRIOR;
  const boost = Math.max(1, Math.min(MOST_BOOST, lift, mostLift));
  const decayed = heatOf(arrivals, now - 1, STORY_DECAY);
  const heat = Math.max(boost * decayed.networks, decayed.visitors);
  return {
    heat: Number(heat.toPrecision(4)),
    visitors,
    label,
    explanation: {
      searches,
      expected: Math.round(expected * 100) / 100,
      boost: Math.round(boost * 100) / 100,
      discounted: rounded(trend.discounted),
    },
  };
}

/** @param pastSeconds A story may well fill a past of a few minutes, so only a longer one can show it steady. */
export function courseOf({ counted, expected, lift }: Trend, pastSeconds: number): Candidate['course'] {
  const count = counted.reduce((sum, each) => sum + each, 0);
  if (lift >= 3) return 'rising';
  return pastSeconds >= 3600 && expected >= 10 && count < 1.5 * expected ? 'steady' : undefined;
}

/** Keystrokes and a few repeats are no gaming. */
export function mostDiscounted(trends: Map<string, Trend>): DiscountedKeyword[] {
  const gamed = ({ discounted }: Trend): number => discounted.network + discounted.bots + discounted.repeats;
  return [...trends]
    .filter(([, trend]) => gamed(trend) >= Math.max(10, trend.searches / 10))
    .sort(([, a], [, b]) => gamed(b) - gamed(a))
    .slice(0, DISCOUNTED_LISTED)
    .map(([keyword, { searches, visitors, discounted }]) => ({
      keyword,
      searches,
      visitors,
      discounted: rounded(discounted),
    }));
}

const rounded = ({ network, repeats, bots, typing }: Discounted): Discounted => ({
  network: Math.round(network),
  repeats: Math.round(repeats),
  bots: Math.round(bots),
  typing: Math.round(typing),
});
