import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { expectCounts, rejectsOf, useKafka } from '../support/kafka.js';
import { COMBINED, WRAPPERS } from '../support/maker-logs.js';
import { SBIN_ENV, startNginx } from '../support/nginx.js';

const kafka = useKafka();
const inspect = (topic: string) => runCli(['inspect', '--kafka', kafka.server.address, '--topic', topic]);

/** rsyslog, set up as the example is, with this test's paths and broker. */
function startRsyslog(folder: string, log: string) {
  const recipe = readFileSync(join(__dirname, '../../examples/rsyslog.conf'), 'utf8');
  const config = join(folder, 'rsyslog.conf');
  const own = recipe
    .replace('/var/log/nginx/access.log', log)
    .replace('localhost:9092', kafka.server.address);
  writeFileSync(config, `global(workDirectory="${folder}")\n${own}`);
  const args = ['-n', '-f', config, '-i', join(folder, 'rsyslog.pid')];
  // It reads the log from its start, so nothing need wait for it.
  return spawn('rsyslogd', args, { env: SBIN_ENV, stdio: 'inherit' });
}

test("rsyslog feeds a broker from nginx by the docs' recipe, beside other shippers", async () => {
  const folder = tempDir();
  const log = join(folder, 'access.log');
  await kafka.createTopic('nginx-logs');
  expect(await inspect('nginx-logs')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no messages'),
  });
  expect(await inspect('unknown')).toMatchObject({ status: 1, stderr: expect.stringContaining('not exist') });

  const { nginx, url } = await startNginx(folder, log);
  const rsyslog = startRsyslog(folder, log);
  try {
    for (let index = 0; index < 30; index++)
      await (await fetch(`${url}/search?q=${index % 3 ? '绿茶' : 'tea+cup'}`)).text();
    const service = await kafka.serve('nginx-logs', ['--site-search', 'q']);
    await expectCounts(service, { 绿茶: 20, 'tea cup': 10 });
    await expectCounts(service, { '127.0.0.1': 30 }, 'ips');
    const { status, stdout } = await inspect('nginx-logs');
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/Envelope +syslog\n +Format +nginx[^]*30 accepted/),
    ]);

    const { Filebeat, Docker, Vector } = WRAPPERS;
    await kafka.send('nginx-logs', [
      COMBINED,
      Filebeat(Docker(COMBINED)),
      Vector(COMBINED),
      Filebeat('hello'),
    ]);
    await expectCounts(service, { '127.0.0.1': 30, '36.57.1.1': 3 }, 'ips');
    // Rejected lines are kept after the counts are committed.
    await eventually(async () => expect(await rejectsOf(service)).toEqual(['nginx-logs/0:33 malformed']));
  } finally {
    rsyslog.kill('SIGKILL');
    await nginx.end('SIGTERM');
  }
});
