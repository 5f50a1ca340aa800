import { join } from 'node:path';
import { type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { eventually } from '../support/eventually.js';
import { graphql, useKafka } from '../support/kafka.js';

const kafka = useKafka();
let redis: RedisServer;
beforeAll(async () => (redis = await startRedis()));
afterAll(() => redis.stop());

const ranking = (total: number, counts: number[]) => ({
  total,
  items: ['汶川地震原因', '哄抢救灾物资', '封杀莎朗斯通'].map((keyword, index) => ({
    keyword,
    count: counts[index],
  })),
});

it("gives the Sogou log's answers after it has passed through Kafka into Redis", async () => {
  const folder = process.env.HOTSEARCH_TEST_DATA;
  if (!folder) throw new Error('Set HOTSEARCH_TEST_DATA to the folder of real logs.');
  await kafka.createTopic('sogou', 3);
  const scattered = ['-X', 'sticky.partitioning.linger.ms=0'];
  await kafka.kcat(['-P', '-t', 'sogou', ...scattered, '-l', join(folder, 'sogou-2008.gbk.txt')]);
  const service = await kafka.serve('sogou::gbk', ['--redis', redis.address]);

  const allTime = ranking(10_000, [335, 308, 110]);
  await eventually(async () => expect(await service.get('/top10?limit=3')).toMatchObject(allTime));
  const date = (await service.get('/top10')).from.slice(0, 10);
  const [from, to] = [`${date}T00:05:00`, `${date}T01:00:00`];
  const later = ranking(4713, [143, 122, 47]);
  expect(await service.get(`/top10?limit=3&from=${from}&to=${to}`)).toMatchObject(later);

  const fields = '{ total items { keyword count } }';
  const query = `{ allTime: top10(limit: 3) ${fields} later: top10(limit: 3, from: "${from}", to: "${to}") ${fields} }`;
  expect(await graphql(service, query)).toEqual({ allTime, later });
});
