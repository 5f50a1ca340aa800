import fc from 'fast-check';
import { release } from './buffer.js';
import { countByte, findByte, inHeap } from './heap.js';

it('finds a byte within a range and never past it, in the heap and outside it', () => {
  const bytes = fc.array(fc.constantFrom(1, 2, 2, 2, 2, 2, 2, 2, 255), { maxLength: 70, size: 'max' });
  fc.assert(
    fc.property(bytes, fc.nat(), fc.nat(), fc.constantFrom(0, 1, 255), (list, a, b, byte) => {
      const [at, end] = [a, b].map((each) => each % (list.length + 1)).sort((x, y) => x - y);
      const index = list.slice(0, end).indexOf(byte, at);
      const find = (buffer: Buffer) => findByte(buffer, byte, at, end);
      const nested = inHeap(Buffer.from(list), (outer) => [inHeap(Buffer.from(list), find), find(outer)]);
      expect([find(Buffer.from(list)), ...nested]).toEqual(Array(3).fill(index < 0 ? end : index));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

it('counts line feeds, however the lines fall on its blocks', () => {
  const length = fc.oneof(fc.nat(17), fc.integer({ min: 65_530, max: 65_540 }), fc.nat(200_000));
  fc.assert(
    fc.property(fc.array(length, { maxLength: 12 }), (lengths) => {
      const text = Buffer.from(lengths.map((each) => 'x'.repeat(each)).join('\n'));
      expect(countByte(text, 10)).toBe(Math.max(0, lengths.length - 1));
    }),
    { seed: 1, numRuns: 200 },
  );
});

it('releases a large buffer, also twice, and leaves alone a small one, which may be shared', () => {
  const [large, small] = [Buffer.alloc(1 << 20), Buffer.from('tea')];
  release([large.subarray(5, 9), large, small]);
  release([large]);
  expect([large.length, small.toString()]).toEqual([0, 'tea']);
});
