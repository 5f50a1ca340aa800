import { randomUUID } from 'node:crypto';
import { startRedisCluster } from '../../scripts/servers/redis-cluster.js';
import { type RedisGroup, type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { release } from '../../src/runtime/bytes/buffer.js';
import { coalesce } from '../../src/state/all-time/coalesce.js';
import { RedisLink } from '../../src/state/redis/redis-link.js';
import { RedisStore } from '../../src/state/redis/redis-store.js';
import { boardCommit, engineOn, rowsOf, settingsOf } from '../support/engine.js';
import { describeRankings } from '../support/ranking-properties.js';
import { describeSnapshots } from '../support/snapshot-properties.js';
import { describeStore } from '../support/store-conformance.js';

let redis: RedisServer;
let cluster: RedisGroup;
beforeAll(async () => {
  [redis, cluster] = await Promise.all([
    startRedis({ persistence: 'none' }),
    startRedisCluster({ persistence: 'none' }),
  ]);
});
afterAll(() => Promise.all([redis.stop(), cluster.stop()]));

const on =
  (server: () => { address: string }) =>
  async (shards: number, namespace: string = randomUUID()) =>
    new RedisStore({ ...settingsOf(), redis: server().address, namespace, shards });

describeStore(
  'Redis',
  on(() => redis),
);
describeRankings(
  'Redis',
  on(() => redis),
  20,
);
describeStore(
  'Redis Cluster',
  on(() => cluster),
);
describeRankings(
  'Redis Cluster',
  on(() => cluster),
  8,
);
describeSnapshots(
  'Redis',
  on(() => redis),
  12,
);
describeSnapshots(
  'Redis Cluster',
  on(() => cluster),
  3,
);

describe('the state in Redis', () => {
  it('has all-time counts that redis-cli can read, also after the script cache is flushed', async () => {
    const engine = engineOn(await on(() => redis)(1, 'plain'));
    await engine.add(rowsOf({ 裸海蝶: 2 }, 5));
    await redis.command('SCRIPT', 'FLUSH');
    await engine.add(rowsOf({ 裸海蝶: 1 }, 5));
    await engine.compactor.pass();
    await engine.store.close();
    expect(await redis.command('ZSCORE', 'plain:{0}:counts:keywords', '裸海蝶')).toBe('3');
  });

  it('gives the first reader what it has just committed, and only later ones ask Redis', async () => {
    const store = await on(() => redis)(1);
    const [shard] = store.shards;
    const board = boardCommit(rowsOf({ tea: 2 }, 5));
    const segment = { from: 0, to: 2, at: 1, data: Buffer.alloc(100_000, 'rows') };
    const [{ info, pieces }] = board.tallies;
    const expected = [pieces[0], segment.data].map((bytes) => Buffer.from(bytes));
    await shard.commit({ positions: [], boards: [board], archive: { stream: 'log', segment } });
    release([segment.data]);

    const sent = async () =>
      Number(/total_net_output_bytes:(\d+)/.exec(await redis.command('INFO', 'stats'))![1]);
    for (const isFirst of [true, false]) {
      const before = await sent();
      const read = [await shard.tallies.piece(info.id, 0), (await shard.outbox.segments('log', 1))[0].data];
      expect(read.map((bytes) => Buffer.from(bytes!))).toEqual(expected);
      expect([read[0] === pieces[0], (await sent()) - before < 50_000]).toEqual([isFirst, isFirst]);
    }
    await store.close();
  });

  it.each([
    ['adopts a sum that comes in several calls', false],
    ['refuses a sum whose first packs were lost, as in a failover', true],
  ])('%s', async (_, lose) => {
    const namespace = randomUUID();
    const engine = engineOn(await on(() => redis)(1, namespace));
    const { allTime } = engine.store.shards[0];
    const keywords = Array.from({ length: 130_000 }, (_, i) => `k${i}`);
    for (const weight of [1, 2]) await engine.add(keywords.map((keyword) => ({ keyword, time: 5, weight })));
    const waiting = await allTime.waiting('keywords');
    const sums = () => redis.command('KEYS', `${namespace}:{0}:sum:*`);

    let lost = false;
    const { call } = RedisLink.prototype;
    const spy = jest.spyOn(RedisLink.prototype, 'call').mockImplementation(async function (this, command) {
      if (lose && !lost && (await sums())) lost = (await redis.command('DEL', await sums())) === '1';
      return call.call(this, command);
    });
    await allTime.coalesce('keywords', waiting, coalesce).finally(() => spy.mockRestore());

    expect(waiting).toBeGreaterThan(100);
    expect(await allTime.waiting('keywords')).toBe(lose ? waiting : waiting / 2);
    expect(await sums()).toBe('');
    expect(await redis.command('TTL', `${namespace}:{0}:pending:keywords`)).toBe('-1');
    const sample = keywords.filter((_, i) => i % 100 === 0);
    expect(new Set(await allTime.lookup('keywords', sample))).toEqual(new Set([3]));
    await engine.store.close();
  });

  it.each([5, 300])(
    'gives %d counts in pages within the limit, though Redis takes it as a hint',
    async (keywords) => {
      const engine = engineOn(await on(() => redis)(1));
      const counts = Object.fromEntries(Array.from({ length: keywords }, (_, i) => [`k${i}`, i + 1]));
      await engine.add(rowsOf(counts, 5));
      const pages = [await engine.ranking.counts({ limit: 2 })];
      while (pages.at(-1)!.cursor)
        pages.push(await engine.ranking.counts({ limit: 2, cursor: pages.at(-1)!.cursor! }));
      await engine.store.close();
      expect(pages.flatMap(({ items }) => items.map(Object.values)).sort()).toEqual(
        Object.entries(counts).sort(),
      );
      expect(Math.max(...pages.map(({ items }) => items.length))).toBe(2);
    },
  );
});
