import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { openStore } from '../../src/state/open-store.js';
import { spawnCli, tempDir } from '../support/cli.js';
import { settingsOf } from '../support/engine.js';
import { eventually } from '../support/eventually.js';
import { countsOf } from '../support/format-samples.js';
import { searchLine, searchLines } from '../support/ledger-intake.js';
import { testOpenLines } from '../support/open-line-properties.js';
import { startService } from '../support/service.js';

let redis: RedisServer;
beforeEach(async () => {
  redis = await startRedis({ persistence: 'snapshot' });
});
afterEach(() => redis.stop());

test('two watchers count a file once, and again what Redis has lost though the file is idle', async () => {
  const log = join(tempDir(), 'search.log');
  writeFileSync(log, searchLines(['a', 'a']));
  const args = ['--redis', redis.address, '--watch', log];
  const services = [await startService(args), await startService(args)];
  const counted = (counts: object) =>
    eventually(async () => expect(countsOf(await services[0].get('/top10'))).toEqual(counts));
  try {
    await counted({ a: 2 });
    await redis.command('SAVE');
    writeFileSync(log, searchLine('b'), { flag: 'a' });
    await counted({ a: 2, b: 1 });
    await redis.kill();
    await redis.restart();
    // A fresh process, so that no cached answer can stand in for the store's.
    services.unshift(await startService(['--redis', redis.address]));
    await counted({ a: 2, b: 1 });
  } finally {
    await Promise.all(services.map((service) => service.stop()));
  }
});

let stores = 0;
testOpenLines(
  () => openStore(settingsOf({ redis: redis.address, namespace: `n${stores++}`, shards: 2 })),
  10,
);

test('import gives up when Redis stays away', async () => {
  const child = spawnCli(['import', '-', '--redis', redis.address, '--store-timeout', '1s']);
  const exited = once(child, 'close');
  let stderr = '';
  child.stderr.on('data', (text) => (stderr += text));
  child.stdin.write(searchLine('a').repeat(30_000));
  try {
    await eventually(async () => /keywords/.test(await redis.command('KEYS', '*')));
    await redis.kill();
  } finally {
    child.stdin.end(searchLine('b'));
  }
  expect(await exited).toEqual([1, null]);
  expect(stderr).toMatch(/Redis.*Gave up waiting \(--store-timeout\)/s);
});
