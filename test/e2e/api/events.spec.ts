import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { ApiClient, expectProblem } from '../../support/api-client.js';
import { type Service, startService } from '../../support/service.js';

let service: Service;
let api: ApiClient;

beforeAll(async () => {
  service = await startService(['--max-body', '64KiB']);
  api = new ApiClient(service.url);
});

afterAll(() => service.stop());

const line = (keyword: string) => `9f1c07be55d2a3e4,36.57.1.1,20200901123059123,${keyword}\n`;
const post = (body: unknown, headers = {}, query = '') =>
  api.with(headers).send('POST', `/events${query}`, body);
const countOf = async (keyword: string) =>
  (await api.get(`/boards/keywords/places?keyword=${keyword}`)).json.total;

test.each([
  'application/x-www-form-urlencoded',
  'text/plain',
  'application/json',
  'application/x-ndjson',
  undefined,
])('lines and JSON are read under the content type %s', async (type) => {
  const headers = type ? { 'content-type': type } : {};
  const bodies = [
    line('a+b%20') + line('b'),
    '[{"keyword":"a"},{"keyword":"b"}]',
    '{"keyword":"a"}\n{"keyword":"b"}',
  ];
  for (const body of bodies)
    expect((await post(body, headers)).json).toMatchObject({ accepted: 2, rejected: 0 });
});

test('one bad line does not fail the rest, and is kept with its reason', async () => {
  const { status, json } = await post(line('first') + line('') + line('last'));
  expect(status).toBe(200);
  expect(json).toMatchObject({ accepted: 2, rejected: 1 });
  expect(json.errors).toEqual([{ line: 2, code: 'empty_keyword', message: expect.any(String) }]);
  expect((await api.get('/admin/rejects?limit=1')).json.items).toMatchObject([
    { code: 'empty_keyword', text: line('').trim().replace('36.57.1.1', '36.57.1.x') },
  ]);
});

const CODINGS: [string | undefined, (data: Buffer) => Buffer][] = [
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['deflate', deflateRawSync],
  ['br', brotliCompressSync],
  [undefined, gzipSync],
];

test.each(CODINGS)(
  'Content-Encoding %s is undone, and the limit applies afterwards',
  async (coding, compress) => {
    const headers = coding ? { 'content-encoding': coding } : {};
    expect((await post(compress(Buffer.from(line('packed'))), headers)).json.accepted).toBe(1);
    const refused = await post(compress(Buffer.from(line('bomb').repeat(2000))), headers);
    expect(expectProblem(refused, 413, 'body_too_large')).toMatch(/65536 bytes \(--max-body\)/);
    expect(await countOf('bomb')).toBe(0);
    expectProblem(
      await post(compress(Buffer.from(line('cut'))).subarray(0, 20), headers),
      400,
      'unreadable_input',
    );
  },
);

test('a body may be in any container that holds one log', async () => {
  const fixture = (name: string) => readFileSync(join(__dirname, '../../fixtures/containers', name));
  expect((await post(fixture('openpyxl.xlsx'))).json).toMatchObject({ accepted: 3, rejected: 0 });
  expect((await post({ data: [{ keyword: 'wrapped' }, { keyword: 'wrapped' }] })).json.accepted).toBe(2);
  const { notices } = (await post(fixture('search-console.zip'))).json;
  expect([await countOf('kettle'), notices[0]]).toEqual([3, expect.stringContaining('Passed over')]);

  expectProblem(await post(fixture('search.log.zst'), { 'content-encoding': 'zstd' }), 413, 'body_too_large');
  expect(expectProblem(await post(fixture('gnu.tar.gz')), 400, 'unreadable_input')).toContain('several logs');
  const cut = fixture('pax.tar.xz').subarray(0, 100);
  expect(expectProblem(await post(cut), 400, 'unreadable_input')).toContain('the xz data is cut short');
});

test('a body over the limit is refused, with or without a declared length', async () => {
  expectProblem(await post('x'.repeat(65_537)), 413, 'body_too_large');
  expectProblem(await post('x'.repeat(5_000_000), { 'transfer-encoding': 'chunked' }), 413, 'body_too_large');
});

test.each([
  ['GBK', Buffer.from(line('\xc8\xc8\xcb\xd1').repeat(2) + line('tea'), 'latin1')],
  ['GBK only in its header', Buffer.from('keyword,\xb4\xce\xca\xfd\ntea,5\n', 'latin1')],
  ['UTF-16 without a mark', Buffer.from(line('tea').repeat(2), 'utf16le')],
])('a body in %s is refused whole, unless the request says so', async (_, body) => {
  const response = await post(body);
  expectProblem(response, 400, 'unreadable_input');
  expect(response.json.detail).toMatch(/is not UTF-8 text.*\?encoding=gbk/);
});

test('the encoding comes from the charset or the query', async () => {
  // 谢谢 in GBK is also valid UTF-8.
  const gbk = Buffer.concat([Buffer.from(line('').trim()), Buffer.from('d0bbd0bb', 'hex')]);
  await post(gbk, { 'content-type': 'text/plain; charset=GBK' });
  await post(gbk, { 'content-type': 'text/plain; charset=utf-8' }, '?encoding=gbk');
  expect(await countOf('谢谢')).toBe(2);
});

test('format and name say how to read the body', async () => {
  await post('en Main_Page 7 51309\n', {}, '?format=pagecounts&name=pagecounts-20160801-000000.gz');
  const { json } = await api.get('/boards/wiki-pages/top?date=2016-08-01');
  expect(json.items).toEqual([{ rank: 1, keyword: 'en:Main_Page', count: 7 }]);
});

test('a request repeated with its Idempotency-Key counts once', async () => {
  const key = { 'idempotency-key': 'order-1' };
  expect((await post(line('once'), key)).json).toMatchObject({ accepted: 1, repeated: false });
  expect((await post(line('once'), key)).json).toMatchObject({ repeated: true });
  expectProblem(await post(line('twice'), key), 422, 'idempotency_key_reused');
  expect([await countOf('once'), await countOf('twice')]).toEqual([1, 0]);
});

test('a wrong call is refused with its cause', async () => {
  expect(expectProblem(await post(line('a'), {}, '?fromat=search'), 400, 'invalid_parameter')).toContain(
    'format',
  );
  expect((await post(line('a'), {}, '?format=serch')).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining('search'),
  });
  expect((await post(line('a'), {}, '?encoding=morse')).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining('morse'),
  });
  expectProblem(await post(line('a'), { 'content-encoding': 'lzma' }), 415, 'unsupported_media_type');
  expectProblem(await post(line('a'), { 'content-type': 'no type' }), 415, 'unsupported_media_type');
});
