import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { repeated, varint, zstd } from '../../../../test/support/container-builders.js';
import { decompress } from './codecs.js';

const [GZIP, SNAPPY, ZSTD] = [1, 2, 4];
const TEA = Buffer.from('tea');

it('reads zstd of several frames, with checksums and frames to skip', () => {
  const fixture = (name: string) =>
    readFileSync(join(__dirname, '../../../../test/fixtures/containers', name));
  const text = decompress(ZSTD, fixture('frames.zst'));
  expect([text.length, text.equals(decompress(ZSTD, fixture('search.log.zst')))]).toEqual([293_075, true]);
});

it.each<[string, number, () => Buffer, string]>([
  ['gzip of 300 MiB', GZIP, () => repeated(gzipSync(Buffer.alloc(1 << 20)), 300), 'larger than'],
  ['Snappy that claims 1 GB', SNAPPY, () => Buffer.from(varint(1e9)), 'expands to over 256 MiB'],
  ['zstd with a window of 1 GiB', ZSTD, () => zstd(TEA, 30), 'a window of over 128 MiB'],
  [
    'zstd with it in a later frame',
    ZSTD,
    () => Buffer.concat([zstd(TEA, 20), zstd(TEA, 30)]),
    'a window of over',
  ],
  [
    'zstd of many tiny frames with large windows',
    ZSTD,
    () => repeated(zstd(TEA, 27), 200),
    'expands to over',
  ],
])('refuses %s', (_, codec, make, message) => {
  expect(() => decompress(codec, make())).toThrow(message);
});
