import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startRedis } from '../../scripts/servers/redis.js';
import { ApiClient, codesOf, expectProblem, keywordsOf } from '../support/api-client.js';
import { runCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { startNginx } from '../support/nginx.js';
import { startService } from '../support/service.js';
import { serveOnTerminal } from '../support/terminal.js';
import { visit } from '../support/visitors.js';

const running: { stop(): Promise<unknown> }[] = [];
const started = async <T extends { stop(): Promise<unknown> }>(starting: T | Promise<T>) => {
  running.unshift(await starting);
  return starting;
};
afterEach(async () => {
  for (const each of running.splice(0)) await each.stop();
});

const serve = (args: string[]) => started(startService(args, { token: null }));
const tokenOf = async (store: string[]) => (await runCli(['token', ...store], { token: null })).stdout.trim();
const bearer = (url: string, token: string) => new ApiClient(url, { authorization: `Bearer ${token}` });
const opens = async ({ url }: { url: string }, token: string) =>
  (await bearer(url, token).get('/admin/rules')).status === 200;

test('behind a plain proxy_pass, a stranger can neither write, moderate nor read what is private', async () => {
  const store = ['--data', tempDir()];
  const service = await serve(store);
  const { nginx, url } = await startNginx(tempDir(), 'off', `location / { proxy_pass ${service.url}; }`);
  running.unshift({ stop: () => nginx.end('SIGTERM') });
  const [owner, stranger] = [bearer(url, await tokenOf(store)), new ApiClient(url, {})];
  await visit(owner, { '13812345678': 6, tea: 5 });
  const request =
    '36.57.1.1 - - [10/Nov/2016:00:01:53 +0800] "GET /reset-password/abc HTTP/1.1" 200 5 "-" "-"\n';
  await owner.send('POST', '/events', request);

  for (const reply of [
    await stranger.send('PUT', '/admin/rules', {}),
    await stranger.send('POST', '/events', 'keyword,count\nspam,1000000\n'),
    await stranger.get('/admin/review'),
    await stranger.get('/boards/pages/top'),
  ])
    expectProblem(reply, 401, 'unauthorized');
  expect(codesOf(await stranger.graphql('mutation { block(keyword: "tea") { version } }'))).toEqual([
    'unauthorized',
  ]);
  expect(keywordsOf((await stranger.get('/top10')).json)).toEqual(['tea']);
  expect(keywordsOf((await owner.get('/top10')).json)).toEqual(['13812345678', 'tea']);
  expect(keywordsOf((await owner.get('/boards/pages/top')).json)).toEqual(['/reset-password/abc']);
});

test('while Redis is away the service starts, names it to nobody, and keeps a sender waiting', async () => {
  const redis = await started(startRedis());
  const store = ['--redis', redis.address];
  await (await serve(store)).stop();
  const token = await tokenOf(store);
  await redis.kill();

  const [service, worker] = [await serve(store), await serve([...store, '--role', 'ingest'])];
  const terminal = await started(serveOnTerminal(store));
  expectProblem(await bearer(service.url, token).send('POST', '/events', 'tea'), 503, 'store_unavailable');
  expectProblem(await new ApiClient(service.url, {}).send('POST', '/events', 'tea'), 401, 'unauthorized');
  for (const { url } of [service, worker]) {
    for (const api of [new ApiClient(url, {}), bearer(url, 'a guess')]) {
      expectProblem(await api.get('/ready'), 503, 'busy');
      for (const path of ['/ready', '/top10', '/hot', '/info', '/metrics', '/graphql?query={boards{name}}'])
        expect((await api.get(path)).text).not.toMatch(/127\.0\.0\.1|redis/i);
    }
  }
  const log = join(tempDir(), 'search.log');
  writeFileSync(log, 's,36.57.1.1,20200901123059123,tea\n');
  const shipping = runCli(['ship', log, '--url', worker.url, '--once', '--positions', `${log}.json`], {
    token,
  });
  await eventually(async () =>
    /route="\/events",status="503"/.test(await (await worker.fetch('/metrics')).text()),
  );
  await eventually(() => terminal.screen().includes('listening'));

  await redis.restart();
  expect(await shipping).toMatchObject({ status: 0, stdout: 'Sent 1 lines.\n' });
  expect(await terminal.link()).toContain(`/#token=${token}`);
  await eventually(() => opens(service, token));
  await redis.kill();
  expect((await bearer(service.url, token).get('/ready')).text).toContain(`${redis.port}`);
});

test('a Redis that comes back empty gets the same token, even if a newcomer has made another', async () => {
  const redis = await started(startRedis());
  const store = ['--redis', redis.address];
  const first = await serve(store);
  const token = await tokenOf(store);

  first.process.kill('SIGSTOP');
  let newcomer, other;
  try {
    await redis.command('FLUSHALL');
    newcomer = await serve(store);
    other = await tokenOf(store);
  } finally {
    first.process.kill('SIGCONT');
  }
  expect(other).not.toBe(token);
  await eventually(() => opens(newcomer, token));
  expect([await tokenOf(store), await opens(first, token), await opens(newcomer, other)]).toEqual([
    token,
    true,
    false,
  ]);
  expect(first.output() + newcomer.output()).not.toMatch(new RegExp(`${token}|${other}`));
});

test('a Redis that comes back from before the token gets it again', async () => {
  const redis = await started(startRedis({ persistence: 'snapshot' }));
  const store = ['--redis', redis.address];
  await (await startService(store)).stop();
  await redis.command('SAVE');
  const service = await serve(store);
  const token = await tokenOf(store);
  await redis.kill();
  await redis.restart();
  await eventually(async () => (await tokenOf(store)) === token);
  expect(await opens(service, token)).toBe(true);
});

test('a terminal gets a link that holds the token', async () => {
  const store = ['--data', tempDir()];
  const { origin, hash } = new URL(await (await started(serveOnTerminal(store))).link());
  expect(hash).toBe(`#token=${await tokenOf(store)}`);
  expect(await opens({ url: origin }, hash.slice('#token='.length))).toBe(true);
});
