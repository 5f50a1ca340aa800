import { once } from 'node:events';
import { connect } from 'node:net';
import {
  ApiClient,
  expectProblem,
  type Json,
  keywordsOf,
  PROTOCOLS,
  type Received,
} from '../../support/api-client.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { TOKEN } from '../../support/token.js';

const ITEMS = '{ items { keyword count } }';
let service: Service;
let api: ApiClient;
let feeds: Received[] = [];

beforeAll(async () => {
  service = await startService();
  api = new ApiClient(service.url);
});

afterEach(() => feeds.forEach((feed) => feed.close()));
afterAll(() => service.stop());

const subscribe = (field: string) =>
  PROTOCOLS.map((name) => api.subscribe(name, `subscription { ${field} }`));
const has = (keyword: string, count?: number) => (answer: Json) =>
  answer.items.some((item: Json) => item.keyword === keyword && item.count === (count ?? item.count));

/** Subscribing is not acknowledged, so a probe is counted until each feed has shown it. */
const untilWatching = (watching: Received[]) =>
  eventually(async () => {
    await api.search({ probe: 1 });
    return watching.every(({ values }) => values.length > 0);
  });

test('a ranking comes at once, and again when it changes', async () => {
  feeds = [
    await api.live('/live'),
    await api.live('/live?kind=trending'),
    ...subscribe(`top10 ${ITEMS}`),
    ...subscribe(`trending ${ITEMS}`),
  ];
  for (const feed of feeds) expect((await feed.until()).items).toEqual([]);
  await api.search({ 裸海蝶: 8 });
  for (const feed of feeds) expect(keywordsOf(await feed.until(has('裸海蝶', 8)))).toEqual(['裸海蝶']);
});

test('a 4 s window slides every 2 s, and empties', async () => {
  feeds = [
    await api.live('/live?window=4s&slide=2s'),
    ...subscribe('top10(window: "4s", slide: "2s") { window items { keyword count } }'),
  ];
  await eventually(async () => {
    await api.search({ passing: 1 });
    return feeds.every(({ values }) => values.some(has('passing')));
  });
  await eventually(() => feeds.every(({ values }) => values.at(-1).items.length === 0));
  for (const { values } of feeds) expect(values.at(-1).window).toBe('4s');
  expect((await api.get('/top10')).json.items.some(({ keyword }: Json) => keyword === 'passing')).toBe(true);
});

test('with a slide, a ranking is sent even if it has not changed', async () => {
  feeds = [await api.live('/live?date=2020-09-01&slide=250ms')];
  const [{ values }] = feeds;
  await eventually(() => values.length >= 3);
  expect(values[2]).toEqual(values[0]);
});

test('countsChanged lists the keywords of a batch with their new totals', async () => {
  feeds = subscribe(`countsChanged ${ITEMS}`);
  await untilWatching(feeds);
  await api.search({ 当当网: 2 });
  for (const feed of feeds) await feed.until(has('当当网', 2));
  await api.search({ 当当网: 3 });
  for (const feed of feeds)
    expect((await feed.until(has('当当网', 5))).items).toEqual([{ keyword: '当当网', count: 5 }]);
});

test('a blocked keyword leaves every answer, feed and subscription, and comes back when unblocked', async () => {
  const BAD = 'bad/word';
  const path = `/admin/blocked/${encodeURIComponent(BAD)}`;
  await api.search({ [BAD]: 900, badge: 800 }, { ip: '36.57.1.1' });
  const rankings = [
    ...(await Promise.all(
      ['/live?limit=1', '/live?limit=1&slide=1h', '/live?limit=1&kind=trending'].map((url) => api.live(url)),
    )),
    ...subscribe(`top10(limit: 1, slide: "1h") ${ITEMS}`),
    ...subscribe(`trending(limit: 1) ${ITEMS}`),
  ];
  const changes = subscribe(`countsChanged ${ITEMS}`);
  feeds = [...rankings, ...changes];
  for (const feed of rankings) await feed.until(has(BAD));
  await untilWatching(changes);

  expect((await api.send('PUT', path)).json.blocked.keywords).toEqual([BAD]);
  const reads = [
    '/top10?window=30m&',
    '/top10?province=安徽&',
    '/boards/keywords/top?',
    '/trending?',
    '/suggest?prefix=bad&',
  ].flatMap((url) => ['json', 'csv', 'rss'].map((format) => `${url}limit=1&format=${format}`));
  const queries = ['top10', 'trending', 'suggest(prefix: "bad")', 'counts'].map((field) =>
    api.graphql(`{ ${field} ${ITEMS} }`),
  );
  for (const { text } of await Promise.all([
    ...[...reads, '/boards/keywords/counts'].map((url) => api.get(url)),
    ...queries,
  ])) {
    expect([text.includes('badge'), text.includes(BAD)]).toEqual([true, false]);
  }
  for (const route of ['series', 'places']) {
    expect(
      expectProblem(await api.get(`/boards/keywords/${route}?keyword=${BAD}`), 404, 'not_found'),
    ).not.toContain(BAD);
  }
  for (const feed of rankings) expect(keywordsOf(await feed.until(has('badge')))).toEqual(['badge']);
  feeds.forEach(({ values }) => values.splice(0));
  await api.search({ [BAD]: 100, badge: 1 });
  for (const feed of changes) await feed.until(has('badge', 801));
  expect(feeds.flatMap(({ values }) => values).filter(has(BAD))).toEqual([]);

  await api.send('DELETE', path);
  for (const feed of rankings) await feed.until(has(BAD, 1000));
  expect((await api.get('/admin/rules/log')).json.items).toMatchObject([
    { actor: '127.0.0.1' },
    { actor: '127.0.0.1' },
  ]);
});

test('rules that are stale or wrong are refused', async () => {
  const { json: rules } = await api.get('/admin/rules');
  expect(
    (await api.send('PUT', '/admin/rules', { ...rules, blocked: { substrings: ['x'] } })).json.version,
  ).toBe(rules.version + 1);
  expectProblem(await api.send('PUT', '/admin/rules', rules), 409, 'conflict');
  expectProblem(await api.send('PUT', '/admin/rules', { blokced: {} }), 400, 'invalid_rules');
  const stray = await api.send('PUT', '/admin/rules', { pins: [{ keyword: 'a', rank: 1, board: 'page' }] });
  expect(expectProblem(stray, 400, 'invalid_rules')).toMatch(/"page", which does not exist.*pages/);
  expectProblem(await api.send('PUT', '/admin/rules', '{'), 400, 'unreadable_input');
});

test('HEAD /live ends', async () => {
  expect((await api.send('HEAD', '/live')).headers['content-type']).toBe('text/event-stream');
});

test('quiet feeds get heartbeats, and SIGTERM ends them, but not a request in hand', async () => {
  const own = await startService(['--feed-heartbeat', '2s']);
  const client = new ApiClient(own.url);
  const stream = await client.live('/live?slide=1h');
  await eventually(() => stream.heartbeats > 0);
  const socket = client.socket('graphql-ws');
  await once(socket, 'ping');
  const port = Number(new URL(own.url).port);
  const [silent, slow] = [connect(port, '127.0.0.1'), connect(port, '127.0.0.1')];
  slow.write(
    `POST /events HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${TOKEN}\r\n` +
      'Expect: 100-continue\r\nContent-Length: 15\r\n\r\n',
  );
  await once(slow, 'data');

  const exited = own.stop();
  const [[code]] = await Promise.all([
    once(socket, 'close'),
    once(silent.resume(), 'close'),
    eventually(() => stream.ended),
  ]);
  slow.write('{"keyword":"a"}');
  expect(String(await once(slow, 'data'))).toContain('"accepted":1');
  expect([code, await exited]).toEqual([1001, 0]);
});
