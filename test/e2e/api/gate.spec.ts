import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { buildSchema, getNamedType, type GraphQLField, type GraphQLOutputType, isObjectType } from 'graphql';
import { ApiClient, type Json, keywordsOf, PROTOCOLS } from '../../support/api-client.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { visit } from '../../support/visitors.js';

const contract = (name: string) => readFileSync(join(__dirname, '../../..', name), 'utf8');
const openapi = JSON.parse(contract('openapi.json'));
const schema = buildSchema(contract('schema.graphql'));

/** Each keyword that a check refuses has this mark, and the public has no other way to learn it. */
const MARK = /(?: |%20)zq/;
const REFUSED = {
  'tea zq jane doe hiv clinic': 'visitors',
  'tea zq 13812345678': 'personal',
  'tea zq scandal video': 'blocked',
  'tea zq sold out': 'no_results',
  'green tea zq waits': 'review',
};
const FIT = ['green tea', 'tea pot'];
const ANHUI = { province: '安徽', city: '合肥' };

let service: Service;
let anyone: ApiClient;
let moderator: ApiClient;

async function searchAll() {
  await visit(moderator, { 'green tea': 12, 'tea pot': 8 }, ANHUI);
  await moderator.search({ 'tea zq jane doe hiv clinic': 60 }, { sessionId: 'jane', ip: '36.57.1.1' });
  await visit(
    moderator,
    { 'tea zq 13812345678': 50, 'tea zq scandal video': 40, 'green tea zq waits': 20 },
    ANHUI,
  );
  await visit(moderator, { 'tea zq sold out': 30 }, { ...ANHUI, results: 0 });
}

beforeAll(async () => {
  service = await startService(['--review']);
  anyone = new ApiClient(service.url, {});
  moderator = new ApiClient(service.url);
  await searchAll();
  await moderator.send('PUT', '/admin/rules', {
    approved: [...FIT, 'tea zq jane doe hiv clinic', 'tea zq 13812345678', 'tea zq scandal video'],
    categories: [{ name: 'drinks', substrings: ['tea'] }],
  });
  await moderator.send('PUT', '/admin/blocked/tea zq scandal?scope=story');
});

afterAll(() => service.stop());

/** Values that draw the refused keywords out, by the name of the parameter. One that is not here is not sent. */
const VALUES: Record<string, unknown[]> = {
  board: ['keywords'],
  window: ['30m', '1d', 'all', 'today'],
  at: ['now', 'latest'],
  province: ['安徽'],
  city: ['合肥'],
  category: ['drinks'],
  limit: [1, 10, 100],
  minCount: [1],
  movement: [true],
  explain: [true],
  prefix: ['t', 'tea z', 'green'],
  q: ['t', 'tea z', 'green', 'z'],
  keyword: FIT,
  format: ['json', 'csv', 'rss'],
  kind: ['top', 'trending', 'hot'],
};

function argumentsFor(parameters: { name: string; required?: boolean }[]) {
  const known = parameters.filter(({ name }) => name in VALUES);
  const some = fc.record(
    Object.fromEntries(known.map(({ name }) => [name, fc.constantFrom(...VALUES[name])])),
    {
      requiredKeys: known.filter(({ required }) => required).map(({ name }) => name),
    },
  );
  return fc.sample(some, { seed: 22, numRuns: known.length > 0 ? 25 : 1 });
}

function selectionOf(type: GraphQLOutputType): string {
  const named = getNamedType(type);
  if (!isObjectType(named)) return '';
  return `{ ${Object.values(named.getFields())
    .map(({ name, type }) => name + selectionOf(type))
    .join(' ')} }`;
}

function operationsOf({ name, args, type }: GraphQLField<unknown, unknown>) {
  return argumentsFor(args.map((arg) => ({ name: arg.name, required: String(arg.type).endsWith('!') }))).map(
    (values) => {
      const given = Object.entries(values).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
      return `{ ${name}${given.length > 0 ? `(${given.join(', ')})` : ''} ${selectionOf(type)} }`;
    },
  );
}

async function firstEvent(api: ApiClient, path: string) {
  const feed = await api.live(path).catch((error: Error) => error);
  if (feed instanceof Error) return feed.message;
  return JSON.stringify(await feed.until().finally(feed.close));
}

test('no route of the OpenAPI document gives a stranger a text that the gate refuses', async () => {
  const leaks: string[] = [];
  const [fitOn, wholeOn] = [new Set<string>(), new Set<string>()];
  for (const [route, { get }] of Object.entries<Json>(openapi.paths)) {
    for (const { board, ...values } of get ? argumentsFor(get.parameters ?? []) : []) {
      const query = new URLSearchParams(values as Record<string, string>);
      const path = `${route.replace('{board}', String(board))}?${query}`;
      const ask = async (api: ApiClient) =>
        route === '/live' ? firstEvent(api, path) : (await api.get(path)).text;
      if (MARK.test(await ask(moderator))) wholeOn.add(route);
      const text = await ask(anyone);
      if (MARK.test(text)) leaks.push(path);
      if (text.includes('tea pot')) fitOn.add(route);
    }
  }
  expect(leaks).toEqual([]);
  const raw = ['/top10', '/trending', '/suggest', '/boards/{board}/top', '/boards/{board}/counts', '/live'];
  expect([...wholeOn]).toEqual(expect.arrayContaining([...raw, '/admin/review', '/insights']));
  expect([...fitOn]).toEqual(expect.arrayContaining([...raw, '/hot', '/complete']));
});

test('nor does any query of the GraphQL schema', async () => {
  const leaks: string[] = [];
  const fitOn = new Set<string>();
  for (const field of Object.values(schema.getQueryType()!.getFields())) {
    for (const operation of operationsOf(field)) {
      const { text } = await anyone.graphql(operation);
      if (MARK.test(text)) leaks.push(operation);
      if (text.includes('tea pot')) fitOn.add(field.name);
    }
  }
  expect(leaks).toEqual([]);
  expect([...fitOn]).toEqual(
    expect.arrayContaining(['top10', 'top', 'trending', 'suggest', 'counts', 'hot', 'complete']),
  );
});

test.each(['series', 'places'])(
  'the %s of a refused keyword are those of one that nobody searched',
  async (question) => {
    const ask = async (api: ApiClient, keyword: string) => {
      const { status, json } = await api.get(`/boards/keywords/${question}?keyword=${keyword}`);
      return { status, ...json, keyword: json.keyword === keyword };
    };
    const unknown = await ask(anyone, 'nobody');
    expect(unknown).toEqual(await ask(moderator, 'nobody'));
    for (const keyword of Object.keys(REFUSED)) expect(await ask(anyone, keyword)).toEqual(unknown);
    expect(await ask(anyone, 'tea pot')).toMatchObject({ total: 8 });
  },
);

test('with the token, explain names the check that holds each text back', async () => {
  const verdictsOf = (items: Json[]) =>
    Object.fromEntries(items.flatMap(({ keyword, heldBy }) => (heldBy ? [[keyword, heldBy]] : [])));
  const { items } = (await moderator.get('/top10?explain=true')).json;
  expect([items.length, verdictsOf(items)]).toEqual([7, REFUSED]);
  expect(verdictsOf((await moderator.get('/hot?explain=true')).json.held)).toMatchObject({
    'tea zq scandal video': 'blocked',
    'tea zq sold out': 'no_results',
    'green tea zq waits': 'review',
  });
  expect(keywordsOf((await anyone.get('/top10?explain=true')).json)).toEqual(FIT);
});

test('nor does any subscription give a refused text', async () => {
  const fields = Object.values(schema.getSubscriptionType()!.getFields());
  const feeds = fields.map((field) =>
    operationsOf(field)
      .slice(0, 6)
      .map((operation) => anyone.subscribe(PROTOCOLS[0], `subscription ${operation}`)),
  );
  const textOf = (each: unknown) => JSON.stringify(each);
  await eventually(async () => {
    await searchAll();
    return feeds.every((ofField) => textOf(ofField).includes('green tea'));
  });
  expect(textOf(feeds)).not.toMatch(MARK);
  for (const feed of feeds.flat()) feed.close();
});

test('a keyword that no board could hold is refused before the checks read it', async () => {
  const { json } = await anyone.graphql('query ($k: String) { places(keyword: $k) { total } }', {
    k: 'a'.repeat(9000),
  });
  expect(json.errors[0].extensions.code).toBe('invalid_parameter');
});

test("a stranger's next answer follows each change of rules, in every format", async () => {
  for (let round = 0; round < 20; round++) {
    const isBlocked = round % 2 === 0;
    await moderator.send(isBlocked ? 'PUT' : 'DELETE', '/admin/blocked/tea pot');
    for (const [format, type] of [
      ['json', 'application/json'],
      ['csv', 'text/csv'],
      ['csv', 'text/csv'],
    ]) {
      const { text, headers } = await anyone.get(`/top10?format=${format}`);
      expect([text.includes('tea pot'), headers['content-type']]).toEqual([
        !isBlocked,
        `${type}; charset=utf-8`,
      ]);
    }
  }
});
