import type { Campaign, HotItem } from '../../client/hot-answers.js';
import { NETWORK_ROWS } from '../../state/visitors/sample.js';
import { sum } from '../rise/steps.js';
import type { Trend } from '../rise/trends.js';
import { NATS_OF_A_CROWD } from '../visitors/audience.js';
import { countAmong, mayBeOfARing, type Ring, ringsAmong } from './rings.js';

type Row = Pick<HotItem, 'keyword' | 'heat'>;

interface Entry<Story extends Row = Row> {
  story: Story;
  trend: Trend;
}

/** A ring is of strangers only on a site with this many times its networks. */
const SITE_TO_RING = 4;
/** A story is news if it has this many times the searches that its past predicts. */
const NEWS = 3;

/**
 * Gives each ring of networks one row. Its other stories keep the heat of their own networks, if they have enough of
 * those. Otherwise they follow all independent rows, in their order, so a site whose regulars search everything
 * keeps its list. They are left out only if they are news from strangers. It yields wherever it may be paused.
 *
 * @param entries Hottest first.
 */
export function* withoutCampaigns<Story extends Row>(
  entries: Entry<Story>[],
  minVisitors: number,
): Generator<void, { stories: Story[]; independent: number; campaigns: Campaign[] }> {
  const independent = new Map(entries.map((entry) => [entry, entry.story]));
  const following = new Set<Entry>();
  const campaigns: Campaign[] = [];
  const small = entries.filter(({ trend }) => mayBeOfARing(trend.seen.sizes, trend.networks));
  for (const ring of yield* ringsAmong(small.map(({ trend }) => trend.seen.sizes))) {
    const members = [...independent.keys()].filter(({ trend }) => ownShareOf(trend, ring) <= 1 / 2);
    const hasOwnCrowd = ({ trend }: Entry): boolean => standsWithout(ring, trend, minVisitors);
    const isOfStrangers = areStrangers(ring, entries, hasOwnCrowd);
    const withheld: string[] = [];
    for (const entry of members.slice(1)) {
      const { story, trend } = entry;
      if (hasOwnCrowd(entry)) {
        const heat = Number((story.heat * ownShareOf(trend, ring)).toPrecision(4));
        independent.set(entry, { ...story, heat });
        continue;
      }
      independent.delete(entry);
      if (isOfStrangers && sum(trend.counted) >= NEWS * trend.expected) withheld.push(story.keyword);
      else following.add(entry);
    }
    if (members.length > 1 && members.length < entries.length)
      campaigns.push({ keywords: members.map(({ story }) => story.keyword), networks: ring.size, withheld });
    yield;
  }
  const first = [...independent.values()].sort((a, b) => b.heat - a.heat);
  const last = entries.filter((entry) => following.has(entry)).map(({ story }) => story);
  return { stories: [...first, ...last], independent: first.length, campaigns };
}

/** Whether a story would be a row without the ring. */
function standsWithout(ring: Ring, trend: Trend, minVisitors: number): boolean {
  const share = ownShareOf(trend, ring);
  const networks = Math.round(share * trend.networks);
  let crowded = 0;
  for (const [network, size] of trend.seen.sizes) if (size >= NETWORK_ROWS && !ring.has(network)) crowded++;
  return networks >= minVisitors || (crowded >= NATS_OF_A_CROWD && crowded * NETWORK_ROWS >= minVisitors);
}

/** The share of a story's networks that are not of the ring. */
function ownShareOf({ seen, networks }: Trend, ring: Ring): number {
  return Math.max(0, 1 - countAmong(seen.sizes, ring) / Math.max(1, seen.sizes.size, networks));
}

/** Whether a ring is a small part of the site, and not some of the readers of a story that others read too. */
function areStrangers(ring: Ring, entries: Entry[], hasOwnCrowd: (entry: Entry) => boolean): boolean {
  const others = entries.filter(hasOwnCrowd).map(({ trend }) => trend);
  const isReadByRing = ({ seen }: Trend): boolean => {
    const visible = [...ring].filter((network) => network >>> 0 <= seen.limit);
    return 2 * visible.filter((network) => seen.sizes.has(network)).length > visible.length;
  };
  const seen = new Set(entries.flatMap(({ trend }) => [...trend.seen.sizes.keys()]));
  const site = Math.max(seen.size, ...others.map(({ networks }) => networks));
  return site >= SITE_TO_RING * ring.size && !others.some(isReadByRing);
}
