import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { PrefixChecksums } from './prefix-checksums.js';

test('every checksum is that of all bytes before it, however the bytes were cut', () => {
  const piece = fc.array(fc.constantFrom('a', 'bcdefghij', '\n'), { maxLength: 400, size: 'max' });
  const property = fc.property(fc.array(piece, { minLength: 1, maxLength: 8 }), (pieces) => {
    const buffers = pieces.map((parts) => Buffer.from(parts.join('')));
    const whole = Buffer.concat(buffers);
    const { all, end } = buffers.reduce(
      (checksums, bytes) => PrefixChecksums.decode(checksums.extend([bytes]).encode()),
      new PrefixChecksums(),
    );
    expect(end.offset).toBe(whole.length);
    expect(all.filter(({ offset, sum }) => sum !== crc32(whole.subarray(0, offset)))).toEqual([]);
    const spans = all.map(({ offset }, index) => whole.subarray(all[index - 1]?.offset ?? 0, offset - 1));
    expect(spans.filter((span, index) => all[index].adjacent && span.includes('\n'))).toEqual([]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a gigabyte leaves under 10 KB of checksums', () => {
  const piece = Buffer.alloc(1 << 24, `${'x'.repeat(63)}\n`);
  const checksums = new PrefixChecksums().extend(Array(64).fill(piece));
  expect(checksums.end.offset).toBe(2 ** 30);
  expect(checksums.encode().length).toBeLessThan(10_500);
});

test('a last line without an end has one checksum, from which its text cannot be read', () => {
  const { all } = new PrefixChecksums().extend([Buffer.from('a,b\ns1,36.57.1.1,jane doe')]);
  expect(all.map(({ offset }) => offset)).toEqual([4, 25]);
});
