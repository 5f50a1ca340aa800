import type { Tally } from '../../state/store.js';
import { BoardRows } from '../../state/tally/board-rows.js';
import { placeKeyOf } from '../../state/tally/place.js';
import type { Interval } from '../../state/tally/slicer.js';
import { buildSamples } from '../../state/visitors/sample-builder.js';
import { KEYSTROKE, PERIOD, Sample } from '../../state/visitors/sample.js';

/** Who made a search, as a sample's row has it. */
export interface Visit {
  visitor: number;
  network: number;
  time: number;
}

interface Search {
  keyword: string;
  place: string;
  weight: number;
  visit?: Visit;
}

const rowsOf = ({ columns: { starts } }: Sample, index: number): number[] =>
  Array.from({ length: starts[index + 1] - starts[index] }, (_, offset) => starts[index] + offset);

export function visitsIn(bytes: Uint8Array): Search[] {
  const sample = new Sample(bytes);
  const { visitor, network, time, weight, place } = sample.columns;
  return Array.from({ length: sample.size }, (_, index) =>
    rowsOf(sample, index).map((row) => ({
      keyword: sample.keyword(index),
      place: placeKeyOf(sample.places[place[row]]),
      weight: weight[row],
      visit: { visitor: visitor[row], network: network[row], time: time[row] },
    })),
  ).flat();
}

/**
 * The sample less one search: one sample, or none if nothing is left. Null if it lacks the search. Unless `exactly`,
 * the row of another visitor of the network will do, or no row where the sample leaves that network out.
 */
export function sampleWithout(
  bytes: Uint8Array,
  slice: Interval,
  search: Search,
  exactly: boolean,
): Tally[] | null {
  const sample = new Sample(bytes);
  const { searches, limits, starts, offsets, text, visitor, network, time, weight, place } = sample.columns;
  const visit = search.visit!;
  const found = sample.find(Buffer.from(search.keyword));
  if (found < 0) return null;
  const taken = rowsOf(sample, found).findLast(
    (row) =>
      network[row] === visit.network &&
      weight[row] >= search.weight &&
      Math.floor(time[row] / PERIOD) === Math.floor(visit.time / PERIOD) &&
      (!exactly || (visitor[row] | KEYSTROKE) === (visit.visitor | KEYSTROKE)),
  );
  if (taken === undefined && (exactly || visit.network <= limits[found])) return null;

  const rows = new BoardRows();
  const ids = rows.keywords.internAll(text, offsets);
  const known = { searches: new Float64Array(sample.size), limits: new Uint32Array(sample.size) };
  for (let index = 0; index < sample.size; index++) {
    known.searches[ids[index]] = searches[index] - (index === found ? search.weight : 0);
    known.limits[ids[index]] = limits[index];
    for (let row = starts[index]; row < starts[index + 1]; row++) {
      const left = weight[row] - (row === taken ? search.weight : 0);
      if (left === 0) continue;
      rows.add(ids[index], time[row], sample.places[place[row]], left);
      rows.setVisitor(visitor[row], network[row]);
    }
  }
  return buildSamples(rows, () => ({ from: slice.from, to: slice.to }), known);
}
