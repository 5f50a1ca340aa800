import { appendFileSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { tempDir } from '../../../test/support/cli.js';
import { FileLedger } from '../../../test/support/file-ledger.js';
import { fileSettings, numbered, searchLine, searchLines } from '../../../test/support/ledger-intake.js';
import { checkLayout } from '../../etl/detect/detection.js';
import { silentLogger } from '../../runtime/logging/logger.js';
import { CountedFiles } from './counted-files.js';
import { Doubt } from './doubt.js';
import { FileReader } from './file-reader.js';
import { LineProbe } from './line-probe.js';

const fixture = (path: string) => readFileSync(join(__dirname, '../../../test/fixtures', path));

function setUp(chunkBytes = 4096) {
  const folder = tempDir();
  const intake = new FileLedger();
  const warnings: string[] = [];
  const time = { now: Date.UTC(2020, 8, 10) };
  const path = (name: string) => join(folder, name);
  /** Reads a file as a new process would, after writing it if `content` is given. */
  async function read(
    name: string,
    content?: string | Buffer,
    { asNew = false, ...flags }: Record<string, unknown> = {},
  ) {
    if (content !== undefined) writeFileSync(path(name), content);
    const settings = fileSettings(flags);
    const clock = () => time.now;
    const handle = await open(path(name));
    const logger = { ...silentLogger, warn: (_: unknown, message: string) => void warnings.push(message) };
    const context = {
      settings,
      intake,
      counted: new CountedFiles(intake),
      asNew: Boolean(asNew),
      logger,
      clock,
      chunkBytes,
      ahead: 2,
      probe: new LineProbe(settings, clock),
    };
    const reader = new FileReader({ handle, path: path(name), label: name }, context);
    await reader.catchUp({ finished: true }).finally(() => handle.close());
  }
  return { intake, warnings, time, path, read };
}

const sorted = (...lists: string[][]) => lists.flat().sort();
const lines = (max: number) => fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max }));

test('a file that is read again, grown, renamed or gzipped counts each line once', async () => {
  const { intake, read } = setUp();
  const keywords = [...numbered('k', 500), 'twice', 'twice'];
  await read('a.log', searchLines(keywords.slice(0, 1)));
  await read('a.log');
  await read('a.log', searchLines(keywords.slice(0, 200)));
  await read('b.log', searchLines(keywords.slice(0, 300)));
  await read('a.log.1.gz', gzipSync(searchLines(keywords)));
  await read('a.log');
  expect(intake.keywords).toEqual(sorted(keywords));
});

test('files that begin alike and then differ each count in full as new ones, in any order and however often', async () => {
  const property = fc.asyncProperty(
    lines(2000),
    fc.array(lines(2000), { minLength: 2, maxLength: 6 }),
    async (shared, owns) => {
      const { intake, read } = setUp(30_000);
      const files = owns.map((own, file) => [
        ...numbered('shared', shared),
        ...numbered('x'.repeat(7 - file), own),
      ]);
      for (const [index, keywords] of files.entries())
        await read(`${index}.log`, searchLines(keywords), { asNew: true });
      for (const index of [...files.keys()].reverse()) await read(`${index}.log`);
      expect(intake.keywords).toEqual(sorted(...files));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([
  ['after its first line', 1, 3000],
  ['near its end', 3000, 20],
])('a short file is told from a longer one that is gone, when they part %s', async (_, shared, own) => {
  const { intake, read } = setUp();
  const longer = [...numbered('shared', shared), ...numbered('a long keyword ', own)];
  const shorter = [...numbered('shared', shared), 'b'];
  await read('search.log', searchLines(longer));
  await expect(read('search.log', searchLines(shorter))).rejects.toThrow(/many of the lines/);
  await read('search.log', undefined, { asNew: true });
  expect(intake.keywords).toEqual(sorted(longer, shorter));
});

test('a copy that ends at any byte is not counted again, whether or not the original is there', async () => {
  const keywords = numbered('k', 2000);
  const text = searchLines(keywords);
  const ends = fc.sample(fc.integer({ min: searchLine('k0').length, max: text.length }), {
    seed: 2,
    numRuns: 30,
  });
  const { intake, read, path } = setUp();
  await read('whole.log', text);
  for (const isThere of [true, false]) {
    if (!isThere) rmSync(path('whole.log'));
    for (const end of ends) {
      await read('whole.log.1', text.slice(0, end));
      await expect(read('other.log', text.slice(0, end))).rejects.toThrow(Doubt);
    }
  }
  expect(intake.keywords).toEqual(sorted(keywords));
});

test('a gzip that is still being written counts its whole lines, and the rest later', async () => {
  const { intake, read } = setUp();
  const keywords = numbered('k', 30_000);
  const packed = gzipSync(searchLines(keywords));
  await expect(read('a.gz', packed.subarray(0, packed.length >> 1))).rejects.toThrow(/a\.gz/);
  expect(intake.keywords.length).toBeGreaterThan(10_000);
  await read('a.gz', packed);
  expect(intake.keywords).toEqual(sorted(keywords));
});

test('tables with the same header have a source each', async () => {
  const { intake, read } = setUp();
  for (const day of [1, 2, 3]) await read(`${day}.csv`, `time,keyword\n2020-09-0${day} 10:00:00,k${day}\n`);
  expect(intake.keywords).toEqual(['k1', 'k2', 'k3']);
  expect(intake.commits.map(({ source }) => source)).toEqual(
    Array(3).fill(expect.stringMatching(/^file:\w+$/)),
  );
});

describe.each([
  ['LF', (text: string) => Buffer.from(text)],
  ['CR LF', (text: string) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', (text: string) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['UTF-16LE', (text: string) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['UTF-16BE', (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
])('a last line without its end (%s)', (_, encode) => {
  const whole = searchLines(['one', 'two', 'three', '上海']);
  const upTo = (end: string) => encode(whole.slice(0, whole.indexOf(end) + end.length));

  test.each([
    ['counts, and not again', 'three', 'three'],
    ['gives way to the whole line', 'thr', 'three'],
    ['is read again if it was cut off', 'two\n9f1c07be55d2a3e4,36.', 'three'],
  ])('%s', async (_name, end, counted) => {
    const { intake, read } = setUp();
    await read('a.log', upTo(end));
    const commits = intake.commits.length;
    await read('a.log');
    expect(intake.commits).toHaveLength(commits);
    await read('a.log', encode(whole));
    expect(intake.keywords).toEqual(sorted(['one', 'two', counted, '上海']));
    expect(intake.commits.at(-1)!.to.lines).toBe(4);
  });
});

test('the only line of a file counts once, before and after its line end comes', async () => {
  const { intake, read } = setUp();
  await read('a.log', searchLine('one').trimEnd());
  await read('a.log', searchLines(['one', 'two']));
  expect(intake.keywords).toEqual(['one', 'two']);
});

test('what a writer adds behind a hole, after copy-and-truncate, is a file of its own', async () => {
  const { intake, read, path } = setUp();
  await read('a.log', searchLines(['before']));
  truncateSync(path('a.log'));
  truncateSync(path('a.log'), 3_000_000);
  appendFileSync(path('a.log'), searchLines(['after']));
  await read('a.log');
  expect(intake.keywords).toEqual(['after', 'before']);
});

describe('a log without dates', () => {
  const sogou = (count: number) =>
    numbered('00:00:0', count)
      .map((time) => `${time}\t2982199073774412\t[q]\t8 3\twww.example.com/\n`)
      .join('');
  const dates = (intake: FileLedger) =>
    intake.commits.map(({ chunks: [{ layout, lines }] }) => [(layout as { date?: string }).date, lines]);

  test('keeps the date that it was given at first', async () => {
    const { intake, read, time } = setUp();
    await read('q.log', sogou(2));
    time.now += 3 * 86_400_000;
    await read('q.log-20200912', sogou(5));
    expect(dates(intake)).toEqual([
      ['2020-09-09', 2],
      ['2020-09-09', 3],
    ]);
  });

  test('counts once for each date in its names', async () => {
    const { intake, read } = setUp();
    for (const name of ['q-20200901.log', 'q-20200902.log', 'copy-20200901.log', 'q.log'])
      await read(name, sogou(2));
    expect(dates(intake)).toEqual([
      ['2020-09-01', 2],
      ['2020-09-02', 2],
    ]);
  });
});

test('a flag corrects a guess for the lines that are still to come', async () => {
  const { intake, read } = setUp();
  const gbk = (keywords: string[]) => Buffer.from(searchLines(keywords), 'latin1');
  await read('a.log', gbk(['ascii']));
  await read('a.log', gbk(['ascii', '\xc8\xc8\xcb\xd1']), { encoding: 'gbk' });
  await read('a.log', gbk(['ascii', '\xc8\xc8\xcb\xd1', '\xcb\xd1']));
  expect(intake.keywords).toEqual(['ascii', '搜', '热搜']);
});

test('equal page counts of two hours both count', async () => {
  const { intake, read } = setUp();
  const hour = 'en Main_Page 7 51309\nde Hauptseite 3 900\n';
  await read('pagecounts-20160801-000000', hour);
  await read('pagecounts-20160801-010000', hour);
  await read('pagecounts-20160801-010000.gz', gzipSync(hour));
  expect(intake.keywords).toHaveLength(4);
});

test('a file keeps its source when the store has lost that of the one it resembles', async () => {
  const { intake, read } = setUp();
  await read('a.log', searchLines(['same', 'a']));
  await read('b.log', searchLines(['same', 'b']));
  intake.commits.shift();
  await read('b.log');
  await read('a.log');
  expect(intake.keywords).toEqual(['a', 'b', 'same', 'same']);
  expect(intake.renumbered).toEqual([]);
});

test('a position of a newer format is refused', async () => {
  const { intake, read } = setUp();
  await read('a.log', searchLines(['one']));
  intake.commits[0].to.checkpoint = '{"version":2}';
  await expect(read('a.log')).rejects.toThrow(/format 2.*Upgrade/);
});

test('a log counts once, whichever containers it comes in', async () => {
  const { intake, read } = setUp(100_000);
  const keywords = Array.from({ length: 6000 }, (_, n) => `k${(n * n) % 97}`);
  await read('search.log', searchLines(keywords.slice(0, 1000)));
  for (const name of ['piped.zip', 'search.log.xz', 'search.log.zst', 'nested.tar.zst'])
    await read(name, fixture(`containers/${name}`));
  await read('hole.gz', gzipSync('\0'.repeat(9000) + searchLines(keywords)));
  expect(intake.keywords).toEqual(sorted(keywords));
});

test('each log of an archive has its own position, and one that is cut short has none', async () => {
  const { intake, read } = setUp();
  const tar = gunzipSync(fixture('containers/gnu.tar.gz'));
  await expect(read('logs.tar', tar.subarray(0, tar.lastIndexOf(',b\n')))).rejects.toThrow(
    'the tar data is cut short',
  );
  expect(intake.keywords).toEqual(['a', 'a']);
  await read('logs.tar', tar);
  await read('b.log', searchLines(['b', 'c']));
  expect(intake.keywords).toEqual(['a', 'a', 'b', 'c']);
});

test('GBK that comes long after the start of a log waits for --encoding, which holds after a restart', async () => {
  const { intake, read } = setUp(1 << 20);
  const ascii = numbered('k', 6000);
  const gbk = (...keywords: string[]) => Buffer.from(searchLines([...ascii, ...keywords]), 'latin1');
  const weather = '\xcc\xec\xc6\xf8\xd4\xa4\xb1\xa8\xb2\xe9\xd1\xaf\xcf\xb5\xcd\xb3';
  await read('a.log', gbk());
  const five: string[] = Array(5).fill(weather);
  await expect(read('a.log', gbk(...five))).rejects.toThrow(/from line 6001 on is not UTF-8.*--encoding gbk/);
  await read('a.log', gbk(...five), { encoding: 'gbk' });
  await read('a.log', gbk(...five, '\xd0\xbb\xd0\xbb'));
  expect(intake.keywords).toEqual(sorted(ascii, Array(5).fill('天气预报查询系统'), ['谢谢']));
});

test('GBK that comes a line at a time is refused too', async () => {
  const { read } = setUp();
  const log = (lines: number) =>
    Buffer.from(searchLines([...numbered('k', 100), ...Array(lines).fill('\xc8\xc8')]), 'latin1');
  for (const lines of [1, 2, 3, 4]) await read('a.log', log(lines));
  await expect(read('a.log', log(5))).rejects.toThrow('--encoding gbk');
});

describe('a file whose encoding release 0.2 detected', () => {
  const stored: Record<string, { source: string; checkpoint: string; lines: number }> = JSON.parse(
    String(fixture('file-positions/0.2.0/positions.json')),
  );

  test.each([
    ['gbk.log', Buffer.from(searchLine('\xc8\xc8\xcb\xd1'), 'latin1')],
    ['gbk-titled.csv', Buffer.from('\xc8\xc8\xcb\xd1,1\n', 'latin1')],
    ['utf-16.log', Buffer.from(searchLine('热搜'), 'utf16le')],
    ['ascii.log', Buffer.from(searchLine('热搜'))],
  ])('is not counted again, and goes on in that encoding: %s', async (name, more) => {
    const { intake, read } = setUp();
    const { source, ...to } = stored[name];
    const file = fixture(`file-positions/0.2.0/${name}`);
    intake.commits.push({ source, from: null, to, chunks: [] });
    await read(name, file);
    await read(name, file, { encoding: 'gbk' });
    expect(intake.commits).toHaveLength(1);

    await read(name, Buffer.concat([file, more]));
    const [{ data, layout }] = intake.commits[1].chunks;
    expect([intake.commits.length, intake.commits[1].source]).toEqual([2, source]);
    expect(new TextDecoder(layout.encoding).decode(data)).toMatch(/^[^\n]*热搜[^\n]*\n$/);
    expect(checkLayout(layout)).toBe(layout);
  });
});

describe('a file of which release 0.1 read the first lines', () => {
  const stored: Record<string, { source: string; checkpoint: string; lines: number }> = JSON.parse(
    String(fixture('file-positions/positions.json')),
  );

  test.each(Object.entries(stored))('goes on from there: %s', async (name, { source, ...to }) => {
    const { intake, read } = setUp(1 << 20);
    const file = fixture(`file-positions/${name}`);
    intake.commits.push({ source, from: null, to, chunks: [] });
    await read(name, file);
    await read(name);

    const { headerLines } = JSON.parse(to.checkpoint).layout;
    const unread = gunzipSync(file)
      .toString('latin1')
      .split('\n')
      .slice(headerLines + to.lines);
    const added = intake.commits.flatMap(({ chunks }) =>
      chunks.map(({ data }) => Buffer.from(data).toString('latin1')),
    );
    expect(new Set(intake.commits.map((commit) => commit.source))).toEqual(new Set([source]));
    expect(added.join('')).toBe(unread.join('\n'));
  });
});

test('a file that was begun goes on with its reading, though its count has come into doubt', async () => {
  const { intake, read } = setUp();
  const rows = Array.from(
    { length: 12 },
    (_, n) => `2020-09-01 13:${10 + ((n * 7) % 12)}:07,k${n},${90 - 7 * n}\n`,
  );
  const text = (length: number) => `time,query,wait\n${rows.slice(0, length).join('')}`;
  await expect(read('a.csv', text(12))).rejects.toThrow('--columns count=wait');
  await read('a.csv', text(4));
  await read('a.csv', text(12));
  expect(intake.keywords).toHaveLength(12);
  expect(intake.commits.at(-1).chunks[0].layout).toMatchObject({ columns: ['time', 'keyword', 'wait'] });
});
