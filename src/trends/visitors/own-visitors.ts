import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import { TallyCounts } from '../../ranking/counting/tally-counts.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import { type ResolvedQuery, viewOf } from '../../ranking/resolved-query.js';
import { isHistoryDown } from '../../runtime/errors/problem.js';
import { DAY } from '../../runtime/time/zone.js';
import type { KeywordCount } from '../../state/store.js';
import { ALL_TIME, type Interval } from '../../state/tally/slicer.js';
import { SAMPLE_RETENTION } from '../../state/visitors/sample.js';
import { HOUR } from '../rise/past.js';
import { sum } from '../rise/steps.js';
import { type Arrival, audienceOf } from './audience.js';
import { joinVisits, visitsOf } from './visits.js';

/** Samples are sure to reach this far back from a board's newest record. */
export const SAMPLED_SECONDS = SAMPLE_RETENTION - DAY;
/** Enough to tell five visitors from four, and to estimate more within about a tenth. */
const NETWORKS_READ = 100;
/** A keyword with this many times the visitors that it needs is not looked at again for a while. */
const SAFE_MARGIN = 4;
/** Where visitors are no longer known, this many searches are taken for one. */
const SEARCHES_A_FORGOTTEN_VISITOR = 20;

/** The visitors that the samples name, and how many searches named none. `searches` is the keywords' count in that time. */
export function visitorsIn(
  samples: LoadedSample[],
  keywords: string[],
  searches: number,
): { arrivals: Arrival[]; anonymous: number } {
  const { rows, limit, named } = joinVisits(
    keywords.map((keyword) => visitsOf(samples, keyword, ALL_TIME, NETWORKS_READ)),
  );
  const leftOut = sum(samples.map(({ info }) => info.error)) * keywords.length;
  return {
    arrivals: audienceOf(rows, limit, ALL_TIME).arrivals,
    anonymous: Math.max(0, searches - named - leftOut),
  };
}

export const someAreAnonymous = async (view: TallyView, samples: LoadedSample[]): Promise<boolean> =>
  (await view.total()) > sum(samples.map(({ info }) => info.total));

/**
 * Each keyword's visitors anywhere and at any time, but only until it has `enough`. Most common keywords have those in
 * the last hour, and so need no older samples. While the history cannot be read, what lies there counts for nothing.
 *
 * @param resolved A query of the whole board of searches.
 * @param items With their counts in `asked`.
 */
export async function ownVisitors(
  resolved: ResolvedQuery,
  items: KeywordCount[],
  asked: Interval,
  enough: number,
): Promise<number[]> {
  const { board, rules, cache } = resolved;
  const key = `visitors ${rules.id}`;
  const found = new Map(items.map(({ keyword }) => [keyword, cache.get<number>(key, keyword) ?? 0]));
  const lacking = (): KeywordCount[] => items.filter(({ keyword }) => found.get(keyword)! < enough);
  const since = (seconds: number): Interval => ({
    from: Math.max(0, board.newest - seconds),
    to: board.newest + 1,
  });

  try {
    for (const seconds of [HOUR, DAY, SAMPLED_SECONDS]) {
      for (const [keyword, visitors] of await sampled('visitors', resolved, lacking(), since(seconds))) {
        found.set(keyword, visitors);
        if (visitors >= SAFE_MARGIN * enough) cache.set(key, keyword, visitors, 0);
      }
      if (board.oldest >= board.newest - seconds) break;
    }
    const old = {
      from: Math.max(asked.from, board.oldest),
      to: Math.min(asked.to, since(SAMPLED_SECONDS).from),
    };
    const common = lacking().filter(({ count }) => count >= enough && old.from < old.to);
    for (const [keyword, visitors] of await forgottenVisitors(resolved, common, old))
      found.set(keyword, Math.max(found.get(keyword)!, visitors));
  } catch (error) {
    if (!isHistoryDown(error)) throw error;
  }
  return items.map(({ keyword }) => found.get(keyword)!);
}

/** Each keyword's visitors or networks in an interval that the samples cover. */
export async function sampled(
  unit: 'visitors' | 'networks',
  resolved: ResolvedQuery,
  items: KeywordCount[],
  interval: Interval,
): Promise<Map<string, number>> {
  const found = new Map<string, number>();
  if (items.length === 0) return found;
  const view = await viewOf(resolved, interval);
  const samples = await resolved.samples(view.interval);
  const groups = items.map(({ keyword }) => resolved.rules.membersOf(keyword));
  const counts = (await someAreAnonymous(view, samples))
    ? await new TallyCounts(view).lookup(groups.flat())
    : [];
  let at = 0;
  for (const [index, members] of groups.entries()) {
    const { arrivals, anonymous } = visitorsIn(
      samples,
      members,
      sum(counts.slice(at, (at += members.length))),
    );
    found.set(items[index].keyword, Math.round(sum(arrivals.map((arrival) => arrival[unit])) + anonymous));
    if (view.pacer.due) await view.pacer.pause();
  }
  return found;
}

/**
 * Counts that are older than the samples cannot tell a crowd from one person who kept searching. So a keyword has a
 * visitor for each place that searched it, or for each day and place if it has many more searches than that.
 */
async function forgottenVisitors(
  resolved: ResolvedQuery,
  items: KeywordCount[],
  interval: Interval,
): Promise<Map<string, number>> {
  if (items.length === 0) return new Map();
  const view = await viewOf(resolved, interval);
  const seen = items.map(({ keyword }) => ({
    keyword,
    members: resolved.rules.membersOf(keyword).map((member) => Buffer.from(member)),
    searches: 0,
    places: new Set<number>(),
    occasions: new Set<string>(),
  }));
  await view.eachPiece(
    (piece, tally) => {
      const day = resolved.zone.floor(view.tallies[tally].from, DAY);
      for (const each of seen) {
        for (const index of each.members.map((bytes) => piece.find(bytes))) {
          if (index < piece.firstKept) continue;
          piece.places.forEach((place, run) => {
            const count = piece.countAt(run, index);
            if (count === 0) return;
            each.searches += count;
            each.places.add(place);
            each.occasions.add(`${day} ${place}`);
          });
        }
      }
    },
    {
      summarySuffices: (summary) =>
        seen.every(({ members }) => members.every((bytes) => summary.knows(bytes))),
    },
  );
  return new Map(
    seen.map(({ keyword, searches, places, occasions }) => [
      keyword,
      Math.max(places.size, Math.min(occasions.size, Math.floor(searches / SEARCHES_A_FORGOTTEN_VISITOR))),
    ]),
  );
}
