import { createHmac } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import { archiveTable, duckdb } from '../support/duckdb.js';
import { usage } from '../support/log-lines.js';
import { startService } from '../support/service.js';

const LOGS = {
  'search.log': [
    '9f1c07be55d2a3e4,36.57.1.1,20240501235959999,裸海蝶',
    '9f1c07be55d2a3e5,36.57.1.1,20240502000000000,a,"b"',
    '9f1c07be55d2a3e6,10.0.0.1,20240502000001000,=1+1',
    '9f1c07be55d2a3e7,36.57.1.1,20240502000002000,',
    '9f1c07be55d2a3e8,,20240502000003000,裸海蝶',
  ],
  'weighted.csv': ['time,keyword,count', '2024-05-02 08:00:00,007,40'],
  'access.log': [
    '36.57.1.1 - - [02/May/2024:09:00:00 +0800] "GET /a?b=1 HTTP/1.1" 200 5000000000 "https://www.baidu.com/s?wd=%C8%C8%CB%D1" "curl/8"',
    '36.57.1.1 - - [02/May/2024:09:00:01 +0800] "GET /b HTTP/1.1" 404 - "-" "curl/8"',
  ],
  'usage.log': [usage('86a1&Xiaomi&MI 5|com.a&h1&1,2;com.b&h2&3;').trimEnd()],
  'pagecounts-20240502-000000': ['en Main_Page 7 51309', 'zh %E7%83%AD 3 10'],
};

async function hotsearch(...args: string[]) {
  const { status, stdout, stderr } = await runCli(args);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

it.each(['csv', 'parquet'])('archives mixed logs as %s, for DuckDB and for a rebuild', async (format) => {
  const folder = tempDir();
  const archive = join(folder, 'archive');
  const logs = Object.entries(LOGS).map(([name, lines]) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    return join(folder, name);
  });
  const archiving = ['--json', '--archive', archive, '--archive-format', format];
  await hotsearch('import', logs[0], '--data', tempDir(), ...archiving);
  // Another store reads the first log again, which the archive already has.
  await hotsearch('import', ...logs, '--data', tempDir(), ...archiving);

  const searches = `SELECT date::TEXT, sessionId, keyword, province FROM ${archiveTable(archive, format)}`;
  expect(await duckdb(`${searches} ORDER BY sessionId`)).toEqual([
    ['2024-05-01', '9f1c07be55d2a3e4', '裸海蝶', '安徽省'],
    ['2024-05-02', '9f1c07be55d2a3e5', 'a,"b"', '安徽省'],
    ['2024-05-02', '9f1c07be55d2a3e6', '=1+1', '内网'],
    ['2024-05-02', '9f1c07be55d2a3e8', '裸海蝶', '未知'],
  ]);
  const requests = archiveTable(join(archive, '_tables/access'), format);
  expect(await duckdb(`SELECT count(*), sum(bytes::BIGINT) FROM ${requests}`)).toEqual([['2', '5000000000']]);

  const store = ['--data', tempDir(), '--json'];
  expect(await hotsearch('import', archive, ...store)).toEqual({ accepted: 10, rejected: 0 });
  const top = async (...query: string[]) => {
    const { items } = await hotsearch('top', ...query, ...store);
    return items.map(({ keyword, count }: { keyword: string; count: number }) => `${keyword} ${count}`);
  };
  expect(await top()).toEqual(['007 40', '裸海蝶 2', '=1+1 1', 'a,"b" 1', '热搜 1']);
  expect(await top('--date', '2024-05-02', '--province', '安徽')).toEqual(['a,"b" 1', '热搜 1']);
  expect((await top('--board', 'traffic'))[0]).toBe('/a 5000000000');
  expect(await top('--board', 'wiki-pages')).toEqual(['en:Main_Page 7', 'zh:热 3']);
  expect(await top('--board', 'apps')).toEqual(['com.a 2', 'com.b 1']);
});

function logOf(lines: string[], name = 'search.log') {
  const path = join(tempDir(), name);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

it('archives all of two files that share a first line, each in a store of its own', async () => {
  const archive = join(tempDir(), 'archive');
  const [first, ...others] = LOGS['search.log'];
  for (const second of others.slice(0, 2))
    await hotsearch('import', logOf([first, second]), '--data', tempDir(), '--archive', archive, '--json');
  const keywords = await duckdb(`SELECT keyword FROM ${archiveTable(archive, 'csv')} ORDER BY keyword`);
  expect(keywords.flat()).toEqual(['=1+1', 'a,"b"', '裸海蝶', '裸海蝶']);
});

it('refuses an archive flag without --archive, and warns of a variable, which other commands share', async () => {
  const args = ['import', logOf(LOGS['search.log']), '--data', tempDir()];
  const message = expect.stringContaining('--archive-format has no effect without --archive');
  expect(await runCli([...args, '--archive-format', 'csv'])).toMatchObject({ status: 2, stderr: message });
  expect(await runCli(args, { env: { HOTSEARCH_ARCHIVE_FORMAT: 'parquet' } })).toMatchObject({
    status: 0,
    stderr: message,
  });
});

it('archives networks and hashed sessions with --archive-privacy-key, and keeps the places', async () => {
  const archive = join(tempDir(), 'archive');
  const key = 'a secret of some length';
  const records = [
    ['s,"1"', '36.57.1.77'],
    ['s,"1"', '2001:db8:0:1234::9'],
    ['二', '2002:2439:14d::1'],
    ['', 'desk-7.example.com'],
  ];
  const searches = records.map(([sessionId, ip], index) =>
    JSON.stringify({ sessionId, ip, keyword: `k${index},"` }),
  );
  const logs = [logOf(searches), logOf(LOGS['access.log']), logOf(LOGS['usage.log'])];
  await hotsearch(
    'import',
    ...logs,
    '--data',
    tempDir(),
    '--json',
    '--archive',
    archive,
    '--archive-privacy-key',
    key,
  );

  const hash = (text: string) => createHmac('sha256', key).update(text).digest('hex').slice(0, 32);
  const rows = (columns: string, table = '') =>
    duckdb(`SELECT ${columns} FROM ${archiveTable(join(archive, table), 'csv')} ORDER BY 1`);
  expect(await rows(`keyword, coalesce(sessionId, ''), coalesce(ip, ''), province = '安徽省'`)).toEqual([
    ['k0,"', hash('s,"1"'), '36.57.1.0', true],
    ['k1,"', hash('s,"1"'), '2001:db8::', false],
    ['k2,"', hash('二'), '36.57.1.0', true],
    ['k3,"', '', '', false],
  ]);
  expect(await rows('DISTINCT ip', '_tables/access')).toEqual([['36.57.1.0']]);
  expect(await rows('deviceId', '_tables/app_usage')).toEqual([[hash('86a1')]]);
});

it.each(['all', 'ingest'])('archives what waits when a service in the role %s is stopped', async (role) => {
  const archive = tempDir();
  const archiving = ['--archive', archive, '--archive-format', 'parquet', '--archive-interval', '1h'];
  const service = await startService(['--role', role, ...archiving]);
  // So many that they are encoded on a thread, which must outlive the archiver as the store must.
  const lines = Array.from({ length: 5000 }, (_, i) => `s${i},36.57.1.1,20240502000000000,裸海蝶\n`);
  await service.fetch('/events', { method: 'POST', body: lines.join('') });

  expect(await service.stop('SIGTERM')).toBe(0);
  expect(await duckdb(`SELECT count(*) FROM ${archiveTable(archive, 'parquet')}`)).toEqual([['5000']]);
});
