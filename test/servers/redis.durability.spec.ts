import { appendFileSync, copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { startRedisCluster } from '../../scripts/servers/redis-cluster.js';
import { startRedis, startSentinel } from '../../scripts/servers/redis.js';
import { RedisStore } from '../../src/state/redis/redis-store.js';
import { runCli, tempDir } from '../support/cli.js';
import { listOf, settingsOf } from '../support/engine.js';
import { eventually } from '../support/eventually.js';
import { started } from '../support/running.js';
import { logOf, searchOn } from '../support/search-log.js';
import { type Service, startService } from '../support/service.js';

/** As Redis comes: snapshots now and then, and no append-only file. */
const STOCK = { persistence: 'snapshot', config: { save: '3600 1' } } as const;

const post = (service: Service, keyword: string, key = keyword) =>
  service.fetch('/events', {
    method: 'POST',
    body: searchOn(1, keyword),
    headers: { 'idempotency-key': key },
  });
const block = (service: Service, keyword: string) =>
  service.fetch(`/admin/blocked/${keyword}`, { method: 'PUT' });
const erase = (keyword: string, ...store: string[]) =>
  runCli(['erase', '--keyword', keyword, '--yes', ...store]);
const top = async (service: Service) => listOf(await service.get('/top10'));
const said = async (response: Response) => `${response.status} ${await response.text()}`;
const incidents = async (service: Service) =>
  (await (await service.fetch('/metrics')).text()).match(/^hotsearch_source_incidents_total.*/gm) ?? [];

describe('what was acknowledged', () => {
  it('is refused by a stock Redis with the cure, while files count and strangers read', async () => {
    const redis = await started(startRedis(STOCK));
    const store = ['--redis', redis.address];
    const service = await started(
      startService([...store, '--min-visitors', '1', '--watch', logOf(searchOn(1, 'file'))]),
    );
    await eventually(async () => expect(listOf(await service.get('/top10', {}))).toEqual(['file 1']));

    for (const refused of [await post(service, 'event'), await block(service, 'file')])
      expect(await said(refused)).toMatch(/^503 .*appendonly yes.*--redis-wait none/);
    expect(await erase('file', ...store)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('appendonly yes'),
    });
    expect([await top(service), (await service.fetch('/ready')).status]).toEqual([['file 1'], 200]);
    expect((await service.get('/admin/status')).notices).toEqual([expect.stringContaining('appendonly yes')]);

    await redis.command('CONFIG', 'SET', 'appendonly', 'yes');
    await eventually(async () => (await post(service, 'event')).ok);
    expect((await service.get('/admin/status')).notices).toEqual([]);
    await redis.command('CONFIG', 'SET', 'appendonly', 'no');
    expect([(await post(service, 'late')).status, await top(service)]).toEqual([503, ['event 1', 'file 1']]);
  });

  it('is taken while Redis first rewrites its append-only file, but not while it first makes one', async () => {
    // Each key holds a rewrite for a minute.
    const redis = await started(startRedis({ config: { 'rdb-key-save-delay': 60_000_000 } }));
    await redis.command('SET', 'key', 1);
    await redis.command('BGREWRITEAOF');
    expect(await redis.command('INFO', 'persistence')).toMatch(
      /aof_rewrite_in_progress:1[^]*aof_base_size:0/,
    );
    const service = await started(startService(['--redis', redis.address]));
    expect((await post(service, 'during')).status).toBe(200);
    expect((await service.get('/admin/status')).notices).toEqual([]);

    await redis.command('CONFIG', 'SET', 'appendonly', 'no');
    await redis.command('CONFIG', 'SET', 'appendonly', 'yes');
    expect(await said(await post(service, 'early'))).toMatch(/^503 .*still be making/);
    await redis.command('CONFIG', 'SET', 'appendonly', 'no');
  });

  it('is refused if Redis does not tell whether it would keep it', async () => {
    const redis = await started(startRedis());
    await redis.command('ACL', 'SETUSER', 'blind', 'on', '>pw', '~hotsearch:*', '+@all', '-@dangerous');
    const service = await started(startService(['--redis', redis.address.replace('//', '//blind:pw@')]));
    expect(await said(await post(service, 'a'))).toMatch(/^503 .*\+info/);
  });

  it('survives kill -9 with the append-only file: events, a block and an erasure', async () => {
    const redis = await started(startRedis());
    const service = await started(startService(['--redis', redis.address]));
    for (let i = 0; i < 21; i++) expect((await post(service, 'kept', `key ${i}`)).status).toBe(200);
    for (const keyword of ['blocked', 'erased']) await post(service, keyword);
    expect((await erase('erased', '--redis', redis.address)).status).toBe(0);
    expect((await block(service, 'blocked')).status).toBe(200);
    await redis.kill();
    await redis.restart();
    await eventually(async () => expect(await top(service)).toEqual(['kept 21']));
    await eventually(async () => (await post(service, 'after')).ok);
    expect(await incidents(service)).toEqual([]);
  });

  it('survives a failover without the append-only file, since the replica has it first', async () => {
    const group = await started(startSentinel({ persistence: 'none' }));
    const [master, replica] = group.nodes;
    const service = await started(startService(['--redis', group.address]));
    await eventually(async () => (await post(service, 'a')).ok);
    expect(await replica.command('HGET', 'hotsearch:{0}:boards', 'keywords:total')).toBe('1');

    replica.freeze();
    expect(await said(await block(service, 'b'))).toMatch(/^503 .*only 0 of 1 replicas/);
    // The repeat finds nothing to change, and is still not waved through.
    expect([(await block(service, 'b')).status, (await post(service, 'c')).status]).toEqual([503, 503]);
    replica.thaw();
    await eventually(async () => (await block(service, 'b')).ok);
    for (const keyword of ['b', 'c']) await eventually(async () => (await post(service, keyword)).ok);
    await master.kill();
    await eventually(async () => expect(await top(service)).toEqual(['a 1', 'c 1']));
    expect(await said(await post(service, 'd'))).toMatch(/^503 .*appendonly yes/);
  });

  it('is held back while a master has just lost its replica, which may be about to replace it', async () => {
    const master = await started(startRedis({ config: { 'repl-diskless-sync-delay': 0 } }));
    const replica = await started(startRedis({ config: { replicaof: `127.0.0.1 ${master.port}` } }));
    await eventually(async () => /state=online/.test(await master.command('INFO')));
    const service = await started(startService(['--redis', master.address]));
    await eventually(async () => (await post(service, 'a')).ok);
    await replica.command('REPLICAOF', 'NO', 'ONE');
    expect([(await post(service, 'b')).status, await top(service)]).toEqual([503, ['a 1']]);
    expect((await service.fetch('/ready')).status).toBe(200);
  });

  it('reaches the replicas of a cluster, whichever master has the rules', async () => {
    const cluster = await started(startRedisCluster({ replicas: true, persistence: 'none' }));
    const service = await started(startService(['--redis', cluster.address, '--shards', '1']));
    await eventually(async () => (await block(service, 'spam')).ok);
    const holders = await Promise.all(cluster.nodes.map((node) => node.command('KEYS', '*:document:rules')));
    expect(holders.filter(Boolean)).toHaveLength(2);
  });

  it('may be lost by someone who says so, and the loss is an incident', async () => {
    const redis = await started(startRedis(STOCK));
    const log = logOf(searchOn(1, 'file'));
    const service = await started(
      startService(['--redis', redis.address, '--redis-wait', 'none', '--watch', log]),
    );
    await eventually(async () => expect(await top(service)).toEqual(['file 1']));
    await redis.command('SAVE');
    expect((await post(service, 'lost')).status).toBe(200);
    await redis.kill();
    appendFileSync(log, searchOn(2, 'file'));
    await redis.restart();
    await eventually(async () =>
      expect(await incidents(service)).toEqual([
        'hotsearch_source_incidents_total{source="store",code="store_went_back"} 1',
      ]),
    );
    await eventually(async () => expect(await top(service)).toEqual(['file 2']));
    expect(service.output()).toMatch(/"error".*without its latest writes/);
    expect((await runCli(['status', '--redis', redis.address])).stdout).toMatch(
      /incident:store_went_back +1/,
    );
  });
});

describe('a Redis that evicts', () => {
  it.each(['allkeys-lru', 'allkeys-random'])('is refused with %s, except for a backup', async (policy) => {
    const redis = await started(startRedis());
    const store = ['--redis', redis.address];
    await runCli(['import', logOf(searchOn(1, 'a')), ...store]);
    await redis.command('CONFIG', 'SET', 'maxmemory-policy', policy);
    for (const command of [['serve', '--port', '0'], ['import', logOf(searchOn(2, 'b'))], ['top']]) {
      expect(await runCli([...command, ...store])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining(`maxmemory-policy ${policy}`),
      });
    }
    expect((await runCli(['backup', join(tempDir(), 'backup'), ...store])).status).toBe(0);
  });

  it.each(['all', 'api'])(
    'makes the role %s not ready if that is set later, and gives no short count',
    async (role) => {
      const redis = await started(startRedis());
      await runCli(['import', logOf(searchOn(1, 'a')), '--redis', redis.address]);
      const service = await started(startService(['--redis', redis.address, '--role', role]));
      await redis.command('CONFIG', 'SET', 'maxmemory-policy', 'allkeys-lru');
      expect(await said(await service.fetch('/ready'))).toMatch(/^503 .*allkeys-lru/);
      await redis.command('CONFIG', 'SET', 'maxmemory', '1');
      await eventually(async () => (await redis.command('DBSIZE')) === '0');
      expect((await service.fetch('/top10')).status).toBe(503);

      await redis.command('CONFIG', 'SET', 'maxmemory', '0');
      await redis.command('CONFIG', 'SET', 'maxmemory-policy', 'noeviction');
      await eventually(async () => expect((await incidents(service)).join()).toContain('keys_evicted'));
      expect((await service.fetch('/ready')).status).toBe(200);
    },
  );

  it('loses no idempotency key and no visit under volatile-lru', async () => {
    const redis = await started(startRedis({ config: { 'maxmemory-policy': 'volatile-lru' } }));
    const once = ['--boards', '{"keywords":{"once":"session"}}'];
    const service = await started(startService(['--redis', redis.address, ...once]));
    await post(service, 'a', 'first');
    await redis.command('SET', 'bystander', 1, 'EX', 1000);
    await redis.command('CONFIG', 'SET', 'maxmemory', '1');
    await eventually(async () => (await redis.command('INFO', 'keyspace')).includes('expires=0'));
    await redis.command('CONFIG', 'SET', 'maxmemory', '0');

    expect(await (await post(service, 'a', 'first')).json()).toMatchObject({ repeated: true });
    expect(await (await post(service, 'a', 'second')).json()).toMatchObject({ accepted: 1 });
    expect([await top(service), await incidents(service)]).toEqual([['a 1'], []]);
  });

  it('still deletes marks and claims once their time is up, and no others', async () => {
    const redis = await started(startRedis());
    const store = new RedisStore({ ...settingsOf(), redis: redis.address });
    const [shard] = store.shards;
    const marks = Array.from({ length: 250 }, (_, i) => ({
      source: `m${i}`,
      expected: null,
      next: 'x',
      ttl: 1,
    }));
    await shard.commit({ positions: [...marks, { ...marks[0], source: 'lasting', ttl: 3600 }], boards: [] });
    await shard.claim({ bucket: 'b', ttl: 1, cap: 9, claims: [{ key: 'k', owner: 'o' }] });
    void store.keepUp();
    await eventually(async () =>
      expect(await redis.command('KEYS', 'hotsearch:{0}:[mc][al]*')).toBe('hotsearch:{0}:mark:lasting'),
    ).finally(() => store.close());
  });
});

describe("a copy of Redis's files", () => {
  it('is refused on another server, unlike the same server under another name or after a restart', async () => {
    const [original, copy] = [await started(startRedis(STOCK)), await started(startRedis(STOCK))];
    const history = tempDir();
    const files = () => readdirSync(history, { recursive: true }).filter((path) => /\.\d+$/.test(`${path}`));
    const add = (day: number, ...store: string[]) =>
      runCli(['import', logOf(searchOn(day, 'old') + searchOn(day + 10, 'new')), ...store]);
    await add(1, '--redis', original.address, '--history', history);
    await original.command('SAVE');
    await copy.kill();
    copyFileSync(join(original.folder, 'dump.rdb'), join(copy.folder, 'dump.rdb'));
    await copy.restart();

    expect((await add(2, '--redis', original.address.replace('127.0.0.1', 'localhost'))).status).toBe(0);
    await original.restart();
    expect((await add(3, '--redis', `${original.address}/0`)).status).toBe(0);
    const before = files();
    for (const refused of [
      await add(4, '--redis', copy.address),
      await runCli(['serve', '--redis', copy.address]),
    ])
      expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/is a copy.*--adopt/) });
    expect(files()).toEqual(before);
  });
});

it.each([
  ['redis+cluster://127.0.0.1:1/3', 'only database 0'],
  ['redis://127.0.0.1:1?db=3', 'the parameter "db" has no effect'],
  ['redis://127.0.0.1:1/-1', 'only a database number'],
])('refuses %s, which would share database 0 with another store', async (url, reason) => {
  expect(await runCli(['import', logOf(searchOn(1, 'a')), '--redis', url])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(reason),
  });
});

it('takes the zone, shards and archive of a store that was away when the service started', async () => {
  const [redis, archive] = [await started(startRedis()), tempDir()];
  const made = ['--timezone', 'Europe/Berlin', '--shards', '3', '--archive', archive];
  await runCli(['import', logOf(searchOn(1, 'a')), '--redis', redis.address, ...made]);
  await redis.kill();
  const service = await started(startService(['--redis', redis.address]));
  await redis.restart();
  await eventually(async () => (await post(service, 'b')).ok);
  expect([await top(service), (await service.get('/info')).timezone]).toEqual([
    ['a 1', 'b 1'],
    'Europe/Berlin',
  ]);
  expect((await service.get('/admin/status')).archive.target).toBe(archive);
});
