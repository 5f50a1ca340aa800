import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { ApiClient, type Json, keywordsOf } from '../../support/api-client.js';
import { runCli, tempDir } from '../../support/cli.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { visit } from '../../support/visitors.js';

const KEY = 'the-key-of-the-judge';
const judged: string[][] = [];
const sent: string[] = [];
let isDown = false;

/** Flags what has "rumour" in it, and refuses a batch with "poison". */
const judge = createServer(async (request, response) => {
  const { input } = (await json(request)) as { input: string[] };
  sent.push(...input);
  if (request.url !== '/v1/moderations' || request.headers.authorization !== `Bearer ${KEY}`)
    return response.writeHead(401).end();
  if (isDown || input.includes('poison')) return response.writeHead(isDown ? 503 : 400).end();
  judged.push(input);
  const results = input.map((text) => ({ flagged: text.includes('rumour'), categories: {} }));
  response.end(JSON.stringify({ id: 'modr-1', model: 'a-model', results }));
});

const data = tempDir();
let services: Service[];
let moderator: ApiClient;
const start = (...more: string[]) =>
  startService([
    ...['--data', data, '--moderation-key', KEY, ...more],
    ...['--moderation-url', `http://127.0.0.1:${(judge.address() as AddressInfo).port}/v1/moderations`],
  ]);
const shownBy = ({ url }: Service, paths = ['/hot', '/top10', '/complete?q=tea']) =>
  Promise.all(paths.map(async (path) => keywordsOf((await new ApiClient(url, {}).get(path)).json)));
const allShow = (keywords: string[]) =>
  eventually(async () =>
    expect((await Promise.all(services.map((service) => shownBy(service)))).flat()).toEqual(
      Array(3 * services.length).fill(keywords),
    ),
  );
const queue = async () =>
  (await moderator.get('/admin/review')).json.items.map(
    ({ keyword, heldBy }: Json) => `${keyword}: ${heldBy}`,
  );

beforeAll(async () => {
  await once(judge.listen(0, '127.0.0.1'), 'listening');
  services = [await start(), await start()];
  moderator = new ApiClient(services[0].url);
});

afterAll(async () => {
  await Promise.all(services.map((service) => service.stop()));
  judge.close();
});

test('two workers ask once, in a batch, about the texts that pass the other checks', async () => {
  await moderator.send('PUT', '/admin/blocked/teaser');
  await visit(moderator, {
    teapot: 40,
    teacup: 30,
    'tearoom rumour': 20,
    teaser: 9,
    'tea 13812345678': 8,
    teak: 2,
  });
  await allShow(['teapot', 'teacup']);
  expect(judged.map((texts) => texts.toSorted())).toEqual([['teacup', 'teapot', 'tearoom rumour']]);
  await eventually(async () => expect(await queue()).toEqual(['tearoom rumour: judge']));

  await moderator.send('PUT', '/admin/approved/tearoom rumour');
  await allShow(['teapot', 'teacup', 'tearoom rumour']);
  await moderator.send('DELETE', '/admin/approved/tearoom rumour');
});

test('while the judge is down, judged texts stay, also through a restart, and new ones wait', async () => {
  isDown = true;
  await visit(moderator, { teaspoon: 10, 'teal secret': 9 });
  await services.pop()!.stop();
  services.push(await start('--show-personal-data'));
  expect(await shownBy(services[1])).toEqual(Array(3).fill(['teapot', 'teacup']));
  await eventually(async () => expect(await queue()).toContain('teaspoon: unjudged'));
  await eventually(async () =>
    expect((await moderator.get('/admin/status')).json.notices).toEqual([
      expect.stringContaining('answered 503'),
    ]),
  );

  // What is blocked while it waits is not sent later.
  await moderator.send('PUT', '/admin/blocked/teal secret');
  await services.shift()!.stop();
  moderator = new ApiClient(services[0].url);
  await eventually(async () => {
    const before = sent.length;
    await eventually(async () => (await shownBy(services[0])) && sent.length > before);
    return !sent.slice(before).includes('teal secret');
  });

  isDown = false;
  await allShow(['teapot', 'teacup', 'teaspoon']);
  expect(judged.flat().toSorted()).toEqual(['teacup', 'teapot', 'tearoom rumour', 'teaspoon']);
  expect(sent.join() + services.map((service) => service.output()).join()).not.toMatch(
    new RegExp(`13812345678|${KEY}`),
  );
});

test('a text that the judge cannot take holds up no other', async () => {
  await visit(moderator, { poison: 7, teatime: 6 });
  await allShow(['teapot', 'teacup', 'teaspoon', 'teatime']);
});

test('erasing a keyword forgets its verdict', async () => {
  await Promise.all(services.map((service) => service.stop()));
  expect((await runCli(['erase', '--keyword', 'TEAPOT', '--yes', '--data', data])).status).toBe(0);
  services = [await start()];
  await visit(new ApiClient(services[0].url), { teapot: 40 });
  await allShow(['teapot', 'teacup', 'teaspoon', 'teatime']);
  expect(
    judged
      .flat()
      .filter((text) => ['teapot', 'teacup'].includes(text))
      .toSorted(),
  ).toEqual(['teacup', 'teapot', 'teapot']);
});
