import { setTimeout } from 'node:timers/promises';
import { type KafkaServer, startKafka } from '../scripts/servers/kafka.js';
import { startRedis } from '../scripts/servers/redis.js';
import { kafkaConnectionOptions } from '../src/config/options/kafka.js';
import { resolveSettings } from '../src/config/settings.js';
import { openProducer } from '../src/connectors/kafka/producer.js';
import { spawnCli } from '../test/support/cli.js';
import { eventually } from '../test/support/eventually.js';
import { type Service, startService } from '../test/support/service.js';
import { type Benchmark, figure, median, percentile, VOCABULARY } from './measure.js';
import { startSpark } from './peers/spark.js';

const RATE = 20_000;
/** Puts the probe among the top ten from the start. */
const HEAD_START = 100_000;

/** The probe's count in the 30-minute ranking, each time that it was read. */
type Sightings = () => { at: number; count: number }[];

/** Sends background traffic, and a probe keyword whose count tells which of its records have shown. */
async function startTraffic(kafka: KafkaServer, topic: string) {
  const producer = await openProducer(
    resolveSettings(kafkaConnectionOptions, { flags: { kafka: kafka.address } }),
    topic,
  );
  const probes = (length: number) => {
    const datetime = new Date(Date.now() + 8 * 3_600_000).toISOString().replace(/\D/g, '');
    return producer.send(
      Array.from({ length }, () => ({ partition: 0, value: `s,36.57.1.1,${datetime},probe` })),
    );
  };
  for (let sent = 0; sent < HEAD_START; sent += 5000) await probes(5000);
  const startMock = () =>
    spawnCli([
      'mock',
      '--kafka',
      kafka.address,
      '--topic',
      topic,
      '--rate',
      `${RATE}`,
      '--vocabulary',
      `${VOCABULARY}`,
    ]);
  let mock: ReturnType<typeof startMock> | undefined;
  return {
    async delays(sightings: Sightings, seconds: number) {
      await eventually(() => sightings().at(-1)?.count === HEAD_START, 180_000);
      mock = startMock();
      mock.stdout.resume();
      await setTimeout(15_000);
      const sentAt: number[] = [];
      for (const end = Date.now() + seconds * 1000; Date.now() < end; await setTimeout(37)) {
        sentAt.push(Date.now());
        await probes(1);
      }
      await eventually(() => sightings().at(-1)?.count === HEAD_START + sentAt.length, 180_000);
      const seen = sightings();
      return sentAt.map((at, index) => seen.find(({ count }) => count > HEAD_START + index)!.at - at);
    },
    stop: () => (mock?.kill(), producer.close()),
  };
}

async function sparkDelays(kafka: KafkaServer, seconds: number) {
  const traffic = await startTraffic(kafka, 'live-spark');
  const spark = await startSpark(kafka.address, 'live', ['live-spark']);
  const sightings: Sightings = () =>
    spark.events.flatMap((each) =>
      each.event === 'recent' ? [{ at: each.at, count: new Map(each.rows).get('probe') ?? 0 }] : [],
    );
  return traffic.delays(sightings, seconds).finally(() => Promise.all([traffic.stop(), spark.stop()]));
}

async function ourDelays(
  service: Service,
  traffic: Awaited<ReturnType<typeof startTraffic>>,
  seconds: number,
) {
  const seen: ReturnType<Sightings> = [];
  let watching = true;
  const watcher = (async () => {
    for (; watching; await setTimeout(10)) {
      const { items } = await service.get('/top10?window=30m');
      seen.push({ at: Date.now(), count: items.find(({ keyword }) => keyword === 'probe')?.count ?? 0 });
    }
  })();
  return traffic.delays(() => seen, seconds).finally(() => ((watching = false), watcher));
}

export const live: Benchmark = async function* ({ quick }) {
  const seconds = quick ? 10 : 40;
  const [kafka, redis] = [await startKafka({ tuned: true }), await startRedis()];
  const stoppers = [kafka.stop, redis.stop] as (() => unknown)[];
  try {
    const peer = await sparkDelays(kafka, seconds);
    const traffic = await startTraffic(kafka, 'live');
    const service = await startService([
      '--redis',
      redis.address,
      '--kafka',
      kafka.address,
      '--topic',
      'live',
    ]);
    stoppers.unshift(traffic.stop, service.stop);
    const ours = await ourDelays(service, traffic, seconds);
    const summary = (delays: number[]) =>
      `half in ${figure(median(delays))} ms, 99% in ${figure(percentile(delays, 0.99))} ms`;
    const ratio = `${figure(percentile(peer, 0.99) / percentile(ours, 0.99))}×`;
    yield {
      what: `From Kafka to \`/top10\` at ${figure(RATE)} records a second, against Spark`,
      ours: summary(ours),
      peer: summary(peer),
      ratio,
    };
  } finally {
    for (const stop of stoppers) await stop();
  }
};
