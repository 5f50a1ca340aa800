import type { PlaceFilter } from '../../ranking/counting/place-filter.js';
import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import type { KeywordCount } from '../../state/store.js';
import { BOTS, KEYSTROKE, type Sample, shareOf } from '../../state/visitors/sample.js';

/** How many of each sample's keywords are considered. */
const HEAD = 1000;
const HEADS_A_SAMPLE = 50;

/** A sample's keywords with the most networks, for each region that was asked about. */
const heads = new WeakMap<Sample, Map<string, [keyword: string, networks: number][]>>();

/**
 * Keywords in rough order of their visitors, as candidates for a closer look. Ranking them by searches would let a
 * spammer, or the prefixes from a box that searches as one types, crowd the real ones out.
 */
export function mostVisited(
  samples: LoadedSample[],
  places: PlaceFilter,
  weightAt: (time: number) => number,
): KeywordCount[] {
  const sums = new Map<string, number>();
  for (const { info, sample } of samples) {
    const weight = weightAt((info.from + info.to) / 2);
    if (weight === 0) continue;
    for (const [keyword, networks] of headOf(sample, places))
      sums.set(keyword, (sums.get(keyword) ?? 0) + weight * networks);
  }
  return Array.from(sums, ([keyword, count]) => ({ keyword, count })).sort((a, b) => b.count - a.count);
}

function headOf(sample: Sample, places: PlaceFilter): [string, number][] {
  const known = heads.get(sample) ?? heads.set(sample, new Map()).get(sample)!;
  if (known.has(places.key)) return known.get(places.key)!;

  const { starts, limits, visitor, network, place } = sample.columns;
  const inRegion = sample.places.map((id) => places.holds(id));
  const counts = new Float32Array(sample.size);
  for (let index = 0; index < sample.size; index++) {
    let networks = 0;
    for (
      let row = starts[index], last = BOTS;
      row < starts[index + 1] && network[row] <= limits[index];
      row++
    ) {
      if (network[row] === last || visitor[row] & KEYSTROKE || !inRegion[place[row]]) continue;
      last = network[row];
      networks++;
    }
    counts[index] = networks / shareOf(limits[index]);
  }
  // Keywords that tie for the last place are left out together, unless that would leave none.
  const cut = sample.size > HEAD ? counts.toSorted().at(-HEAD - 1)! : 0;
  const least = counts.some((count) => count > cut) ? cut : cut / 2;
  const head: [string, number][] = [];
  for (let index = 0; index < sample.size && head.length < HEAD; index++)
    if (counts[index] > least) head.push([sample.keyword(index), counts[index]]);
  if (known.size === HEADS_A_SAMPLE) known.clear();
  return known.set(places.key, head).get(places.key)!;
}
