import { type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { runCli } from '../support/cli.js';
import { eraseBesideServices } from '../support/erased-everywhere.js';
import { searchLine } from '../support/ledger-intake.js';

let redis: RedisServer;
afterEach(() => redis.stop());

test('an erased keyword is gone from every service on Redis within a second', async () => {
  redis = await startRedis();
  await eraseBesideServices(['--redis', redis.address]);
});

test('an erasure that a crash of Redis would undo is refused, unless that is accepted', async () => {
  redis = await startRedis({ persistence: 'snapshot' });
  const run = (...args: string[]) => runCli([...args, '--redis', redis.address], { input: searchLine('a') });
  const total = async () => JSON.parse((await run('top', '--json')).stdout).total;
  await run('import', '-');
  expect(await run('erase', '--keyword', 'a')).toMatchObject({ status: 0 });
  expect(await run('erase', '--keyword', 'a', '--yes')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('appendonly'),
  });
  expect(await total()).toBe(1);
  expect(await run('erase', '--keyword', 'a', '--yes', '--redis-wait', 'none')).toMatchObject({ status: 0 });
  expect(await total()).toBe(0);
});
