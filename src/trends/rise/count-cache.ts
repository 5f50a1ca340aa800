import type { CachedTally } from '../../ranking/counting/tally-cache.js';
import type { TallyView } from '../../ranking/counting/tally-view.js';
import type { Steps } from './steps.js';

const KEYWORDS_KEPT = 2000;
/** The work for so many can be done between two pauses. */
const GROUPS_AT_ONCE = 250;

/** The counts of the same keywords in each tally, for one region. */
interface Table {
  columns: Map<string, number>;
  /** By column; undefined where the tally has not been asked. */
  counts: WeakMap<CachedTally, (number | undefined)[]>;
}

/**
 * Like `countByStep`, for a live list, which asks for much the same keywords in the same few hundred tallies every
 * second. Tallies never change, so only new keywords and new tallies are searched.
 */
export async function cachedCountByStep(
  view: TallyView,
  steps: Steps,
  groups: string[][],
): Promise<number[][]> {
  const table = tableFor(view, groups.length);
  const series: number[][] = [];
  for (let start = 0; start < groups.length; start += GROUPS_AT_ONCE)
    series.push(...(await countSome(view, table, steps, groups.slice(start, start + GROUPS_AT_ONCE))));
  return series;
}

async function countSome(
  view: TallyView,
  { columns, counts }: Table,
  steps: Steps,
  groups: string[][],
): Promise<number[][]> {
  if (view.pacer.due) await view.pacer.pause();
  const columnOf = (keyword: string): number =>
    columns.get(keyword) ?? columns.set(keyword, columns.size).size - 1;
  const keywords = groups.flat();
  const [wanted, encoded] = [keywords.map(columnOf), keywords.map((keyword) => Buffer.from(keyword))];
  const known = view.tallies.map((tally) => counts.get(tally) ?? counts.set(tally, []).get(tally)!);
  const missing = known.map((row) => {
    const indices: number[] = [];
    for (let index = 0; index < wanted.length; index++)
      if (row[wanted[index]] === undefined) indices.push(index);
    return { indices, found: new Float64Array(indices.length) };
  });

  await view.eachPiece(
    (piece, tally) => {
      const { indices, found } = missing[tally];
      const countOf = view.places.counterOf(piece);
      indices.forEach((keyword, at) => {
        const index = piece.find(encoded[keyword]);
        if (index >= piece.firstKept) found[at] += countOf(index);
      });
    },
    { tally: (tally) => missing[tally].indices.length > 0 },
  );

  const owners = groups.flatMap((members, group) => members.map(() => group));
  const series = groups.map(() => steps.added([]));
  known.forEach((row, tally) => {
    const { indices, found } = missing[tally];
    indices.forEach((keyword, at) => (row[wanted[keyword]] = found[at]));
    const step = steps.indexOf(view.tallies[tally].from);
    for (let index = 0; index < wanted.length; index++) series[owners[index]][step] += row[wanted[index]]!;
  });
  return series;
}

/** A table gathers keywords that nobody asks for any more, so a wide one is begun anew. */
function tableFor({ cache, places, tallies }: TallyView, keywords: number): Table {
  const key = `counts ${places.key}`;
  const known = cache.get<Table>(key, 'table');
  const table =
    known && known.columns.size <= KEYWORDS_KEPT ? known : { columns: new Map(), counts: new WeakMap() };
  return cache.set(key, 'table', table, (table.columns.size + keywords) * (100 + 8 * tallies.length));
}
