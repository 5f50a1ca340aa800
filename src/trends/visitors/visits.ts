import type { LoadedSample } from '../../ranking/counting/sample-cache.js';
import type { Interval } from '../../state/tally/slicer.js';
import { isKeystroke } from '../../state/visitors/keystrokes.js';
import {
  BOTS,
  FLOOD_SEARCHES,
  KEYSTROKE,
  NO_LIMIT,
  PERIOD,
  type Sample,
  shareOf,
} from '../../state/visitors/sample.js';

/** One row of a sample. Its searches lie in `[from, to)`, and the first of them at `time`. */
export interface Visit extends Interval {
  visitor: number;
  network: number;
  time: number;
  searches: number;
  place: number;
  keystroke: boolean;
}

/** What the samples of an interval know of a keyword. */
export interface Visits {
  rows: Visit[];
  /** Networks with a higher hash have rows only if they flooded. */
  limit: number;
  /** At least as many searches named a visitor, whatever their place. */
  named: number;
}

/** Where more keywords than this begin with a keyword, only the common ones are checked for its keystrokes. */
const FEW_EXTENSIONS = 32;
const COMMON_SHARE = 0.05;
/** A keyword with fewer networks is read whole, so that neither luck nor a choice of low hashes makes more of them. */
export const MANY_NETWORKS = 40;

/** @param networks About how many to read at most. Fewer are quicker, and give a rougher estimate. */
export function visitsOf(
  samples: LoadedSample[],
  keyword: string,
  interval: Interval,
  networks: number,
): Visits {
  const bytes = Buffer.from(keyword);
  const found = samples.map(({ sample }) => locate(sample, bytes));
  let [limit, named] = [NO_LIMIT, 0];
  found.forEach(({ index, extensions }, at) => {
    if (index < 0) return;
    const { limits, searches } = samples[at].sample.columns;
    named += searches[index];
    limit = Math.min(limit, limits[index]);
    // An extension with about as many searches is the next key. Past its limit, nobody can be seen to press it.
    for (const next of extensions)
      if (Math.abs(searches[next] - searches[index]) < searches[index] / 3)
        limit = Math.min(limit, limits[next]);
  });

  const parts = found.flatMap(({ index }, at) => (index < 0 ? [] : [{ ...samples[at], index }]));
  limit = limitFor(parts, limit, networks);
  const rows: Visit[] = [];
  for (const part of parts) addRows(rows, part, part.index, limit, interval);
  if (limit === NO_LIMIT) named = rows.reduce((sum, { searches }) => sum + searches, 0);

  // A sample has marked the keystrokes within it, but the next key may lie in another slice or shard.
  let open: Map<number, Visit[]> | undefined;
  found.forEach(({ extensions }, at) => {
    for (const next of extensions)
      markKeystrokes((open ??= byVisitor(rows)), samples[at].sample, next, bytes.length, limit);
  });
  return { rows, limit, named };
}

export function joinVisits(all: Visits[]): Visits {
  if (all.length === 1) return all[0];
  return {
    rows: all.flatMap(({ rows }) => rows),
    limit: Math.min(NO_LIMIT, ...all.map(({ limit }) => limit)),
    named: all.reduce((sum, { named }) => sum + named, 0),
  };
}

/** The keyword's index or -1, and the indices of longer keywords that begin with it. */
function locate(sample: Sample, keyword: Buffer): { index: number; extensions: number[] } {
  const { searches } = sample.columns;
  let start = sample.seek(keyword);
  const index = sample.bytesAfter(start, keyword) === 0 ? start++ : -1;
  const extensions: number[] = [];
  if (sample.bytesAfter(start, keyword) < 0) return { index, extensions };
  // No UTF-8 text has the byte 0xff, so this is past all that begin with the keyword.
  const end = sample.seek(Buffer.concat([keyword, Buffer.of(0xff)]));
  const least = end - start <= FEW_EXTENSIONS ? 0 : Math.max(2, COMMON_SHARE * (searches[index] ?? 0));
  for (let next = start; next < end; next++) if (searches[next] >= least) extensions.push(next);
  return { index, extensions };
}

/** A limit, no higher than `highest`, that leaves the keyword about so many distinct networks. */
function limitFor(parts: { sample: Sample; index: number }[], highest: number, networks: number): number {
  let rows = 0;
  for (const {
    sample: {
      columns: { starts, limits },
    },
    index,
  } of parts)
    rows += (starts[index + 1] - starts[index]) / shareOf(limits[index]);
  // A network may have many rows, so the first guess may leave too few.
  for (let limit = Math.floor((NO_LIMIT * networks) / rows); limit < highest; limit = 2 * limit + 1) {
    const distinct = new Set<number>();
    for (const {
      sample: {
        columns: { starts, network },
      },
      index,
    } of parts)
      for (let row = starts[index]; row < starts[index + 1] && network[row] <= limit; row++)
        distinct.add(network[row] | 0);
    if (distinct.size >= Math.max(MANY_NETWORKS, 0.7 * networks)) return limit;
  }
  return highest;
}

function addRows(
  rows: Visit[],
  { info, sample }: LoadedSample,
  index: number,
  limit: number,
  interval: Interval,
): void {
  const { starts, visitor, network, time, weight, place } = sample.columns;
  for (let row = starts[index]; row < starts[index + 1]; row++) {
    if (network[row] > limit && !sample.hasFlood(index)) return;
    if (network[row] > limit && weight[row] < FLOOD_SEARCHES) continue;
    const period = time[row] - (time[row] % PERIOD);
    const from = Math.max(info.from, period);
    const to = Math.min(info.to, period + PERIOD);
    if (to <= interval.from || from >= interval.to) continue;
    rows.push({
      visitor: visitor[row] >> 1,
      network: network[row] | 0,
      time: time[row],
      searches: weight[row],
      place: sample.places[place[row]],
      keystroke: (visitor[row] & KEYSTROKE) !== 0,
      from,
      to,
    });
  }
}

function byVisitor(rows: Visit[]): Map<number, Visit[]> {
  const groups = new Map<number, Visit[]>();
  for (const row of rows) {
    if (row.keystroke || row.network === BOTS) continue;
    if (!groups.get(row.visitor)?.push(row)) groups.set(row.visitor, [row]);
  }
  return groups;
}

function markKeystrokes(
  open: Map<number, Visit[]>,
  sample: Sample,
  next: number,
  length: number,
  limit: number,
): void {
  const { starts, offsets, text, visitor, network, time } = sample.columns;
  const added = offsets[next + 1] - offsets[next] - length;
  for (let row = starts[next]; row < starts[next + 1] && network[row] <= limit; row++) {
    const visits = open.get(visitor[row] >> 1);
    if (!visits) continue;
    for (const visit of visits)
      if (visit.network === (network[row] | 0))
        visit.keystroke ||= isKeystroke(time[row] - visit.time, added, text[offsets[next] + length]);
  }
}
