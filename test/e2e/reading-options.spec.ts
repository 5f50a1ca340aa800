import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { SAMPLES, writeSamples } from '../support/format-samples.js';
import { countsOf, expectCounts } from '../support/kafka.js';
import { type Service, startService } from '../support/service.js';
import { WITH_TOKEN } from '../support/token.js';

const FORM = 'application/x-www-form-urlencoded';
const services: Service[] = [];
afterEach(() => Promise.all(services.splice(0).map((service) => service.stop())));

function configFile(config: object) {
  const path = join(tempDir(), 'hotsearch.yaml');
  writeFileSync(path, JSON.stringify({ timezone: 'Asia/Shanghai', ...config }));
  return path;
}

async function serve(config: object = {}) {
  services.push(await startService(['--config', configFile(config)]));
  const service = services.at(-1)!;
  const post = async (body: string | Buffer, query = '', type = FORM) => {
    const headers = { ...WITH_TOKEN, 'content-type': type };
    const response = await fetch(`${service.url}/events${query}`, { method: 'POST', headers, body });
    return { ...((await response.json()) as Record<string, unknown>), status: response.status };
  };
  return { service, post };
}

describe('the documented event', () => {
  const event = { keyword: '裸海蝶', sessionId: 's', ip: '36.57.1.1', datetime: '2020-09-01T12:30:59+08:00' };

  it.each<[object, string | Buffer]>([
    [{ columns: 'keyword=q,time=when,session=who' }, '{"q": "own", "keyword": "bid", "when": "2020-09-02"}'],
    [{ columns: 'time,keyword' }, '2020-09-02 10:00,own'],
    [{ columns: 'keyword,ip,time,-,-' }, 'own,36.57.1.1,2020-09-02 10:00,shoes,7'],
    [{ columns: 'time=-,ip=-' }, 'q,time\nown,never\n'],
    [{ format: 'excite' }, '2A9EABFB35F5B954\t970916105432\town'],
    [{ encoding: 'utf-16le' }, Buffer.from('s,,20200902100000,own\n', 'utf16le')],
    [
      { envelope: 'docker' },
      JSON.stringify({ log: 's,,20200902100000,own\n', stream: 'stdout', time: '2020-09-02T00:00:00Z' }),
    ],
    [
      { 'log-format': '$remote_addr|$time_iso8601|$request', 'site-search': 'q' },
      '36.57.1.1|2020-09-02T10:00:00+08:00|GET /s?q=own HTTP/1.1',
    ],
  ])('reads under %j, as do the logs that this describes', async (config, log) => {
    const { service, post } = await serve(config);
    const bodies = [
      JSON.stringify({ ...event, results: 0 }),
      JSON.stringify([event, { ...event, type: 'click', position: 2 }], null, 2),
      JSON.stringify({ ...event, type: 'result_count', results: 0 }),
      's,36.57.1.1,20200901123059123,裸海蝶',
    ];
    for (const body of [...bodies, log]) expect(await post(body)).toMatchObject({ status: 200, rejected: 0 });
    expect(await countsOf(service)).toEqual({ 裸海蝶: 3, own: 1 });
    expect(await service.get('/insights?date=2020-09-01&province=安徽')).toMatchObject({
      count: 3,
      noResults: 2,
      clicks: 1,
    });
  });

  it('reads JSON in UTF-8, and lines in the encoding of the service', async () => {
    const { service, post } = await serve({ encoding: 'gbk' });
    const line = 's,36.57.1.1,20200901123059123,';
    // 谢谢 in GBK is also valid UTF-8.
    for (const hex of ['d0bbd0bb', 'c8c8cbd1'])
      await post(Buffer.concat([Buffer.from(line), Buffer.from(hex, 'hex')]));
    await post('{"keyword": "热搜"}');
    await post(`${line}café`, '?encoding=utf-8');
    expect(await countsOf(service)).toEqual({ 热搜: 2, 谢谢: 1, café: 1 });
  });
});

it('a request has reading options of its own', async () => {
  const { service, post } = await serve({ format: 'nginx' });
  const rows = '01/02/2020 23:00,tent,web\n01/02/2020 23:00,boots,app\n';
  const options = '?columns=time,keyword,via&date-order=dmy&log-timezone=UTC';
  const [some, all] = await Promise.all([post(rows, `${options}&where=via=web`), post(rows, options)]);
  expect([some, all]).toMatchObject([{ accepted: 1, filtered: 1 }, { accepted: 2 }]);
  expect((await service.get('/top10?date=2020-02-02')).total).toBe(3);
  for (const query of ['?date-order=ymd', '?where=via~(', '?envelope=paper', '?max-line-bytes=1GiB'])
    expect(await post(rows, query)).toMatchObject({ status: 400 });
  expect(await post('{"type": "purchase", "keyword": "tent"}')).toMatchObject({ accepted: 0, filtered: 1 });
});

it('a watched path has reading options of its own, which beat those of a folder that holds it too', async () => {
  const folder = tempDir();
  writeFileSync(join(folder, 'search.log'), 's,10.0.0.1,20200901123059123,plain\n');
  writeFileSync(join(folder, 'rows.csv'), 'own,10.0.0.1\nown,36.57.1.1\n');
  const own = { name: join(folder, '*.csv'), columns: 'keyword,ip', exclude: 'private' };
  const { service } = await serve({ watch: [folder, own] });
  await expectCounts(service, { plain: 1, own: 1 });
  writeFileSync(join(folder, 'more.csv'), 'later,36.57.1.1\n');
  appendFileSync(join(folder, 'search.log'), 's,10.0.0.1,20200901123059123,plain\n');
  await expectCounts(service, { plain: 2, own: 1, later: 1 });
});

it.each([
  [
    { watch: [{ name: 'logs', colums: 'a' }] },
    /in logs, "colums" is no reading option\. Did you mean .*columns/,
  ],
  [{ watch: [{ format: 'json' }] }, /expected a "name"/],
  [{ topic: [{ name: 'a', timezone: 'UTC' }] }, /holds for the whole store\. Use log-timezone/],
  [{ topic: [{ name: 'a', format: 'jsno' }] }, /in a, "format": expected one of/],
  [{ topic: ['a:json', { name: 'a' }] }, /each topic once/],
])('refuses %j at once', async (config, message) => {
  const { status, stderr } = await runCli([
    'serve',
    '--port',
    '0',
    '--data',
    tempDir(),
    '--config',
    configFile(config),
  ]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describe('a file that curl -d has taken the line ends from', () => {
  const thrice = (line: string) => [1, 2, 3].map((digit) => line.replaceAll('#', String(digit)));
  const FILES = [
    thrice('9f1c07be55d2a3e#,36.57.1.#,2020090112305#123,iphone 1#'),
    thrice('s#,,2020-09-01 12:30:0#,裸海蝶').slice(1),
    thrice('s#\t36.57.1.#\t2020090112305#\ttent'),
    ['keyword,count', 'tent,5', 'boots,3'],
    ['keyword', 'tent', 'boots'],
    ['id,query', ...thrice('#,tent')],
    ['time\tkeyword', ...thrice('2020-09-01 12:30:0#\ttent')],
    ['sessionId,ip,datetime,keyword', ...thrice('s#,36.57.1.#,2020090112305#,tent')],
    ['"query","ip","time"', ...thrice('"tent","36.57.1.#","2020-09-01 12:30:0#"')],
    thrice('36.57.1.# - - [01/Sep/2020:12:30:5# +0800] "GET /# HTTP/1.1" 200 512'),
    thrice('Sep  1 12:30:5# web1 app: s#,36.57.1.#,2020090112305#,tent'),
    thrice('time=2020-09-01T12:30:5#Z q=tent results=#'),
    thrice('q="green tea #"'),
    thrice('q=tent results=#'),
    Array<string>(3000).fill('9f1c07be55d2a3e4,36.57.1.1,20200901123059123,tent'),
  ];

  it('is refused, and nothing is counted', async () => {
    const { service, post } = await serve();
    for (const lines of FILES) {
      const { status, detail } = (await post(lines.join(''))) as { status: number; detail?: string };
      expect([lines[0], status, detail]).toEqual([lines[0], 400, expect.stringContaining('--data-binary')]);
    }
    expect(await post(FILES[0].join(''), '', 'text/plain')).toMatchObject({ status: 400 });
    expect(await post(thrice('2020-09-01 12:30:0#,tent').join(''), '?columns=time,keyword')).toMatchObject({
      status: 400,
    });
    expect((await service.get('/admin/status')).counters).toEqual({ accepted: 0, filtered: 0, rejected: 0 });
  });

  it.each([
    ['?columns=keyword', 'tent', 'boots'],
    ['?columns=session,keyword', 'abc,tent', 'abd,boots'],
    ['?columns=keyword,count', 'tent,5', 'boots,3'],
    ['?columns=session,ip,time,keyword', 'abc,,,tent', 'abd,,,boots'],
  ])('is refused with %s, where no time or address shows the joint', async (query, first, second) => {
    const { post } = await serve();
    expect(await post(first + second, query)).toMatchObject({
      status: 400,
      detail: expect.stringContaining('--data-binary'),
    });
    expect(await post(`${first}\n`, query)).toMatchObject({ status: 200 });
    expect(await post(first, query, 'text/plain')).toMatchObject({ status: 200 });
  });

  it('is refused or counted whole, in every format', async () => {
    const { post } = await serve();
    const folder = tempDir();
    writeSamples(folder);
    for (const { name } of SAMPLES) {
      const file = readFileSync(join(folder, name));
      const { accepted } = await post(file);
      const joined = await post(Buffer.from(file.filter((byte) => byte !== 10 && byte !== 13 && byte !== 0)));
      expect({ name, ...joined }).toMatchObject(
        joined.status === 200 ? { name, accepted } : { detail: expect.stringContaining('--data-binary') },
      );
    }
    expect(await post(thrice('{"keyword": "#"}').join(''))).toMatchObject({ accepted: 3, rejected: 0 });
  });

  it('is told from one record', async () => {
    const { post } = await serve();
    const records = [
      ...['tent', 'a,b,c,d,e', 'train,北京,2020-09-01,cheap', 'ping 10.0.0.1, 10.0.0.2'].map(
        (keyword) => `user,36.57.1.1,20200901123059123,${keyword}`,
      ),
      'q=tent freq=3 url=/search?page=2&q=tent note="q=boots"',
      '36.57.1.1 - - [01/Sep/2020:12:30:59 +0800] "GET /?at=2020-09-01T10:00:00 HTTP/1.1" 200 5 "-" "curl" "10.0.0.1"',
    ];
    for (const record of records)
      expect({ record, ...(await post(record)) }).toMatchObject({ record, accepted: 1 });
    expect(await post('s,36.57.1.1,yesterday,tent')).toMatchObject({
      status: 200,
      errors: [{ code: 'bad_time' }],
    });
  });
});

it('reports live records that are written in another zone, from a file and from a request', async () => {
  const folder = tempDir();
  const { service, post } = await serve({ watch: folder });
  const inZone = (hours: number) =>
    `s,,${new Date(Date.now() + hours * 3_600_000).toISOString().slice(0, 23)},tent\n`;
  await eventually(async () => {
    appendFileSync(join(folder, 'search.log'), inZone(1));
    await post(inZone(9));
    expect(service.output()).toMatch(/search\.log are 7 hours behind the clock.*--log-timezone/);
    expect(service.output()).toMatch(/POST \/events are 1 hour ahead of the clock.*--log-timezone/);
  });
});
