import { join } from 'node:path';
import { type KafkaServer, startKafka } from '../../scripts/servers/kafka.js';
import { runCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { EXPECTED_BOARDS, servedBoards, writeSamples } from '../support/format-samples.js';
import { shipWithKills } from '../support/killed-shipping.js';
import { shipInMidLine } from '../support/mid-line-shipping.js';
import { startService } from '../support/service.js';

let kafka: KafkaServer;
beforeAll(async () => {
  kafka = await startKafka();
}, 300_000);
afterAll(() => kafka.stop());

test('ship, killed at random, has each line counted once through Kafka', async () => {
  const topic = ['--kafka', kafka.address, '--topic', 'killed'];
  const service = await startService([...topic, '--group', 'killed']);
  await shipWithKills(topic, service, 8).finally(() => service.stop());
});

test('a line that was sent while it was being written counts once, whole, through Kafka', async () => {
  const topic = ['--kafka', kafka.address, '--topic', 'mid-line'];
  const service = await startService([...topic, '--group', 'mid-line']);
  await shipInMidLine(topic, service).finally(() => service.stop());
});

test('one topic carries every format', async () => {
  const topic = ['--kafka', kafka.address, '--topic', 'formats'];
  const folder = tempDir();
  writeSamples(folder);
  const shipped = await runCli([
    'ship',
    folder,
    ...topic,
    '--once',
    '--positions',
    join(tempDir(), 'positions'),
  ]);
  expect(shipped).toMatchObject({ status: 0 });
  const service = await startService([...topic, '--group', 'formats']);
  await eventually(async () => expect(await servedBoards(service)).toEqual(EXPECTED_BOARDS)).finally(() =>
    service.stop(),
  );
});
