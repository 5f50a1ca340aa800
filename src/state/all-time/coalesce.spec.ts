import fc from 'fast-check';
import { viewOf } from '../../bytes/words.js';
import { coalesce } from './coalesce.js';
import { PackWriter, unpackIncrements } from './increments.js';

it('gives each keyword once, with its sum, whatever the order in the packs', async () => {
  const keyword = fc.string({ unit: fc.constantFrom('a', 'b', '热', '𠮷'), minLength: 1, maxLength: 3 });
  const increment = fc.tuple(keyword, fc.constantFrom(1, 9, 10, -1, -25, 2 ** 40));
  const batch = fc.tuple(fc.uniqueArray(increment, { selector: ([word]) => word }), fc.boolean());
  await fc.assert(
    fc.asyncProperty(fc.array(batch, { maxLength: 20 }), async (batches) => {
      const sums = new Map<string, number>();
      const packs = batches.flatMap(([increments, sorted]) => {
        const writer = new PackWriter();
        for (const [word, count] of sorted ? increments.toSorted() : increments) {
          writer.add(viewOf(Buffer.from(word)), 0, Buffer.byteLength(word), count);
          sums.set(word, (sums.get(word) ?? 0) + count);
        }
        return writer.finish();
      });
      const items = (await coalesce(packs)).flatMap(unpackIncrements);
      expect(items.map(({ keyword, count }) => [keyword, count]).sort()).toEqual([...sums].sort());
    }),
    { seed: 1, numRuns: 300 },
  );
});
