import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { type Admin, Kafka, logLevel } from 'kafkajs';
import { type KafkaOptions, type KafkaServer, startKafka } from '../../scripts/servers/kafka.js';
import type { Ranking } from '../../src/client/answers.js';
import { ApiClient } from './api-client.js';
import { eventually } from './eventually.js';
import { type Service, startService } from './service.js';

const START_TIMEOUT_MS = 600_000;

/** A search record, as one message. */
export const search = (keyword: string) => `9f1c07be55d2a3e4,36.57.1.1,20200901123059123,${keyword}`;
export const searches = (keyword: string, count: number) => Array<string>(count).fill(search(keyword));

/** One broker for a test file, fed by clients that are not ours. Services end with the test that starts them. */
export function useKafka(options: KafkaOptions = {}) {
  const services: Service[] = [];
  const kit = {
    server: undefined as unknown as KafkaServer,
    client: undefined as unknown as Kafka,
    admin: undefined as unknown as Admin,

    async createTopic(topic: string, numPartitions = 1, config: Record<string, string> = {}) {
      const configEntries = Object.entries(config).map(([name, value]) => ({ name, value }));
      await kit.admin.createTopics({
        topics: [{ topic, numPartitions, configEntries }],
        waitForLeaders: false,
      });
      await eventually(async () => (await kit.admin.fetchTopicOffsets(topic)).length === numPartitions);
    },

    async kcat(args: string[], input: string | Uint8Array = '') {
      const running = promisify(execFile)('kcat', ['-b', kit.server.address, ...args], {
        maxBuffer: 1 << 28,
      });
      running.child.stdin!.end(input);
      return (await running).stdout;
    },

    /** One message a line. */
    send: (topic: string, lines: string[], partition = 0, args: string[] = []) =>
      kit.kcat(['-P', '-t', topic, '-p', String(partition), ...args], `${lines.join('\n')}\n`),

    async serve(topic: string, args: string[] = [], env: Record<string, string> = {}) {
      const brokers = args.includes('--kafka') ? [] : ['--kafka', kit.server.address];
      const group = ['--group', topic.replace(/[:,].*/, '')];
      const service = await startService([...brokers, '--topic', topic, ...group, ...args], { env });
      services.push(service);
      return service;
    },
  };
  beforeAll(async () => {
    kit.server = await startKafka(options);
    kit.client = new Kafka({ brokers: [kit.server.address], logLevel: logLevel.NOTHING });
    kit.admin = kit.client.admin();
    await kit.admin.connect();
  }, START_TIMEOUT_MS);
  afterEach(() => Promise.all(services.splice(0).map((service) => service.stop('SIGKILL'))));
  afterAll(async () => {
    await kit.admin?.disconnect();
    await kit.server?.stop();
  });
  return kit;
}

export async function countsOf(service: Service, board = 'keywords') {
  const { items }: Ranking = await service.get(`/boards/${board}/top?limit=1000`);
  return Object.fromEntries(items.map(({ keyword, count }) => [keyword, count]));
}

export const expectCounts = (service: Service, counts: Record<string, number>, board?: string) =>
  eventually(async () => expect(await countsOf(service, board)).toEqual(counts));

export const sourceOf = async (service: Service) => (await service.get('/admin/status')).sources[0];

/** The partitions that a worker reads, such as `topic/0`. */
export const partitionsOf = async (service: Service): Promise<string[]> =>
  (await sourceOf(service)).lag.map(({ name }: { name: string }) => name).sort();

export async function rejectsOf(service: Service) {
  const { items } = await service.get('/admin/rejects');
  return items.map(({ label, line, code }: Record<string, string>) => `${label}:${line} ${code}`).sort();
}

export async function graphql(service: Service, query: string) {
  const { json } = await new ApiClient(service.url)
    .with({ 'content-type': 'application/json' })
    .graphql(query);
  expect(json.errors).toBeUndefined();
  return json.data;
}
