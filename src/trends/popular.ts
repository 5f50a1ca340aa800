import type { LoadedSample } from '../ranking/counting/sample-cache.js';
import { TallyCounts } from '../ranking/counting/tally-counts.js';
import type { TallyView } from '../ranking/counting/tally-view.js';
import { type ResolvedQuery, viewOf } from '../ranking/resolved-query.js';
import { Dictionary } from '../runtime/bytes/dictionary.js';
import { grown } from '../runtime/bytes/scratch.js';
import { DAY } from '../runtime/time/zone.js';
import type { TallyInfo } from '../state/store.js';
import { shareOf } from '../state/visitors/sample.js';
import { COMPLETION_DECAY, heatOf } from './decay.js';
import { sum } from './rise/steps.js';
import { SAMPLED_SECONDS, someAreAnonymous, visitorsIn } from './visitors/own-visitors.js';

export interface PopularKeyword {
  /** As it was searched: no rule has been applied. */
  keyword: string;
  /** Over the last 31 days. Among changes, 0 withdraws a keyword that has too few. */
  visitors: number;
  /** Their networks, of which those of a day ago weigh a fifth. It falls with time, so read all again now and then. */
  heat: number;
}

/** The tallies that an answer has seen, by id. */
export type PopularCursor = Map<string, Pick<TallyInfo, 'from' | 'to' | 'total'>>;

export interface PopularKeywords {
  keywords: PopularKeyword[];
  cursor: PopularCursor;
}

const MOST_KEYWORDS = 200_000;
/** With more changed keywords than this, as after an import, reading all popular ones is quicker. */
const MOST_CHANGES = 20_000;

/** The keywords with enough visitors in the time that samples are kept, or the changes to them. */
export async function readPopular(
  resolved: ResolvedQuery,
  minVisitors: number,
  since?: PopularCursor,
): Promise<PopularKeywords> {
  const { newest } = resolved.board;
  const view = await viewOf(resolved, { from: Math.max(0, newest - SAMPLED_SECONDS), to: newest + 1 });
  const cursor = new Map(view.tallies.map(({ id, from, to, total }) => [id, { from, to, total }]));
  const changed = since && (await changedKeywords(view, since));
  if (changed?.length === 0) return { keywords: [], cursor };

  const samples = await resolved.samples(view.interval);
  const counts = await countsIfAnonymous(view, samples, minVisitors, changed);
  const candidates = changed ?? [
    ...new Set([...(await withEnoughRows(view, samples, minVisitors)), ...counts.keys()]),
  ];
  const keywords: PopularKeyword[] = [];
  for (const keyword of candidates) {
    const { arrivals, anonymous } = visitorsIn(samples, [keyword], counts.get(keyword) ?? 0);
    arrivals.push({ time: newest - DAY, visitors: anonymous, networks: anonymous });
    const visitors = Math.round(sum(arrivals.map((arrival) => arrival.visitors)));
    const heat = heatOf(arrivals, newest, COMPLETION_DECAY).networks;
    if (visitors >= minVisitors) keywords.push({ keyword, visitors, heat });
    else if (since) keywords.push({ keyword, visitors: 0, heat: 0 });
    if (view.pacer.due) await view.pacer.pause();
  }
  return { keywords: keywords.sort((a, b) => b.heat - a.heat).slice(0, MOST_KEYWORDS), cursor };
}

/** The keywords of the tallies with new searches; undefined if they are too many. */
async function changedKeywords(view: TallyView, since: PopularCursor): Promise<string[] | undefined> {
  const ids = new Set(view.tallies.map(({ id }) => id));
  const replaced = [...since].flatMap(([id, tally]) => (ids.has(id) ? [] : [tally]));
  const added = view.tallies.filter(({ id }) => !since.has(id));
  // Compaction makes new tallies too, but those hold just what the ones that they replace held.
  const isNew = ({ id, from, to }: TallyInfo): boolean => {
    const within = (tallies: Omit<TallyInfo, 'id' | 'error' | 'keywords' | 'bytes' | 'pieces'>[]): number =>
      sum(tallies.map((tally) => (tally.from >= from && tally.to <= to ? tally.total : 0)));
    return !since.has(id) && within(added) !== within(replaced);
  };
  const wanted = view.tallies.map(isNew);
  if (sum(view.tallies.map(({ keywords }, tally) => (wanted[tally] ? keywords : 0))) > 10 * MOST_CHANGES)
    return undefined;
  const keywords = new Set<string>();
  await view.eachPiece(
    (piece) => {
      for (let index = piece.firstKept; index < piece.size; index++) keywords.add(piece.keyword(index));
    },
    { tally: (tally) => wanted[tally] },
  );
  return keywords.size > MOST_CHANGES ? undefined : [...keywords];
}

/** The exact counts, which are needed only if some searches name no visitor. */
async function countsIfAnonymous(
  view: TallyView,
  samples: LoadedSample[],
  least: number,
  keywords?: string[],
): Promise<Map<string, number>> {
  if (!(await someAreAnonymous(view, samples))) return new Map();
  const counts = new TallyCounts(view);
  if (keywords)
    return new Map((await counts.lookup(keywords)).map((count, index) => [keywords[index], count]));
  return new Map((await counts.top(MOST_KEYWORDS, least)).map(({ keyword, count }) => [keyword, count]));
}

/** A keyword cannot have more visitors than rows, so these are all that need a closer look. */
async function withEnoughRows(
  { pacer }: TallyView,
  samples: LoadedSample[],
  least: number,
): Promise<string[]> {
  const keywords = new Dictionary();
  let rows = new Float64Array(1024);
  for (const { sample } of samples) {
    const { text, offsets, starts, limits } = sample.columns;
    if (rows.length < keywords.size + sample.size) rows = grown(rows, keywords.size + sample.size);
    const ids = keywords.internAll(text, offsets);
    for (let index = 0; index < sample.size; index++)
      rows[ids[index]] += (starts[index + 1] - starts[index]) / shareOf(limits[index]);
    if (pacer.due) await pacer.pause();
  }
  const ids: number[] = [];
  for (let id = 0; id < keywords.size; id++) if (rows[id] >= least) ids.push(id);
  const most = ids.sort((a, b) => rows[b] - rows[a]).slice(0, MOST_KEYWORDS);
  const texts = most.map((id) => keywords.text(id));
  keywords.free();
  return texts;
}
