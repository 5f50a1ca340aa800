import fc from 'fast-check';
import { viewOf } from '../../runtime/bytes/words.js';
import { coalesce } from './coalesce.js';
import { PackWriter, unpackIncrements } from './increments.js';

const keyword = fc.string({ unit: fc.constantFrom('a', 'b', '热', '𠮷'), minLength: 1, maxLength: 3 });
const increment = fc.tuple(keyword, fc.constantFrom(1, 9, 10, -1, -25, 2 ** 40));
const batches = fc.array(fc.uniqueArray(increment, { selector: ([word]) => word }), { maxLength: 20 });
const sumsAStep = fc.constantFrom(1, 5, 1000);

function packsOf(increments: [string, number][]) {
  const writer = new PackWriter();
  for (const [word, count] of increments)
    writer.add(viewOf(Buffer.from(word)), 0, Buffer.byteLength(word), count);
  return writer.finish();
}

const incrementsOf = (pack: Uint8Array) =>
  unpackIncrements(pack).map(({ keyword, count }): [string, number] => [keyword, count]);

const sorted = (increments: [string, number][]) =>
  increments.toSorted(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)));

function sumsOf(increments: [string, number][]) {
  const sums = new Map<string, number>();
  for (const [word, count] of increments) sums.set(word, (sums.get(word) ?? 0) + count);
  return sorted([...sums].filter(([, sum]) => sum !== 0));
}

it('gives each keyword once and in order, with its sum', async () => {
  const property = fc.asyncProperty(batches, sumsAStep, async (each, step) => {
    const packs = await coalesce(each.map(sorted).flatMap(packsOf), step);
    expect(packs.flatMap(incrementsOf)).toEqual(sumsOf(each.flat()));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

it('keeps the sums, and repeats no keyword within a pack, even if packs are not sorted', async () => {
  const property = fc.asyncProperty(batches, sumsAStep, async (each, step) => {
    const packs = (await coalesce(each.flatMap(packsOf), step)).map(incrementsOf);
    expect(sumsOf(packs.flat())).toEqual(sumsOf(each.flat()));
    for (const pack of packs) expect(new Map(pack).size).toBe(pack.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
