import { once } from 'node:events';
import { createServer, type IncomingMessage, request, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { HotsearchClient, HotsearchError, type Ranking } from '../../src/client/index.js';
import { tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { type Service, startService } from '../support/service.js';

const TOKEN = 'client-令牌';
const [HEFEI, BEIJING] = ['36.35.8.1', '1.14.136.1'];

const counts = ({ items }: Pick<Ranking, 'items'>) => items.map(({ keyword, count }) => [keyword, count]);

let args: string[];
let service: Service;
let client: HotsearchClient;
const proxies: Server[] = [];

beforeAll(async () => {
  args = ['--token', TOKEN, '--data', tempDir()];
  service = await startService(args);
  client = new HotsearchClient({ url: service.url, token: TOKEN });
  await client.record([
    { keyword: '裸海蝶', ip: HEFEI },
    { keyword: '裸海蝶', ip: BEIJING },
    { keyword: 'a&b = "c"\u2028d', ip: HEFEI, datetime: new Date(Date.now() - 7_200_000) },
  ]);
});
afterAll(async () => {
  for (const proxy of proxies) proxy.close().closeAllConnections();
  await service.stop();
});

/** A proxy in front of the service, under the path /hot-search. `handle` may call `forward`, or answer itself. */
async function startProxy(
  handle: (response: ServerResponse, forward: () => Promise<IncomingMessage>, calls: number) => unknown,
) {
  let calls = 0;
  const proxy = createServer((incoming, response) => {
    const forward = async () => {
      const url = service.url + incoming.url!.slice('/hot-search'.length);
      const outgoing = incoming.pipe(request(url, { method: incoming.method, headers: incoming.headers }));
      return (await once(outgoing, 'response'))[0];
    };
    handle(response, forward, ++calls);
  });
  proxies.push(proxy);
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(proxy.address() as AddressInfo).port}/hot-search`, calls: () => calls };
}

it('asks each question, leaving out empty parameters', async () => {
  expect(counts(await client.top({ window: '30m', province: '安徽', city: '' }))).toEqual([['裸海蝶', 1]]);
  expect(counts(await client.top({ to: new Date(Date.now() - 3_600_000), from: '2020-01-01' }))).toEqual([
    ['a&b = "c" d', 1],
  ]);
  expect(counts(await client.suggest({ prefix: 'a&b' }))).toEqual([['a&b = "c" d', 1]]);
  expect(await client.trending({ minCount: 1000 })).toMatchObject({ window: '30m', items: [] });
  expect(await client.series({ keyword: '裸海蝶', window: '1h' })).toMatchObject({ total: 2 });
  expect((await client.places()).items[0]).toEqual({ province: '安徽省', city: null, count: 2 });
  expect((await client.counts()).items).toContainEqual({ keyword: '裸海蝶', count: 2 });
  expect((await client.boards()).boards).toContainEqual(
    expect.objectContaining({ name: 'keywords', total: 3 }),
  );
  expect(await client.info()).toMatchObject({ authorized: true, accepted: 3 });
  expect(
    await client.request('PUT', '/admin/rules', { body: { blocked: { keywords: ['x'] } } }),
  ).toMatchObject({
    blocked: { keywords: ['x'] },
  });
});

it('asks for the hot board, completions and insights, and reviews stories', async () => {
  const reviewed = await startService(['--review', '--min-visitors', '1'], { token: TOKEN });
  try {
    const own = new HotsearchClient({ url: reviewed.url, token: TOKEN });
    const keywords = ({ items }: { items: { keyword: string }[] }) => items.map(({ keyword }) => keyword);
    await own.record([
      { keyword: 'ac/dc?', sessionId: 'a', results: 3 },
      { keyword: 'ac/dc?', sessionId: 'b', results: 3 },
      { keyword: 'rumour', sessionId: 'c', results: 0 },
      { keyword: 'ac/dc?', sessionId: 'a', type: 'click', position: 2 },
    ]);
    expect(await own.insights()).toMatchObject({ count: 3, noResults: 1, clicks: 1, averagePosition: 2 });
    expect(keywords(await own.review())).toEqual(['ac/dc?', 'rumour']);
    await own.approve('ac/dc?');
    await own.block('rumour');
    await eventually(async () => {
      expect(keywords(await own.review())).toEqual([]);
      expect(keywords(await own.hot())).toEqual(['ac/dc?']);
      expect(keywords(await own.complete({ q: 'ac' }))).toEqual(['ac/dc?']);
    });
    for await (const board of own.live({ kind: 'hot' })) {
      expect(board.items).toMatchObject([{ keyword: 'ac/dc?', visitors: 2 }]);
      break;
    }
  } finally {
    await reviewed.stop();
  }
});

it('says which records were rejected, and takes an empty list', async () => {
  expect(await client.record([{ keyword: 'kept' }, { keyword: ' ' }])).toMatchObject({
    accepted: 1,
    errors: [{ line: 2, code: 'empty_keyword' }],
  });
  expect(await client.record([])).toMatchObject({ accepted: 0, rejected: 0 });
});

it("throws the problem's code, and does not repeat a refused call", async () => {
  const proxy = await startProxy(async (response, forward) => {
    const answer = await forward();
    answer.pipe(response.writeHead(answer.statusCode!));
  });
  const stranger = new HotsearchClient({ url: proxy.url });
  const refused = stranger.record({ keyword: 'no' });
  await expect(refused).rejects.toThrow(HotsearchError);
  await expect(refused).rejects.toMatchObject({ code: 'unauthorized', status: 401 });
  await expect(stranger.top({ province: '广冬' })).rejects.toMatchObject({
    code: 'unknown_place',
    message: expect.stringContaining('广东'),
  });
  await expect(stranger.live({ window: 'soon' }).next()).rejects.toMatchObject({ code: 'invalid_parameter' });
  expect(proxy.calls()).toBe(3);
  expect(() => new HotsearchClient({ url: 'localhost:3000' })).toThrow('must begin with http://');
});

it('counts a write once, though its first answers are lost', async () => {
  const proxy = await startProxy(async (response, forward, calls) => {
    const answer = await forward();
    if (calls > 2) return answer.pipe(response);
    answer.resume();
    return calls === 1 ? response.destroy() : response.writeHead(502).end('<h1>Bad Gateway</h1>');
  });
  const receipt = await new HotsearchClient({ url: proxy.url, token: TOKEN }).record({ keyword: 'once' });
  expect([proxy.calls(), receipt.repeated]).toEqual([3, true]);
  expect(counts(await client.suggest({ prefix: 'once' }))).toEqual([['once', 1]]);
});

it('gives up on a silent service after its retries, or when the caller aborts', async () => {
  const { url } = await startProxy(() => undefined);
  await expect(new HotsearchClient({ url, timeoutMs: 50, retries: 1 }).top()).rejects.toMatchObject({
    code: 'unreachable',
    message: expect.stringContaining('50 ms'),
  });
  await expect(
    new HotsearchClient({ url }).top({}, { signal: AbortSignal.timeout(50) }),
  ).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

it('follows a ranking through a restart, and hangs up when the loop is left', async () => {
  const failures: string[] = [];
  const feed = client.live({ province: '北京' }, { onError: ({ code }) => failures.push(code) });
  for await (const { total } of feed) {
    if (total === 3) break;
    if (total === 2 && !failures.length) {
      await service.stop('SIGKILL');
      service = await startService([...args, '--port', new URL(service.url).port]);
    }
    await client.record({ keyword: '裸海蝶', ip: BEIJING }, { idempotencyKey: `after-${total}` });
  }
  expect(failures[0]).toBe('unreachable');
  await eventually(async () =>
    expect(await (await fetch(`${service.url}/metrics`)).text()).toContain('hotsearch_subscribers 0'),
  );
});

it('ends a feed quietly when its signal aborts', async () => {
  const stop = new AbortController();
  const feed = client.live({}, { signal: stop.signal });
  expect((await feed.next()).done).toBe(false);
  const next = feed.next();
  stop.abort();
  expect((await next).done).toBe(true);
});
