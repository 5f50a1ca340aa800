import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import { tar, tarEntry } from '../support/container-builders.js';
import { eventually } from '../support/eventually.js';
import { countsOf } from '../support/format-samples.js';
import { searchLines } from '../support/ledger-intake.js';
import { startService } from '../support/service.js';
import { TOKEN } from '../support/token.js';

function workspace(files: Record<string, string | Buffer>) {
  const cwd = tempDir();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const run = (args: string[], input?: string) => runCli(args, { cwd, input });
  const top = async (...args: string[]) => JSON.parse((await run(['top', ...args, '--json'])).stdout);
  return { cwd, run, top };
}

describe("UBI's queries and events", () => {
  const timestamp = new Date().toISOString();
  const line = (user_query: string, id: number, more = {}) =>
    `${JSON.stringify({ timestamp, query_id: `q${id}`, client_id: `c${id}`, user_query, ...more })}\n`;
  const searches = ['tea', 'tea', 'cup'];
  const queries = searches.map((words, id) => line(words, id)).join('');
  const events =
    searches.map((words, id) => line(words, id, { action_name: 'search' })).join('') +
    line('cup', 2, { action_name: 'click' });
  const files = {
    'ubi/events.json': events,
    'ubi/queries.json': queries,
    'both.tar': tar(tarEntry('0', Buffer.from(events)), tarEntry('0', Buffer.from(queries))),
  };
  const ONCE = { tea: 2, cup: 1 };

  test.each([
    [['ubi/events.json', 'ubi/queries.json']],
    [['ubi/queries.json', 'ubi/events.json']],
    [['both.tar']],
    [['ubi/events.json']],
  ])('count each search once, and keep the click, in %j', async (paths) => {
    const { run, top } = workspace(files);
    expect(countsOf(await top(...paths, '--window', '1h'))).toEqual(ONCE);
    expect((await run(['etl', ...paths])).stdout.trim().split('\n')).toHaveLength(3);
    expect(JSON.parse((await run(['import', ...paths, '--json'])).stdout).accepted).toBe(4);
    expect(await run(['import', ...paths])).toMatchObject({ stdout: expect.stringMatching(/^Nothing new/) });
    expect(countsOf(await top())).toEqual(ONCE);
  });

  const SEARCH = { action_name: 'search' };
  const at = (second: number) => ({ timestamp: new Date(Date.UTC(2024, 2, 1, 10, 0, second)).toISOString() });
  const range = (from: number, to: number, more = {}) =>
    Array.from({ length: to - from }, (_, n) => line('tea', from + n, { ...at(from + n), ...more }));
  /** Runs the erasure that a message names. */
  const erase = async ({ run }: ReturnType<typeof workspace>, message: string) => {
    const command = /"hotsearch (erase [^"]+)"/.exec(message)[1].split(' ');
    const erased = await run([...command, '--from', '2024-02-28', '--to', '2024-03-03', '--yes']);
    expect(erased).toMatchObject({ status: 0 });
  };

  test('count each search once when the queries are imported first, also as both grow', async () => {
    const { cwd, run, top } = workspace(files);
    await run(['import', 'ubi/queries.json']);
    expect(await run(['import', 'ubi/events.json'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('left out'),
    });
    appendFileSync(join(cwd, 'ubi/queries.json'), line('pot', 3));
    appendFileSync(join(cwd, 'ubi/events.json'), line('pot', 3, SEARCH));
    for (const path of ['ubi/events.json', 'ubi/queries.json']) await run(['import', path]);
    expect(countsOf(await top())).toEqual({ ...ONCE, pot: 1 });
  });

  test.each([
    ['one event', range(700, 701, SEARCH), { a: range(0, 1000) }],
    ['events that are newest first', range(0, 1000, SEARCH).reverse(), { a: range(0, 1000) }],
    ['the events of two files', range(0, 1000, SEARCH), { a: range(0, 500), b: range(500, 1000) }],
  ])('are refused after %s, and count once by the advice', async (_, events, parts) => {
    const texts = Object.entries({ events, ...parts }).map(([name, lines]) => [name, lines.join('')]);
    const space = workspace(Object.fromEntries(texts));
    const { run, top } = space;
    await run(['import', 'events']);
    const { status, stderr } = await run(['import', ...Object.keys(parts)]);
    expect([status, countsOf(await top())]).toEqual([1, { tea: events.length }]);
    await erase(space, stderr);
    await run(['import', ...Object.keys(parts), 'events']);
    expect(countsOf(await top())).toEqual({ tea: 1000 });
  });

  test('both count with --as-new, whichever came first', async () => {
    const click = line('tea', 0, { ...at(0), action_name: 'click' });
    const space = workspace({ q: range(0, 9).join(''), e: range(0, 5, SEARCH).join('') + click });
    const { run, top } = space;
    await run(['import', 'q']);
    const { stderr } = await run(['import', 'e']);
    expect([stderr, countsOf(await top())]).toEqual([expect.stringContaining('--as-new'), { tea: 9 }]);
    for (const [first, second] of ['qe', 'eq']) {
      await erase(space, stderr);
      await run(['import', first]);
      await run(['import', second, '--as-new']);
      expect(await run(['import', 'e', 'q'])).toMatchObject({ status: 0 });
      expect(countsOf(await top())).toEqual({ tea: 14 });
    }
  });

  test('both count where their times differ, or the events are only clicks', async () => {
    const { run, top } = workspace({
      early: range(0, 10, SEARCH).join(''),
      clicks: range(1000, 1010, { action_name: 'click' }).join(''),
      q: range(1000, 1100).join(''),
      late: range(2000, 2003, SEARCH).join(''),
    });
    for (const path of ['early', 'clicks', 'q', 'late'])
      expect(await run(['import', path])).toMatchObject({
        status: 0,
        stderr: expect.not.stringContaining('UBI'),
      });
    expect(countsOf(await top())).toEqual({ tea: 113 });
  });

  test('are refused where a pipe has the queries after the events', async () => {
    const { run } = workspace(files);
    expect(await run(['top', 'ubi/events.json', '-'], queries)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Give it before'),
    });
    expect((await run(['top', '-', 'ubi/events.json'], queries)).stdout).toContain('total 3');
  });

  test.each(['ship', 'watch'])('count each search once with %s', async (way) => {
    const { cwd, run } = workspace(files);
    const service = await startService([
      '--token',
      TOKEN,
      ...(way === 'watch' ? ['--watch', join(cwd, 'ubi')] : []),
    ]);
    try {
      if (way === 'ship') {
        const flags = ['--url', service.url, '--token', TOKEN, '--positions', 'sent', '--once'];
        expect(await run(['ship', 'ubi', ...flags])).toMatchObject({ status: 0, stdout: 'Sent 7 lines.\n' });
      }
      await eventually(async () => expect(countsOf(await service.get('/top10'))).toEqual(ONCE));
    } finally {
      await service.stop();
    }
  });
});

describe.each(['top', 'etl', 'inspect', 'import'])('%s', (command) => {
  const README = 'These are the logs of the shop.\nAsk before you remove any.\n';

  test('reads a folder, and passes over what is no log unless nothing else is there', async () => {
    const { run } = workspace({
      'logs/README': README,
      'logs/a.log': searchLines(['tea']),
      'logs/b.log': searchLines(['cup', 'pot']),
      'logs/.hidden': searchLines(['hidden']),
      'notes/README': README,
    });
    expect(await run([command, 'logs'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(command === 'import' ? /^3 accepted/ : /(?=.*tea)(?=.*pot)/s),
      stderr: expect.stringContaining('Read from logs: a.log, b.log. Passed over as no log: README.'),
    });
    expect(await run([command, 'notes'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Cannot tell the format of notes/README'),
    });
  });

  test.each([
    ['time,keyword\n', 'has only a header'],
    ['#Software: IIS\n#Fields: date time c-ip cs-uri-stem sc-status\n', 'has only a header'],
    ['', 'is empty'],
    ['\n\n', 'has only blank lines'],
    ['[]\n', 'has only an empty list'],
  ])('says why %j has no record', async (content, cause) => {
    const { status, stdout, stderr } = await workspace({ a: content }).run([command, 'a']);
    expect([status, stdout + stderr]).toEqual([1, expect.stringContaining(`a ${cause}.`)]);
    expect(stderr).not.toContain('No line could be read');
  });
});

test('what a Spark job has left counts for all time, and not in the last 30 minutes', async () => {
  const folderOf = (...parts: string[]) => {
    const folder = tempDir();
    parts.forEach((text, part) => writeFileSync(join(folder, `part-0000${part}-c000.csv`), text));
    for (const name of ['_SUCCESS', '.part-00000-c000.csv.crc'])
      writeFileSync(join(folder, name), name[0] === '.' ? 'crc\0\0' : '');
    return folder;
  };
  const data = tempDir();
  const totals = folderOf('search,5\n"tea, green",3\n', 'Kettle,9\n');
  await runCli(['import', totals, '--data', data, '--columns', 'keyword,count', '--log-date', '2020-01-01']);
  await runCli([
    'import',
    folderOf('s,36.57.1.1,20200901123059123,kettle,安徽,合肥\n', 's,8.8.8.8,20200901123059123,search,0,0\n'),
    '--data',
    data,
    '--columns',
    'session,ip,time,keyword,province,city',
  ]);
  const top = async (...args: string[]) =>
    (await runCli(['top', '--data', data, '--csv', ...args])).stdout.trim().split(/\r?\n/).slice(1);
  expect([await top(), await top('--window', '30m')]).toEqual([
    ['1,kettle,10', '2,search,6', '3,"tea, green",3'],
    [],
  ]);
});
