import { ApiClient, keywordsOf } from '../../support/api-client.js';
import { eventually } from '../../support/eventually.js';
import { type Service, startService } from '../../support/service.js';
import { visit } from '../../support/visitors.js';

const SEARCHES = { 'online casino': 40, '[object object]': 30, 'www.example.com': 20, 'slot car': 10 };
let service: Service;

async function start(...flags: string[]) {
  service = await startService(flags);
  await visit(new ApiClient(service.url), SEARCHES);
}
const shown = async (path: string) => keywordsOf(await service.get(path, {}));

afterEach(() => service.stop());

test('unfit searches wait for a moderator, whose approval shows them', async () => {
  await start();
  expect(await shown('/hot')).toEqual(['slot car']);
  expect(await shown('/top10')).toEqual(['slot car']);
  expect(await shown('/complete?q=online')).toEqual([]);
  expect(keywordsOf(await service.get('/admin/review'))).toEqual(Object.keys(SEARCHES).slice(0, 3));

  await new ApiClient(service.url).send('PUT', '/admin/approved/online%20casino');
  await eventually(async () => (await shown('/hot')).length > 1);
  expect(await shown('/hot')).toEqual(['online casino', 'slot car']);
});

test("--content-filter off shows all but a program's debris", async () => {
  await start('--content-filter', 'off');
  expect(await shown('/hot')).toEqual(['online casino', 'www.example.com', 'slot car']);
});
