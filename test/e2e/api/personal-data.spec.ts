import { ApiClient, expectProblem, keywordsOf, PROTOCOLS } from '../../support/api-client.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { visit } from '../../support/visitors.js';

const PHONE = '13812345678';
const SECRETS = /13812345678|example\.com/;
const SEARCHES = { [PHONE]: 40, 'li.lei@example.com': 30, '12306': 20, '138': 10 };
let service: Service;
let anyone: ApiClient;
let trusted: ApiClient;

beforeAll(async () => {
  service = await startService();
  anyone = new ApiClient(service.url, {});
  trusted = new ApiClient(service.url);
  await visit(trusted, SEARCHES);
});

afterAll(() => service.stop());

test.each([
  '/top10',
  '/top10?limit=2&window=30m&movement=true',
  '/top10?format=csv',
  '/top10?format=rss',
  '/trending',
  '/suggest?prefix=138',
  '/boards/keywords/counts',
  '/graphql?query={top10{items{keyword}} counts{items{keyword}}}',
])('%s shows personal data only with the token, whoever asked before', async (path) => {
  for (let round = 0; round < 2; round++) {
    expect((await trusted.get(path)).text).toMatch(SECRETS);
    const reply = await anyone.get(path);
    expect(reply.status).toBe(200);
    expect(reply.text).not.toMatch(SECRETS);
    expect(reply.text).toMatch(/12306|138/);
  }
});

test.each([
  '/hot?explain=true',
  '/hot?format=csv',
  '/hot?format=rss',
  '/complete?q=138',
  '/graphql?query={hot{items{keyword}} li:complete(q:"li"){items{keyword}} complete(q:"138"){items{keyword}}}',
])('%s shows none, even with the token', async (path) => {
  for (const api of [trusted, anyone]) {
    const { text } = await api.get(path);
    expect(text).not.toMatch(SECRETS);
    expect(text).toMatch(/\b138\b/);
  }
});

test('a moderator sees in the review what is hidden', async () => {
  const hidden = [
    { keyword: PHONE, visitors: 40 },
    { keyword: 'li.lei@example.com', visitors: 30 },
  ];
  expect((await trusted.get('/admin/review')).json).toMatchObject({ items: [], hidden });
  expect((await trusted.graphql('{ review { hidden { keyword visitors } } }')).json.data.review).toEqual({
    hidden,
  });
});

test.each(['series', 'places'])(
  'the %s of a number do not tell whether it was searched',
  async (question) => {
    const ask = (api: ApiClient, keyword: string) =>
      api.get(`/boards/keywords/${question}?keyword=${keyword}`);
    const [searched, other] = [await ask(anyone, PHONE), await ask(anyone, '13987654321')];
    expect(searched.text.replace(PHONE, '')).toBe(other.text.replace('13987654321', ''));
    expect(searched.json.total).toBe(0);
    expect((await ask(trusted, PHONE)).json.total).toBe(40);
  },
);

test('no parameter lifts the rule', async () => {
  expectProblem(await anyone.get('/top10?hidePersonal=false'), 400, 'invalid_parameter');
});

test('feeds that run side by side keep their callers apart', async () => {
  const follow = async (api: ApiClient) => [
    await api.live('/live'),
    ...['top10', 'countsChanged'].map((field) =>
      api.subscribe(PROTOCOLS[0], `subscription { ${field} { items { keyword } } }`),
    ),
  ];
  const followHot = async (api: ApiClient) => [
    await api.live('/live?kind=hot'),
    api.subscribe(PROTOCOLS[0], 'subscription { hot { items { keyword } } }'),
  ];
  const open = await follow(trusted);
  const closed = [...(await follow(anyone)), ...(await followHot(trusted)), ...(await followHot(anyone))];
  await eventually(async () => {
    await visit(trusted, SEARCHES);
    return [...open, ...closed].every(({ values }) => values.length > 0);
  });
  for (const feed of open) expect(JSON.stringify(feed.values)).toMatch(SECRETS);
  for (const feed of closed) expect(keywordsOf(feed.values[0])).toEqual(['12306', '138']);
  [...open, ...closed].forEach((feed) => feed.close());
});

test('--show-personal-data shows it to anyone', async () => {
  const open = await startService(['--show-personal-data']);
  try {
    await visit(new ApiClient(open.url), { [PHONE]: 5 });
    for (const path of ['/top10', '/hot']) expect(keywordsOf(await open.get(path, {}))).toEqual([PHONE]);
    expect((await open.get('/admin/review')).hidden).toEqual([]);
  } finally {
    await open.stop();
  }
});
