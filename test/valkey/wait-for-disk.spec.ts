import { startRedis } from '../../scripts/servers/redis.js';
import { started } from '../support/running.js';
import { searchOn } from '../support/search-log.js';
import { startService } from '../support/service.js';

it('runs these tests on Valkey', async () => {
  const valkey = await started(startRedis());
  expect(await valkey.command('INFO', 'server')).toContain('server_name:valkey');
});

it('acknowledges an event under --redis-wait 0 only once the disk has it', async () => {
  const valkey = await started(startRedis({ config: { appendfsync: 'always' } }));
  const service = await started(startService(['--redis', valkey.address, '--redis-wait', '0']));
  const post = () => service.fetch('/events', { method: 'POST', body: searchOn(1, 'a') });
  expect((await post()).status).toBe(200);

  // The server then never syncs its file, so it never reports a write as being on disk.
  await valkey.command('CONFIG', 'SET', 'appendfsync', 'no');
  const refused = await post();
  expect(`${refused.status} ${await refused.text()}`).toMatch(/^503 .*its disk does not have them/);
});
