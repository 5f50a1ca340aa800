import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, findBreakingChanges } from 'graphql';
import { findUnnamedBreaks } from '../../support/api-breaks.js';
import { ApiClient, type Json } from '../../support/api-client.js';
import { findBreakingOpenApiChanges } from '../../support/openapi-changes.js';
import { startService } from '../../support/service.js';

const ROOT = join(__dirname, '../../..');
const RELEASED = 'test/fixtures/released/api';
const read = (...path: string[]) => readFileSync(join(ROOT, ...path), 'utf8');
const schema = read('schema.graphql');
const openapi = () => JSON.parse(read('openapi.json'));

test('schema.graphql and openapi.json are current (else run `npm run contracts`)', async () => {
  const service = await startService();
  try {
    const api = new ApiClient(service.url);
    expect((await api.get('/schema.graphql')).text).toBe(schema);
    expect((await api.get('/openapi.json')).json).toEqual(openapi());
  } finally {
    await service.stop();
  }
});

test('docs/upgrading.md names whatever the last release offered and this one does not', () => {
  const released = {
    schema: read(RELEASED, 'schema.graphql'),
    openapi: JSON.parse(read(RELEASED, 'openapi.json')),
  };
  expect(findUnnamedBreaks(released, { schema, openapi: openapi() }, read('docs/upgrading.md'))).toEqual([]);
});

const [FIELD, ROUTE] = ['RankingItem.rank was removed', 'GET /top10 is gone'];

test.each([
  ['names neither', '## From 2\n\n`GET /top10` is faster.', [FIELD, ROUTE]],
  ['names one', `## From 2\n\n| \`${ROUTE}\` | Ask /top |`, [FIELD]],
  ['names them for an older release', `## From 2\n\n## From 1\n\n\`${FIELD}\`, \`${ROUTE}\``, [FIELD, ROUTE]],
  ['names both', `## From 2\n\n\`${FIELD}\`, \`${ROUTE}\`\n\n## From 1`, []],
])('of two breaks, the right ones fail the check if the page %s', (_case, page, unnamed) => {
  const broken = { schema: schema.replace(/(type RankingItem [^}]*)rank:/, '$1place:'), openapi: openapi() };
  delete broken.openapi.paths['/top10'];
  expect(findUnnamedBreaks({ schema, openapi: openapi() }, broken, page)).toEqual(unnamed);
});

test('the check of the schema can fail', () => {
  const changes = findBreakingChanges(
    buildSchema(schema),
    buildSchema(schema.replace('rank: Int!', 'place: Int!')),
  );
  expect(changes).toMatchObject([{ type: 'FIELD_REMOVED' }]);
});

const limit = ({ paths }: Json) => paths['/top10'].get.parameters.find(({ name }: Json) => name === 'limit');

test.each<[string, (document: Json) => unknown]>([
  ['GET /top10 is gone', ({ paths }) => delete paths['/top10']],
  ['GET /top10 lost limit', (document) => (limit(document).name = 'size')],
  ['GET /top10 requires limit', (document) => (limit(document).required = true)],
  ['GET /top10 limit changed its maximum', (document) => (limit(document).schema.maximum = 100)],
  [
    'GET /top10 format changed its values',
    ({ paths }) => paths['/top10'].get.parameters.at(-1).schema.enum.pop(),
  ],
  ['GET /top10 requires the token', ({ paths }) => (paths['/top10'].get.security = [{ bearer: [] }])],
  [
    'GET /top10 200 lost text/csv',
    ({ paths }) => delete paths['/top10'].get.responses[200].content['text/csv'],
  ],
  [
    'GET /top10 200.items[] lost rank',
    ({ components }) => delete components.schemas.RankingItem.properties.rank,
  ],
  [
    'GET /top10 200.total changed from integer to string',
    ({ components }) => (components.schemas.Ranking.properties.total.type = 'string'),
  ],
  [
    'GET /top10 200.total changed whether it may be null',
    ({ components }) => (components.schemas.Ranking.properties.total.nullable = true),
  ],
  [
    'GET /top10 200 changed whether items is required',
    ({ components }) => components.schemas.Ranking.required.pop(),
  ],
  [
    'PUT /admin/rules body changed whether pins is required',
    ({ components }) => (components.schemas.RulesInput.required = ['pins']),
  ],
])('the check of the OpenAPI document finds: %s', (change, edit) => {
  const edited = openapi();
  edit(edited);
  expect(findBreakingOpenApiChanges(openapi(), edited)).toContain(change);
});

test('additions to the OpenAPI document break nothing', () => {
  const older = openapi();
  delete older.paths['/suggest'];
  delete older.components.schemas.RankingItem.properties.score;
  limit(older).schema.maximum = 100;
  expect(findBreakingOpenApiChanges(older, openapi())).toEqual([]);
});
