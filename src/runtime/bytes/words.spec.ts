import fc from 'fast-check';
import { firstNumbers, sortByKey, sortByWord } from './counting-sort.js';
import { copyAndFindBelow, copyBytes, viewOf } from './words.js';

const options = { seed: 1, numRuns: 2000 };
const bytes = fc.array(fc.constantFrom(0, 13, 14, 44, 45, 127, 128, 255), { maxLength: 13 }).map(Buffer.from);
/** In a buffer that ends where it does, behind a byte that must not be read. */
const placed = (value: Buffer) => viewOf(Uint8Array.of(0, ...value));

it('copies and tests ranges of any length as their bytes would be', () => {
  fc.assert(
    fc.property(bytes, fc.constantFrom(14, 45), (a, limit) => {
      const [target, tested] = [Buffer.alloc(a.length + 3, 9), Buffer.alloc(a.length + 3, 9)];
      expect(copyAndFindBelow(placed(a), 1, a.length + 1, viewOf(tested), 2, limit)).toBe(
        a.some((byte) => byte < limit),
      );
      expect(copyBytes(placed(a), 1, a.length + 1, viewOf(target), 2)).toBe(a.length + 2);
      for (const copy of [target, tested]) expect([...copy]).toEqual([9, 9, ...a, 9]);
    }),
    options,
  );
});

it.each([0, 300, 20_000])('sorts %d rows stably by a small key and by a whole word', (count) => {
  const words = Uint32Array.from(fc.sample(fc.integer(), { seed: 1, numRuns: count }));
  const keys = words.map((word) => word % 7);
  const byWord = firstNumbers(count);
  sortByWord(byWord, words);
  expect([...byWord]).toEqual([...words.keys()].sort((a, b) => words[a] - words[b]));
  const { sorted, ends } = sortByKey(byWord, keys, 7);
  expect([...sorted]).toEqual([...byWord].sort((a, b) => keys[a] - keys[b]));
  expect([...ends]).toEqual([0, 1, 2, 3, 4, 5, 6].map((key) => keys.filter((each) => each <= key).length));
});
