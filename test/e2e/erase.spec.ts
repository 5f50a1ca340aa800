import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { sourceName } from '../../src/ingest/position.js';
import { knownFiles } from '../../src/operations/erase/traces.js';
import { openStore } from '../../src/state/open-store.js';
import { runCli, tempDir } from '../support/cli.js';
import { listOf, settingsOf } from '../support/engine.js';
import { eraseBesideServices } from '../support/erased-everywhere.js';
import { eventually } from '../support/eventually.js';
import { startService } from '../support/service.js';

const line = (keyword: string, day = 1, session = 's') =>
  `${session},36.57.1.1,202009${String(day).padStart(2, '0')}123059123,${keyword}\n`;

async function storeWith(content: string, ...flags: string[]) {
  const [data, log] = [tempDir(), join(tempDir(), 'search.log')];
  const run = (...args: string[]) => runCli([...args, '--data', data]);
  const json = async (...args: string[]) => JSON.parse((await run(...args, '--json')).stdout);
  writeFileSync(log, content);
  await run('import', log, ...flags);
  return { data, log, run, json };
}

/** Leaves the store as 0.2 would have, which did not note where a file's counts lie. */
async function dropExtents(data: string) {
  const store = await openStore(settingsOf({ data }));
  const [shard] = store.shards;
  for (const file of await knownFiles(store)) {
    const source = sourceName('origin', `extent ${file.source}`);
    const expected = await shard.position(source);
    const next = JSON.stringify({ ...JSON.parse(expected!), whole: false, boards: {} });
    await shard.commit({ positions: [{ source, expected, next }], boards: [] });
  }
  await store.close();
}

describe('hotsearch erase', () => {
  it('shows a keyword, erases it beside a running service with --yes, and keeps it nowhere', async () => {
    const { data, run, json } = await storeWith(
      line('jane doe') + line('a') + line('Jane Doe', 20) + 's,36.57.1.1,never,JANE DOE\n' + line(''),
    );
    const service = await startService(['--data', data]);
    try {
      const shown = await run('erase', '--keyword', 'Jane  Doe');
      expect(shown.stdout).toMatch(/keywords +2 +2\n[^]*rejected lines: 1[^]*archive is untouched[^]*--yes/);
      expect(listOf(await service.get('/top10'))).toEqual(['jane doe 2', 'a 1']);

      expect((await run('erase', '--keyword', 'Jane  Doe', '--yes')).status).toBe(0);
      for (const path of ['/top10', '/top10?province=安徽', '/top10?date=2020-09-01'])
        await eventually(async () =>
          expect(await service.get(path)).toMatchObject({ total: 1, items: [{ keyword: 'a' }] }),
        );
    } finally {
      await service.stop();
    }
    expect((await json('status')).erasures).toMatchObject([
      { scope: expect.stringContaining('--keyword sha256:'), erased: { keywords: 2 } },
    ]);
    const backup = join(tempDir(), 'backup');
    await run('backup', backup);
    const everything = gunzipSync(readFileSync(backup)).toString();
    expect([/jane/i.test(everything), everything.includes('empty_keyword\\"')]).toEqual([false, true]);
  });

  it('takes a keyword out of every running service within a second', () =>
    eraseBesideServices(['--data', tempDir()]));

  it('lets a file be imported again, though its lines and visitors are the same', async () => {
    const once = ['--boards', '{"keywords":{"once":"session"}}'];
    const good = line('a') + line('a') + line('a', 1, 'other');
    const { log, run, json } = await storeWith(good + line('bad'), ...once);
    writeFileSync(log, good);
    expect(
      (await run('erase', '--from', '2020-09-01', '--to', '2020-09-02', '--reimport', log, '--yes')).status,
    ).toBe(0);
    for (const accepted of [3, 0]) expect(await json('import', log, ...once)).toMatchObject({ accepted });
    expect(await json('top')).toMatchObject({ total: 2, items: [{ keyword: 'a', count: 2 }] });
  });

  it('refuses to forget a file whose counts would not all go, and names the interval that takes them', async () => {
    const { log, run, json } = await storeWith(line('old') + line('new', 20));
    const other = join(tempDir(), 'other.log');
    writeFileSync(other, line('between', 10));
    await run('import', other);
    const covering = ['--from', '2020-09-01T00:00:00+08:00', '--to', '2020-09-20T12:31:00+08:00'];
    for (const flags of [
      ['--from', '2020-09-01', '--to', '2020-09-02'],
      ['--from', '2020-08-01', '--to', '2020-08-02'],
      ['--board', 'pages'],
      ['--keyword', 'old'],
      [],
    ]) {
      expect(await run('erase', ...flags, '--reimport', log, '--yes')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(covering.join(' ')),
      });
    }
    expect(await json('top')).toMatchObject({ total: 3 });
    expect((await run('erase', ...covering, '--reimport', log, '--yes')).stdout).toContain(
      `Counts of ${other}`,
    );
    await run('import', log);
    expect(await json('top')).toMatchObject({ total: 2 });
  });

  it('takes the times of a file that 0.2 counted from the file only while it is unchanged', async () => {
    const { data, log, run, json } = await storeWith(line('a', 18) + line('b', 19) + line('c', 20));
    await dropExtents(data);
    const advice = async () => (await run('erase', '--reimport', log)).stderr;
    expect(await advice()).toContain('twice. To erase them all, give --from 2020-09-18');

    for (const edited of [line('a', 18) + line('b', 19), line('b', 19) + line('c', 20)]) {
      writeFileSync(log, edited);
      expect(await advice()).toMatch(/at any time.*--from 2020-09-18\S+ --to 2020-09-20/);
    }
    const flags = /--from \S+ --to \S+(?=\.)/.exec(await advice())![0].split(' ');
    await run('erase', ...flags, '--reimport', log, '--yes');
    await run('import', log);
    expect(listOf(await json('top'))).toEqual(['b 1', 'c 1']);
  });

  it('refuses what it cannot erase exactly, and says what would do', async () => {
    const { data, log, run, json } = await storeWith(line('old') + line('new', 20));
    const refusals = [
      [
        ['--from', '2020-09-01T12:00', '--to', '2020-09-01T13:00'],
        '--from 2020-09-01T00:00:00+08:00 --to 2020-09-02T00:00:00+08:00',
      ],
      [['--from', '2020-09-01'], 'both --from and --to'],
      [['--board', 'keyword'], 'Did you mean'],
      [['--board', 'keywords', '--reimport', 'other.log'], 'No file "other.log"'],
      [['--keyword', 'old', '--reimport', log], 'counted twice'],
    ] as const;
    for (const [flags, message] of refusals)
      expect(await run('erase', ...flags, '--yes')).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(message),
      });
    expect(
      (await runCli(['erase', '--yes', '--data', data], { env: { HOTSEARCH_BOARD: 'keywords' } })).status,
    ).toBe(2);
    expect(await json('status')).toMatchObject({ boards: [{ total: 2 }], erasures: [] });
  });
});
