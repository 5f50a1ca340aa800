import fc from 'fast-check';
import { TextSet } from './text-set.js';

it('tells new texts from known ones as a Set does, while it grows', () => {
  const numbers = fc.sample(fc.nat(5000), { seed: 1, numRuns: 20_000 });
  const texts = numbers.map((number) => '热'.repeat(number % 900) + number);
  const [set, known] = [new TextSet(), new Set<string>()];
  expect(texts.map((text) => set.add(text))).toEqual(texts.map((text) => known.size < known.add(text).size));
});
