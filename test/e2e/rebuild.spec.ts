import { appendFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { runCli, tempDir } from '../support/cli.js';
import { archiveTable, duckdb } from '../support/duckdb.js';
import { startService } from '../support/service.js';

const KEY = 'a key of sixteen letters';
const BOARDS = {
  site: { field: 'keyword', per: 'site' },
  elsewhere: { field: 'keyword', where: 'site!=shop' },
  empty: { field: 'keyword', where: 'results=0' },
};
const START = (Math.floor(Date.now() / 3_600_000) - 2) * 3_600_000;
const WORDS = ['boots', 'tent', 'a,"b"', '热搜'];

/** A bot makes every third search. */
const searches = (from: number, to: number) =>
  Array.from({ length: to - from }, (_, index) => from + index).map((i) => ({
    time: new Date(START + i * 5000).toISOString(),
    keyword: WORDS[(i * i + (i >> 3)) % 4],
    session: ['-', `36.57.${i % 23}.${1 + (i % 200)}`][i % 5] ?? `s${i % 37}`,
    ip: `36.57.${i % 23}.${1 + (i % 200)}`,
    agent: i % 3 === 0 ? 'Googlebot/2.1 (+http://www.google.com/bot.html)' : undefined,
    site: ['shop', 'blog', undefined, undefined][i % 4],
    results: i % 7 < 3 ? i % 7 : undefined,
    tenant: 'ours',
    type: 'search',
  }));
const linesOf = (records: object[]) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

function countsOf(records: { keyword: string }[]) {
  const counts: Record<string, number> = {};
  for (const { keyword } of records) counts[keyword] = (counts[keyword] ?? 0) + 1;
  return counts;
}

function workplace() {
  const cwd = tempDir();
  const run = (...args: string[]) => runCli(args, { cwd });
  const json = async (...args: string[]) => {
    const { status, stdout, stderr } = await run(...args, '--json');
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stdout);
  };
  const counts = async (...args: string[]) =>
    Object.fromEntries(
      (await json('top', ...args)).items.map(({ keyword, count }: { keyword: string; count: number }) => [
        keyword,
        count,
      ]),
    );
  return { cwd, run, json, counts, log: join(cwd, 'search.log') };
}

it.concurrent.each([
  ['csv', []],
  ['parquet', ['--archive-privacy-key', KEY]],
])(
  'rebuilds the same lists from %s %j, and goes on with the log',
  async (format, masking) => {
    const { cwd, json, counts, log } = workplace();
    const config = ['--boards', JSON.stringify(BOARDS)];
    const reading = [
      ...config,
      '--where',
      'tenant=ours',
      ...['--where', 'type=search', '--where', 'ip!~\\.0$'],
      '--archive',
      'archive',
      '--archive-format',
      format,
      ...masking,
    ];
    const records = searches(0, 240);
    writeFileSync(log, linesOf(records).trimEnd());
    await json('import', log, '--data', 'first', ...reading);
    await json('import', 'archive', '--data', 'second', ...reading);

    const lists = (data: string) =>
      Promise.all(
        [
          ['--hot', '--window', '1h', '--at', new Date(START + 3_600_000).toISOString()],
          ['--insights'],
          ['--insights', '--board', 'site:blog'],
        ].map((query) => json('top', '--data', data, ...config, ...query)),
      );
    const [first, second] = await Promise.all([lists('first'), lists('second')]);
    expect(first[0].items).toHaveLength(4);
    expect(second).toEqual(first);
    expect(await counts('--data', 'second', '--board', 'elsewhere')).toEqual(
      countsOf(records.filter(({ site }) => site !== 'shop')),
    );

    appendFileSync(log, `\n${linesOf(searches(240, 250))}`);
    await json('import', log, '--data', 'second', ...reading);
    expect(await json('import', 'archive', '--data', 'second', ...reading)).toMatchObject({ accepted: 0 });
    expect(await counts('--data', 'second')).toEqual(countsOf(searches(0, 250)));

    const commits = join(cwd, 'archive/_commits');
    const manifests = (readdirSync(commits, { recursive: true }) as string[]).filter((name) =>
      name.endsWith('.json'),
    );
    const hasLineChecksums = manifests.some((name) =>
      readFileSync(join(commits, name), 'utf8').includes('sketch'),
    );
    expect(hasLineChecksums).toBe(masking.length === 0);
  },
  60_000,
);

it.concurrent(
  'reads merged files of any name, but none that came after the commits were imported',
  async () => {
    const { cwd, run, json, log } = workplace();
    writeFileSync(
      log,
      linesOf([1, 2, 3].map((day) => ({ time: `2024-05-0${day}T12:00:00Z`, keyword: 'a' }))),
    );
    await json('import', log, '--data', 'first', '--archive', 'archive', '--timezone', 'UTC');
    const pathOf = (day: number, name = '') => join(cwd, `archive/date=2024-05-0${day}`, name);
    const [one, two, three] = [1, 2, 3].map((day) => pathOf(day, readdirSync(pathOf(day))[0]));
    renameSync(one, pathOf(1, '000000_0'));
    writeFileSync(pathOf(2, 'm.csv.gz'), gzipSync(readFileSync(two)));
    rmSync(two);
    expect(await json('import', 'archive', '--data', 'second')).toMatchObject({ accepted: 3 });
    renameSync(three, pathOf(3, '000000_0'));
    expect(await run('import', 'archive', '--data', 'second')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('such as date=2024-05-03/000000_0'),
    });
  },
  60_000,
);

it.concurrent(
  'fills a new board beside a service that counts on it, and leaves the others',
  async () => {
    const { cwd, run, json, counts, log } = workplace();
    writeFileSync(log, linesOf(searches(0, 100)));
    await json('import', log, '--data', 'data', '--archive', 'archive');
    const boards = { short: { field: 'keyword', where: 'keyword!=boots' }, site: BOARDS.site };
    const store = ['--data', 'data', '--boards', JSON.stringify(boards)];
    const service = await startService([...store, '--archive-interval', '1h'], { cwd });
    try {
      const post = (from: number, to: number) =>
        service.fetch('/events', { method: 'POST', body: linesOf(searches(from, to)) });
      await post(100, 150);
      await Promise.all([json('import', 'archive', '--board', 'short', ...store), post(150, 200)]);
      expect(await json('import', 'archive', '--board', 'short', ...store)).toMatchObject({ accepted: 0 });
    } finally {
      await service.stop();
    }
    const all = searches(0, 200);
    expect(await counts(...store, '--board', 'short')).toEqual(
      countsOf(all.filter(({ keyword }) => keyword !== 'boots')),
    );
    expect(await counts(...store)).toEqual(countsOf(all));
    expect((await json('status', '--data', 'data')).counters.accepted).toBe(200);
    expect(await run('import', 'archive', '--board', 'site', ...store)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('lacks a field'),
    });
  },
  60_000,
);

it.concurrent.each([
  ['csv', [], ['--address', '36.57.9.9']],
  ['parquet', ['--archive-privacy-key', KEY], ['--session', 'jane']],
])(
  'forgets a keyword and a person in %s %j, also for a rebuild',
  async (format, masking, person) => {
    const { cwd, run, json, counts, log } = workplace();
    const search = (session: string, ip: string, keyword: string) => ({
      time: new Date(START).toISOString(),
      session,
      ip,
      keyword,
    });
    const others = [
      search('bob', '36.57.9.8', 'boots'),
      search('bob', '36.57.9.8', 'a,"b"'),
      search('al', '36.57.1.1', 'a,"b"'),
    ];
    const janes = ['boots', 'rare illness', 'rare illness'].map((keyword) =>
      search('jane', '36.57.9.9', keyword),
    );
    const secret = search('al', '36.57.1.1', 'Top Secret');
    writeFileSync(log, linesOf([secret, ...others, ...janes]));
    await json(
      'import',
      log,
      '--data',
      'data',
      '--archive',
      'archive',
      '--archive-format',
      format,
      ...masking,
    );
    await json('import', 'archive', '--data', 'early');

    const store = ['--data', 'data', ...masking];
    const service = await startService([...store, '--archive-interval', '1h'], { cwd });
    try {
      // These wait in the store.
      await service.fetch('/events', { method: 'POST', body: linesOf([secret, janes[1]]) });
      expect((await run('erase', ...store, ...person)).stdout).toMatch(
        /archive: 4\.\nKeywords that nobody else searched for: 1\./,
      );
      expect((await run('erase', ...store, '--keyword', 'top  secret', '--yes')).stdout).toContain(
        'archive: 2.',
      );
      expect(await run('erase', ...store, ...person, '--yes')).toMatchObject({ status: 0, stderr: '' });
    } finally {
      await service.stop();
    }
    const rows = await duckdb(
      `SELECT keyword, epoch_ms(datetime::TIMESTAMPTZ) FROM ${archiveTable(join(cwd, 'archive'), format)} ORDER BY 1`,
    );
    expect(rows).toEqual(['a,"b"', 'a,"b"', 'boots'].map((keyword) => [keyword, String(START)]));
    expect(await counts('--data', 'data')).toEqual(countsOf(others));
    expect(JSON.stringify(await json('status', '--data', 'data'))).not.toMatch(
      /jane|secret|illness|36\.57\.9\.9/,
    );
    expect(await json('import', 'archive', '--data', 'early')).toMatchObject({ accepted: 0 });
    await json('import', 'archive', '--data', 'late');
    expect(await counts('--data', 'late')).toEqual(countsOf(others));
  },
  60_000,
);
