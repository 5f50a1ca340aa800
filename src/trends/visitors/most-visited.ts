import type { PlaceFilter } from '../../ranking/counting/place-filter.js';
import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import type { ResolvedQuery } from '../../ranking/resolved-query.js';
import type { KeywordCount } from '../../state/store.js';
import { NetworkLoads } from '../../state/visitors/network-loads.js';
import { BOTS, KEYSTROKE, NO_LIMIT, type Sample, shareOf } from '../../state/visitors/sample.js';

/** How many of each sample's keywords are considered. */
const HEAD = 1000;
const BYTES_A_KEYWORD = 120;
/** A network with more rows than this in a sample has its votes spread over them. */
const VOTES = 10;

/** A sample's keywords with the most networks in a region. */
type Head = [keyword: string, networks: number][];

/**
 * Keywords in rough order of their visitors, as candidates for a closer look. Ranking them by searches would let a
 * spammer, or the prefixes from a box that searches as one types, crowd the real ones out.
 */
export async function mostVisited(
  { places, cache, pacer }: ResolvedQuery,
  samples: LoadedSample[],
  weightAt: (time: number) => number,
): Promise<KeywordCount[]> {
  const sums = new Map<string, number>();
  for (const { info, sample } of samples) {
    const weight = weightAt((info.from + info.to) / 2);
    if (weight === 0) continue;
    const name = `head ${places.key}`;
    let head = cache.get<Head>(info.id, name);
    if (!head) {
      head = headOf(sample, places);
      cache.set(info.id, name, head, head.length * BYTES_A_KEYWORD);
    }
    for (const [keyword, networks] of head) sums.set(keyword, (sums.get(keyword) ?? 0) + weight * networks);
    if (pacer.due) await pacer.pause();
  }
  return Array.from(sums, ([keyword, count]) => ({ keyword, count })).sort((a, b) => b.count - a.count);
}

function headOf(sample: Sample, places: PlaceFilter): Head {
  const { starts, limits, visitor, network, place } = sample.columns;
  const inRegion = sample.places.map((id) => places.holds(id));
  const counts = new Float32Array(sample.size);
  const loads = new NetworkLoads(network);
  for (let index = 0; index < sample.size; index++) {
    let networks = 0;
    // A keyword that was thinned out has many networks, and keeps just those that have most rows in the sample.
    const isWhole = limits[index] === NO_LIMIT;
    for (
      let row = starts[index], last = BOTS;
      row < starts[index + 1] && network[row] <= limits[index];
      row++
    ) {
      if (network[row] === last || visitor[row] & KEYSTROKE || !inRegion[place[row]]) continue;
      last = network[row];
      networks += isWhole ? Math.min(1, VOTES / loads.of(last)) : 1;
    }
    counts[index] = networks / shareOf(limits[index]);
  }
  // Keywords that tie for the last place are left out together, unless that would leave none.
  const cut = sample.size > HEAD ? counts.toSorted().at(-HEAD - 1)! : 0;
  const least = counts.some((count) => count > cut) ? cut : cut / 2;
  const head: Head = [];
  for (let index = 0; index < sample.size && head.length < HEAD; index++)
    if (counts[index] > least) head.push([sample.keyword(index), counts[index]]);
  return head;
}
