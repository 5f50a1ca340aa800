import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ApiClient,
  codesOf,
  expectProblem,
  type Headers,
  type Json,
  PROTOCOLS,
} from '../../support/api-client.js';
import { runCli, tempDir } from '../../support/cli.js';
import { type Service, startService } from '../../support/service.js';

const CLIENT = '36.57.1.1';
const REQUEST = `${CLIENT} - - [10/Nov/2016:00:01:53 +0800] "GET /reset-password/abc?q=tent HTTP/1.1" 200 5 "-" "curl/8"\n`;
const BEARER = { authorization: 'Bearer s3cret' };

const CONFIG = join(tempDir(), 'config.yml');
writeFileSync(
  CONFIG,
  'boards: { statuses: { private: false }, paths: { field: path }, words: { field: keyword } }',
);

const PRIVATE_READS = [
  ...['top', 'top?format=csv', 'top?format=rss', 'series', 'places', 'counts'].map(
    (path) => `/boards/ips/${path}`,
  ),
  ...['/top10?', '/trending?', '/suggest?prefix=3&'].map((path) => `${path}board=ips`),
  '/boards/%69ps/top',
  ...['pages', 'traffic', 'referrers', 'engines', 'browsers', 'devices', 'paths'].map(
    (board) => `/boards/${board}/top`,
  ),
  ...['rules', 'rules/log', 'rejects', 'status'].map((path) => `/admin/${path}`),
];
const WRITES = [
  ['POST', '/events', '{"keyword":"a"}'],
  ['PUT', '/admin/rules', '{}'],
  ['PUT', '/admin/blocked/a'],
  ['DELETE', '/admin/blocked/a'],
];
const OPERATIONS = [
  ...['top10', 'top', 'trending', 'series', 'places', 'counts'].map(
    (field) => `{ ${field}(board: "ips") { exact } }`,
  ),
  '{ suggest(board: "ips", prefix: "3") { exact } }',
  ...['rules', 'rulesLog', 'rejects', 'status'].map((field) => `{ ${field} { __typename } }`),
  ...[
    'events(events: [{ keyword: "a" }])',
    'replaceRules(rules: {})',
    'block(keyword: "a")',
    'unblock(keyword: "a")',
  ].map((field) => `mutation { ${field} { __typename } }`),
];
const SUBSCRIPTIONS = ['top10', 'trending', 'countsChanged'].map(
  (field) => `subscription { ${field}(board: "ips") { board } }`,
);

const boardsOf = async (api: ApiClient) => [
  ...(await api.get('/boards')).json.boards.map(({ name }: Json) => name),
  ...(await api.graphql('{ boards { name } }')).json.data.boards.map(({ name }: Json) => name),
];

async function expectClosed(api: ApiClient) {
  const [status, code] = [401, 'unauthorized'];
  for (const path of [...PRIVATE_READS, '/live?board=ips', '/live?board=ips&kind=trending'])
    expectProblem(await api.get(path), status, code);
  for (const [method, path, body] of WRITES) expectProblem(await api.send(method, path, body), status, code);
  for (const query of OPERATIONS) expect([query, codesOf(await api.graphql(query))]).toEqual([query, [code]]);
  const feeds = PROTOCOLS.flatMap((name) =>
    [...SUBSCRIPTIONS, OPERATIONS.at(-1)!].map((query) => api.subscribe(name, query)),
  );
  for (const feed of feeds) expect((await feed.failure()).extensions.code).toBe(code);
  feeds.forEach((feed) => feed.close());
  for (const board of await boardsOf(api)) expect(['keywords', 'statuses', 'words']).toContain(board);
  expect((await api.get('/info')).json.authorized).toBe(false);
  expect((await api.get('/boards/statuses/top')).json.total).toBe(1);
}

async function expectOpen(api: ApiClient) {
  for (const path of PRIVATE_READS) expect([path, (await api.get(path)).status]).toEqual([path, 200]);
  for (const [method, path, body] of WRITES)
    expect([path, (await api.send(method, path, body)).status]).toEqual([path, 200]);
  for (const query of OPERATIONS)
    expect([query, codesOf(await api.graphql(query))]).toEqual([query, undefined]);
  const feeds = [
    await api.live('/live?board=ips'),
    ...PROTOCOLS.map((name) => api.subscribe(name, SUBSCRIPTIONS[0])),
  ];
  for (const feed of feeds) expect((await feed.until()).board).toBe('ips');
  feeds.forEach((feed) => feed.close());
  expect(await boardsOf(api)).toContain('ips');
}

describe('with --token', () => {
  let service: Service;
  const client = (headers: Headers = {}) => new ApiClient(service.url, headers);
  beforeAll(async () => {
    service = await startService(['--config', CONFIG, '--token', 's3cret']);
    await client(BEARER).send('POST', '/events', REQUEST);
  });
  afterAll(() => service.stop());

  test('a stranger who mistypes a board is told of no private one', async () => {
    const detail = expectProblem(await client().get('/boards/path/top'), 404, 'unknown_board');
    expect(detail).toBe('There is no board "path". There are: keywords, statuses, wiki-pages, words.');
    expect(expectProblem(await client(BEARER).get('/boards/path/top'), 404, 'unknown_board')).toContain(
      'paths',
    );
  });

  test('its bearer may do everything, from any origin and host name', () =>
    expectOpen(client({ ...BEARER, origin: 'https://example.com', host: 'example.org' })));

  test.each<Headers>([{}, { authorization: 'Bearer s3cre' }, { authorization: 's3cret' }])(
    '%j is not enough',
    async (headers) => {
      await expectClosed(client(headers));
      expect((await client(headers).get('/admin/rules')).headers['www-authenticate']).toBe('Bearer');
    },
  );

  test.each(PROTOCOLS)(
    'over %s it may come in connection_init, and opens nothing to others',
    async (protocol) => {
      const bearer = client().subscribe(protocol, SUBSCRIPTIONS[0], { Authorization: BEARER.authorization });
      expect(await bearer.until()).toEqual({ board: 'ips' });
      const stranger = client().subscribe(protocol, SUBSCRIPTIONS[0]);
      expect((await stranger.failure()).extensions.code).toBe('unauthorized');
      expect(stranger.values).toEqual([]);
      [bearer, stranger].forEach((feed) => feed.close());
    },
  );

  test('a page of another origin may send it', async () => {
    const { status, headers } = await client({ origin: 'https://example.com' }).send(
      'OPTIONS',
      '/admin/blocked/a',
    );
    expect([status, headers['access-control-allow-origin']]).toEqual([204, '*']);
    expect(headers['access-control-allow-methods']).toBe('PUT, DELETE');
    expect(headers['access-control-allow-headers']).toContain('authorization');
  });

  test('GraphQL takes a large body only with it', async () => {
    const body = { query: '{ info { demo } }', variables: { padding: 'x'.repeat(2_000_000) } };
    expect(codesOf(await client().send('POST', '/graphql', body))).toEqual(['body_too_large']);
    expect((await client(BEARER).send('POST', '/graphql', body)).status).toBe(200);
  });
});

describe('with no --token', () => {
  const data = tempDir();
  let service: Service;
  let owner: ApiClient;
  beforeAll(async () => {
    service = await startService(['--config', CONFIG, '--data', data], { token: null });
    const { stdout } = await runCli(['token', '--data', data], { token: null });
    owner = new ApiClient(service.url, { authorization: `Bearer ${stdout.trim()}` });
    await owner.send('POST', '/events', REQUEST);
  });
  afterAll(() => service.stop());

  test('the token that was made opens everything', () => expectOpen(owner));

  test.each<[string, Headers]>([
    ['a program on the same machine', {}],
    [
      "the service's own page",
      { host: 'localhost:3000', origin: 'http://localhost:3000', 'sec-fetch-site': 'same-origin' },
    ],
    ['the bearer of another token', BEARER],
  ])('%s may only read public boards', (_name, headers) => expectClosed(new ApiClient(service.url, headers)));

  test('a mutation cannot come by GET', async () => {
    const query = 'query Read { info { demo } } mutation Write { block(keyword: "b") { version } }';
    const reply = await owner.get(`/graphql?${new URLSearchParams({ query, operationName: 'Write' })}`);
    expect([reply.status, codesOf(reply)]).toEqual([405, ['method_not_allowed']]);
    expect((await owner.get('/admin/rules')).json.blocked.keywords).not.toContain('b');
  });
});
