import fc from 'fast-check';
import { HOUR, siteOn } from '../../../test/support/site.js';
import { MemoryStore } from '../../state/memory/memory-store.js';
import { Cache } from './cache.js';

const SIZE = 100_000;

it('never holds more than half its size, and leaves tallies what it does not hold', () => {
  const value = fc.record({ key: fc.nat(9), part: fc.nat(3), bytes: fc.nat(30_000) });
  fc.assert(
    fc.property(fc.array(value, { maxLength: 60 }), (values) => {
      const cache = new Cache(SIZE);
      for (const { key, part, bytes } of values) cache.set(`${key}`, `${part}`, bytes, bytes);
      const names = new Set(values.map(({ key, part }) => `${key}${part}`));
      const held = [...names].reduce((sum, [key, part]) => sum + (cache.get<number>(key, part) ?? 0), 0);
      expect(held).toBeLessThanOrEqual(SIZE / 2);
      expect(held + cache.room).toBeLessThanOrEqual(SIZE);
      expect(held + cache.room).toBeGreaterThan(SIZE - 250 * (names.size + 1));
    }),
    { seed: 21 },
  );
});

it('takes reserved memory from the tallies, but never all', () => {
  const cache = new Cache(SIZE);
  cache.reserve('index', 10_000);
  cache.reserve('index', 30_000);
  expect(cache.room).toBe(70_000);
  cache.reserve('another', SIZE);
  expect(cache.room).toBe(25_000);
});

async function busySite(flags = {}) {
  const site = siteOn(new MemoryStore(), flags);
  const { ranking, trends, hot, completion, crowd, now } = site;
  const rare = Object.fromEntries(Array.from({ length: 300 }, (_, index) => [`jar ${index}`, 2]));
  await site.post([
    ...crowd.steady({ jam: 30, ...rare }, now - 3 * HOUR, now),
    ...crowd.searches('jazz', 40, now - 100, now),
  ]);
  const answers = () =>
    Promise.all([
      ranking.top({ window: '3h' }),
      trends.trending({}),
      hot.hot({ explain: true }),
      completion.complete({ q: 'ja', province: '安徽' }),
    ]);
  return { ...site, answers };
}

it('gives the same answers when nothing fits', async () => {
  const [roomy, tight] = [await busySite(), await busySite({ cacheSize: '100' })];
  const expected = await roomy.answers();
  expect(expected.map(({ items }) => items[0].keyword)).toEqual(['jam', 'jazz', 'jazz', 'jam']);
  expect([await tight.answers(), await tight.answers()]).toEqual([expected, expected]);
});

it('drops a sample once compaction has replaced it', async () => {
  const { store, ranking, answers, post, crowd, goTo, now } = await busySite();
  const listed = async () => (await store.shards[0].tallies.list('keywords.visitors')).map(({ id }) => id);
  const cache = await ranking.cache();
  const before = await listed();
  const cached = () => before.filter((id) => cache.get(id, 'sample'));
  await answers();
  expect(cached()).toEqual(before);

  await goTo(now + HOUR / 2);
  await post(crowd.searches('jam', 5, now + HOUR / 2 - 10, now + HOUR / 2));
  await goTo(now + HOUR / 2);
  await answers();
  const after = await listed();
  expect(cached()).toEqual(before.filter((id) => after.includes(id)));
  expect(cached().length).toBeLessThan(before.length);
});
