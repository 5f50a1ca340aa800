import { statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { runCli, tempDir } from '../support/cli.js';
import { archiveTable, duckdb } from '../support/duckdb.js';
import { eventually } from '../support/eventually.js';
import { expectCounts, partitionsOf, search, searches, sourceOf, useKafka } from '../support/kafka.js';
import type { Service } from '../support/service.js';
import { WITH_TOKEN } from '../support/token.js';

const kafka = useKafka();
let redis: RedisServer;
beforeAll(async () => (redis = await startRedis({ persistence: 'snapshot' })));
afterAll(() => redis.stop());

const inRedis = (namespace: string) => ['--redis', redis.address, '--namespace', namespace];
const sendToEach = (topic: string, partitions: number[], keyword: string) =>
  Promise.all(partitions.map((partition) => kafka.send(topic, searches(keyword, 10), partition)));
const expectShares = (workers: Service[], sizes: number[]) =>
  eventually(async () => {
    const shares = await Promise.all(workers.map(partitionsOf));
    expect(shares.map(({ length }) => length).sort()).toEqual(sizes);
    expect(new Set(shares.flat()).size).toBe(shares.flat().length);
  });
const expectArchived = (folder: string, counts: [string, string][]) =>
  eventually(async () => {
    const rows = await duckdb(
      `select keyword, count(*) from ${archiveTable(folder, 'csv')} group by 1 order by 1`,
    );
    expect(rows).toEqual(counts);
  });

describe('a group of workers', () => {
  it('shares the partitions as workers come and go and partitions are added, one of them idle', async () => {
    await kafka.createTopic('shared', 3);
    await sendToEach('shared', [0, 1], 'alone');
    const first = await kafka.serve('shared', inRedis('shared'));
    await expectCounts(first, { alone: 20 });

    const [second] = await Promise.all([
      kafka.serve('shared', inRedis('shared')),
      sendToEach('shared', [0, 1], 'joining'),
    ]);
    await expectShares([first, second], [1, 2]);
    await kafka.admin.createPartitions({ topicPartitions: [{ topic: 'shared', count: 4 }] });
    await expectShares([first, second], [2, 2]);
    await sendToEach('shared', [0, 1, 3], 'added');
    expect(await first.stop()).toBe(0);
    await sendToEach('shared', [0, 1, 3], 'left');
    await expectShares([second], [4]);
    await expectCounts(second, { alone: 20, joining: 20, added: 30, left: 30 });

    await eventually(async () => {
      const table = await kafka.server.tool('consumer-groups', ['--describe', '--group', 'shared']);
      const rows = [...table.matchAll(/^shared +shared +(\d+) +(\d+) +(\d+) +(\d+) /gm)].map((row) =>
        row.slice(1).join(' '),
      );
      expect(rows.sort()).toEqual(['0 40 40 0', '1 40 40 0', '2 0 0 0', '3 20 20 0']);
    });
  });

  it('fences a worker that wakes with records which another has counted', async () => {
    await kafka.createTopic('fenced', 2);
    const flags = [...inRedis('fenced'), '--kafka-session-timeout', '2s'];
    const [stale, other] = await Promise.all([kafka.serve('fenced', flags), kafka.serve('fenced', flags)]);
    await expectShares([stale, other], [1, 1]);
    stale.process.kill('SIGSTOP');
    await sendToEach('fenced', [0, 1], 'asleep');
    await expectCounts(other, { asleep: 20 });
    stale.process.kill('SIGCONT');
    await eventually(() => expect(stale.output()).toContain('dropped from its consumer group'));
    await expectShares([stale, other], [1, 1]);
    await sendToEach('fenced', [0, 1], 'awake');
    await expectCounts(other, { asleep: 20, awake: 20 });
  });

  it('gives every partition to each store, when two installations share a group by mistake', async () => {
    await kafka.createTopic('twins', 2);
    const twins = await Promise.all([kafka.serve('twins'), kafka.serve('twins')]);
    await eventually(async () =>
      expect((await kafka.admin.describeGroups(['twins'])).groups[0].members).toHaveLength(2),
    );
    await sendToEach('twins', [0, 1], 'both');
    for (const twin of twins) await expectCounts(twin, { both: 20 });
  });

  it('keeps its place and shows its lag while Redis is away, and replays what Redis lost', async () => {
    await kafka.createTopic('replayed');
    const archive = tempDir();
    const flags = ['--kafka-session-timeout', '2s', '--archive', archive, '--archive-interval', '1s'];
    const service = await kafka.serve('replayed', [...inRedis('replayed'), ...flags]);
    await kafka.send('replayed', searches('saved', 5));
    await expectCounts(service, { saved: 5 });
    await redis.command('SAVE');
    await kafka.send('replayed', searches('lost', 7));
    await expectArchived(archive, [
      ['lost', '7'],
      ['saved', '5'],
    ]);
    await redis.kill();
    await redis.restart();
    await expectCounts(service, { saved: 5, lost: 7 });

    await redis.kill();
    await kafka.send('replayed', searches('waiting', 9));
    await eventually(async () =>
      expect(await (await fetch(`${service.url}/metrics`, { headers: WITH_TOKEN })).text()).toMatch(
        /^hotsearch_source_lag\S* 9$/m,
      ),
    );
    await redis.restart();
    await expectCounts(service, { saved: 5, lost: 7, waiting: 9 });
    await expectArchived(archive, [
      ['lost', '7'],
      ['saved', '5'],
      ['waiting', '9'],
    ]);
  });
});

describe('the first start', () => {
  it('passes over old records with latest, but not those of a restart or of a new partition', async () => {
    await kafka.createTopic('late', 2);
    await sendToEach('late', [0, 1], 'old');
    const flags = ['--data', tempDir(), '--kafka-start', 'latest'];
    const first = await kafka.serve('late', flags);
    await expectShares([first], [2]);
    await sendToEach('late', [0], 'new');
    await expectCounts(first, { new: 10 });
    await first.stop();

    await kafka.admin.createPartitions({ topicPartitions: [{ topic: 'late', count: 3 }] });
    await eventually(async () => (await kafka.admin.fetchTopicOffsets('late')).length === 3);
    await sendToEach('late', [1, 2], 'meanwhile');
    await expectCounts(await kafka.serve('late', flags), { new: 10, meanwhile: 20 });
  });

  it('waits for a topic that does not exist, without making it', async () => {
    const service = await kafka.serve('awaited', ['--kafka-start', 'latest']);
    await eventually(async () =>
      expect((await sourceOf(service)).trouble).toMatch(/awaited, which does not exist/),
    );
    expect(await kafka.admin.listTopics()).not.toContain('awaited');
    await kafka.send('awaited', [search('first')]);
    await expectCounts(service, { first: 1 });
    expect((await sourceOf(service)).trouble).toBeNull();
  });
});

describe('a break in the log', () => {
  it('reports offsets that were deleted unread, and remembers it', async () => {
    await kafka.createTopic('retained');
    await kafka.send('retained', searches('read', 3));
    const store = ['--data', tempDir()];
    const first = await kafka.serve('retained', store);
    await expectCounts(first, { read: 3 });
    await first.stop();
    await kafka.send('retained', [...searches('deleted', 4), ...searches('kept', 2)]);
    await kafka.admin.deleteTopicRecords({ topic: 'retained', partitions: [{ partition: 0, offset: '7' }] });

    const second = await kafka.serve('retained', store);
    await expectCounts(second, { read: 3, kept: 2 });
    expect(second.output()).toContain('offsets 3 to 6 were deleted before they were read');
    await second.stop();
    await kafka.send('retained', searches('unread', 5));
    const { stdout } = await runCli(['status', ...store, '--kafka', kafka.server.address]);
    expect(stdout).toContain('offsets 3 to 6 were deleted');
    expect(stdout).toMatch(/kafka:retained#0 +5 +5 +offset 9/);
    const third = await kafka.serve('retained', store);
    await eventually(async () => expect((await sourceOf(third)).incidents).toEqual({ offsets_deleted: 1 }));
  });

  it('reads a recreated topic from its start, even one that has grown past the old offset', async () => {
    const archive = tempDir();
    const recreate = async (lines: string[]) => {
      await kafka.admin.deleteTopics({ topics: ['remade'] });
      await eventually(async () => !(await kafka.admin.listTopics()).includes('remade'));
      await kafka.createTopic('remade');
      await kafka.send('remade', lines);
    };
    await kafka.createTopic('remade');
    await kafka.send('remade', searches('first', 5));
    const service = await kafka.serve('remade', ['--archive', archive, '--archive-interval', '1s']);
    await expectCounts(service, { first: 5 });
    await recreate(searches('shorter', 2));
    await expectCounts(service, { first: 5, shorter: 2 });
    service.process.kill('SIGSTOP');
    await recreate(searches('longer', 9));
    service.process.kill('SIGCONT');
    await expectCounts(service, { first: 5, shorter: 2, longer: 9 });
    expect((await sourceOf(service)).incidents).toEqual({ topic_recreated: 2 });
    await expectArchived(archive, [
      ['first', '5'],
      ['longer', '9'],
      ['shorter', '2'],
    ]);
  });

  it('reports a broker that comes back without its latest records, and reads on', async () => {
    await kafka.createTopic('cut');
    await kafka.send('cut', searches('kept', 3));
    const segment = join(kafka.server.folder, 'data/cut-0', `${'0'.repeat(20)}.log`);
    const { size } = statSync(segment);
    await kafka.send('cut', searches('lost', 4));
    const service = await kafka.serve('cut');
    await expectCounts(service, { kept: 3, lost: 4 });
    await kafka.server.kill();
    await eventually(async () => expect((await sourceOf(service)).trouble).toMatch(/Kafka at 127.0.0.1/));
    // By the time that the worker looks again, other records have taken the lost ones' offsets.
    service.process.kill('SIGSTOP');
    truncateSync(segment, size);
    await kafka.server.restart();
    await kafka.send('cut', searches('next', 6));
    service.process.kill('SIGCONT');
    await expectCounts(service, { kept: 3, lost: 4, next: 6 });
    expect((await sourceOf(service)).incidents).toEqual({ log_truncated: 1 });
  });
});
