import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { ApiClient, expectProblem, type Json, keywordsOf } from '../../support/api-client.js';
import { tempDir } from '../../support/cli.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { visit } from '../../support/visitors.js';

const SECRET = `whsec_${Buffer.from('a secret for this test').toString('base64')}`;
const posts: { headers: IncomingHttpHeaders; body: string; status: number }[] = [];
/** Refuses each notice the first time. */
const receiver = createServer(async (request, response) => {
  const { headers } = request;
  const status = posts.some((post) => post.headers['webhook-id'] === headers['webhook-id']) ? 204 : 500;
  posts.push({ headers, status, body: await text(request) });
  response.writeHead(status).end();
});
const delivered = (): Json[] =>
  posts
    .filter(({ status }) => status === 204)
    .map(({ body, headers }) => new Webhook(SECRET).verify(body, headers as Record<string, string>));

let services: Service[];
let anyone: ApiClient;
let moderator: ApiClient;
const shown = async (path = '/hot') => keywordsOf((await anyone.get(path)).json);
const waiting = async () => keywordsOf((await moderator.get('/admin/review')).json);

beforeAll(async () => {
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const config = join(tempDir(), 'config.yaml');
  const webhook = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/notices`;
  writeFileSync(config, `review: true\nwebhook: ${webhook}\nwebhook-secret: ${SECRET}\n`);
  const args = ['--config', config, '--data', tempDir()];
  services = [await startService(args), await startService([...args, '--role', 'ingest'])];
  anyone = new ApiClient(services[0].url, {});
  moderator = new ApiClient(services[0].url);
  await visit(moderator, {
    'sichuan earthquake': 30,
    'sichuan earthquake news': 10,
    'tea shop': 20,
    'too rare': 2,
    'li@example.com': 6,
  });
});

afterAll(async () => {
  await Promise.all(services.map((service) => service.stop()));
  receiver.close();
});

test('two workers tell the webhook once of each story that waits, signed, and again after a failure', async () => {
  const told = () => delivered().filter(({ type }) => type === 'story.waiting');
  await eventually(() => told().length >= 2);
  // By the time that a later story has been told, both workers have looked at the earlier ones again.
  await visit(moderator, { 'late story': 8 });
  await eventually(() => told().length >= 3);
  expect(
    told()
      .map(({ data }) => data.keyword)
      .sort(),
  ).toEqual(['late story', 'sichuan earthquake', 'tea shop']);
  expect(posts.filter(({ status }) => status === 500).length).toBeGreaterThanOrEqual(3);
});

test('the webhook is told of a surge', async () => {
  for (let minutes = 10; minutes <= 180; minutes += 10)
    await visit(
      moderator,
      { 'tea shop': 6 },
      { datetime: new Date(Date.now() - minutes * 60_000).toISOString() },
    );
  await visit(moderator, { volcano: 300 });
  const notice = await eventually(
    () =>
      delivered().find(({ type, data }) => type === 'story.surging' && data.keyword === 'volcano') ?? false,
  );
  expect(notice.data).toMatchObject({ rank: 1, label: 'new' });
  await moderator.send('PUT', '/admin/blocked/volcano');
  await moderator.send('PUT', '/admin/blocked/late story');
});

test('only approved stories are shown and completed, and each decision is logged', async () => {
  expect([await shown(), await shown('/complete?q=tea'), await waiting()]).toEqual([
    [],
    [],
    ['sichuan earthquake', 'tea shop'],
  ]);
  expect((await anyone.get('/hot')).json.waiting).toBe(2);
  expect((await moderator.get('/admin/review')).json.hidden).toMatchObject([{ keyword: 'li@example.com' }]);
  expectProblem(await anyone.get('/admin/review'), 401, 'unauthorized');
  expectProblem(await anyone.send('PUT', '/admin/approved/tea shop'), 401, 'unauthorized');

  await moderator.send('PUT', '/admin/approved/TEA Shop');
  expect([await shown(), await shown('/complete?q=tea'), await waiting()]).toEqual([
    ['tea shop'],
    ['tea shop'],
    ['sichuan earthquake'],
  ]);
  await moderator.send('DELETE', '/admin/approved/tea shop');
  expect(await shown()).toEqual([]);
  const { items } = (await moderator.get('/admin/rules/log?limit=2')).json;
  expect(items.flatMap(({ changes }: Json) => changes)).toEqual([
    expect.stringMatching(/approve tea shop/i),
    expect.stringMatching(/approve tea shop/i),
  ]);
});

test('a story stands under a wording that was approved, and rules that name no approvals keep them', async () => {
  await moderator.graphql('mutation { approve(keyword: "sichuan earthquake news") { version } }');
  await moderator.send('PUT', '/admin/rules', { blocked: { substrings: ['volcano', 'late', '@'] } });
  expect((await anyone.get('/hot')).json.items).toMatchObject([
    { keyword: 'sichuan earthquake news', visitors: 40, variants: [] },
  ]);
  expect((await moderator.graphql('{ review { enabled items { keyword } } }')).json.data.review).toEqual({
    enabled: true,
    items: [{ keyword: 'sichuan earthquake' }, { keyword: 'tea shop' }],
  });
});

test('the queue names the keywords that the same few networks pushed, over REST and GraphQL', async () => {
  const keywords = ['amber', 'basalt', 'cobalt'];
  const pushed = keywords.flatMap((keyword) =>
    Array.from({ length: 6 }, (_, network) => ({ keyword, ip: `198.18.${network}.1` })),
  );
  await moderator.send('POST', '/events', pushed);
  const campaigns = [{ keywords: expect.arrayContaining(keywords), networks: 6 }];
  const query = '{ review { campaigns { keywords networks } } }';
  for (const keyword of keywords) await moderator.send('PUT', `/admin/approved/${keyword}`);
  await visit(moderator, { comet: 40 });
  await moderator.send('PUT', '/admin/approved/comet');
  expect((await moderator.get('/admin/review')).json.campaigns).toMatchObject(campaigns);
  expect((await moderator.send('POST', '/graphql', { query })).json.data.review.campaigns).toEqual(campaigns);
});
