import { engineOn, listOf, rowsOf } from '../../test/support/engine.js';
import type { Query } from '../ranking/parameters.js';
import { MemoryStore } from '../state/memory/memory-store.js';

const COUNTS = {
  'spam 1': 90,
  'spam 2': 80,
  casino: 70,
  电影a: 60,
  iphone: 30,
  苹果手机: 25,
  苹果: 20,
  电影b: 10,
  rare: 1,
};
let engine: ReturnType<typeof engineOn>;

async function start(flags = {}) {
  engine = engineOn(new MemoryStore(), flags);
  await engine.add(rowsOf(COUNTS, engine.time.now, '广东省\t深圳市'));
}
beforeEach(() => start());

describe.each<Query>([{}, { window: '1m' }, { city: '深圳' }])('rules on the ranking %j', (scope) => {
  const top = async (query: Query = {}) => listOf(await engine.ranking.top({ limit: 3, ...scope, ...query }));

  it('block by keyword, substring and pattern, fill the list up, and can be undone', async () => {
    await engine.rules.replace(
      { blocked: { keywords: ['ＣＡＳＩＮＯ'], substrings: ['影a'], patterns: ['^SPAM \\d$'] } },
      'test',
    );
    expect(await top()).toEqual(['iphone 30', '苹果手机 25', '苹果 20']);
    await engine.rules.unblock('casino', 'test');
    expect(await top({ limit: 1 })).toEqual(['casino 70']);
  });

  it('merge aliases that would each miss the list', async () => {
    await engine.rules.replace({ aliases: [{ keyword: 'iPhone', aliases: ['苹果手机', '苹果'] }] }, 'test');
    expect(await top()).toEqual(['spam 1 90', 'spam 2 80', 'iphone 75']);
    expect(await top({ prefix: '苹果' })).toEqual([]);
    await engine.rules.block('苹果', 'test');
    expect(await top({ prefix: 'i' })).toEqual(['iphone 55']);
  });

  it('pin a keyword with its own count, unless it is blocked', async () => {
    const pins = [{ keyword: 'rare', rank: 2 }, { keyword: 'casino' }];
    await engine.rules.replace({ pins, blocked: { keywords: ['casino'] } }, 'test');
    expect((await engine.ranking.top({ limit: 3, ...scope })).items).toEqual([
      { rank: 1, keyword: 'spam 1', count: 90 },
      { rank: 2, keyword: 'rare', count: 1, pinned: true },
      { rank: 3, keyword: 'spam 2', count: 80 },
    ]);
  });

  it('make categories of lists and of patterns', async () => {
    const categories = [
      { name: '电影', patterns: ['^电影'], keywords: ['rare'] },
      { name: '手机', keywords: ['苹果手机', 'none'] },
    ];
    await engine.rules.replace(
      { categories, aliases: [{ keyword: 'iphone', aliases: ['苹果手机'] }] },
      'test',
    );
    expect(await top({ category: '电影' })).toEqual(['电影a 60', '电影b 10', 'rare 1']);
    expect(await top({ category: '手机' })).toEqual(['iphone 55']);
  });
});

describe('a keyword that is not shown', () => {
  it.each([
    ['blocked', async () => void (await engine.rules.block('rare', 'test'))],
    ['below the minimum count', () => start({ boards: { keywords: { minCount: '2' } } })],
  ])('is in no answer when %s', async (_, hide) => {
    const { ranking, trends } = await hide().then(() => engine);
    await engine.rules.replace({ ...(await engine.rules.get()), pins: [{ keyword: 'rare' }] }, 'test');
    const watcher = await ranking.watchCounts({ board: 'keywords' });
    await engine.add(rowsOf({ rare: 0, iphone: 1 }, engine.time.now));
    const answers = [
      await ranking.top({ limit: 100 }),
      await trends.trending({ limit: 100, minCount: 1 }),
      await ranking.suggest({ prefix: 'r' }),
      await ranking.counts({}),
      await watcher.poll(),
    ];
    expect(JSON.stringify(answers)).toMatch(/iphone/);
    expect(JSON.stringify(answers)).not.toMatch(/rare/);
    await expect(ranking.series({ keyword: 'rare' })).rejects.toMatchObject({ code: 'not_found' });
    await expect(ranking.places({ keyword: 'rare' })).rejects.toMatchObject({ code: 'not_found' });
  });
});

describe('changing rules', () => {
  it('reaches another process within a second, and is logged', async () => {
    const other = engineOn(engine.store);
    await other.ranking.top({});
    await Promise.all([engine.rules.block('spam 1', 'editor'), engine.rules.block('spam 2', 'editor')]);
    other.time.now += 0.5;
    expect(listOf(await other.ranking.top({ limit: 1 }))).toEqual(['casino 70']);
    expect(await other.rules.log(9)).toMatchObject([
      { version: 2, actor: 'editor', changes: ['+ block keyword spam 2'] },
      { version: 1, changes: ['+ block keyword spam 1'] },
    ]);
  });

  it('survives a pattern that would hang a backtracking engine', async () => {
    await engine.add(rowsOf({ [`${'a'.repeat(500)}!`]: 1000 }, engine.time.now));
    await engine.rules.replace({ blocked: { patterns: ['^(a+)+$'] } }, 'test');
    expect((await engine.ranking.top({})).items[0].count).toBe(1000);
  });

  it.each([
    [{ block: {} }, /block/],
    [{ blocked: { keywords: [' '] } }, /blocked.keywords.0: is empty/],
    [{ blocked: { patterns: ['(?<=a'] } }, /RE2/],
    [{ blocked: { patterns: ['a{1000}b{1000}c{1000}'] } }, /repeats too much/],
    [
      {
        aliases: [
          { keyword: 'a', aliases: ['b'] },
          { keyword: 'B', aliases: ['c'] },
        ],
      },
      /b is given twice/,
    ],
    [{ version: 7 }, /version 0, not 7/],
  ])('refuses %j', (rules, message) => expect(engine.rules.replace(rules, 'test')).rejects.toThrow(message));
});
