import * as fs from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tempDir } from '../../../test/support/cli.js';
import { eventually } from '../../../test/support/eventually.js';
import { FileLedger } from '../../../test/support/file-ledger.js';
import { fileSettings, numbered, searchLine, searchLines } from '../../../test/support/ledger-intake.js';
import { silentLogger } from '../../runtime/logging/logger.js';
import { Watcher } from './watcher.js';

const watchers: Watcher[] = [];
afterEach(() => Promise.all(watchers.splice(0).map((watcher) => watcher.close())));

function watch(target: string) {
  const folder = tempDir();
  const path = (name: string) => join(folder, name);
  const intake = new FileLedger();
  const warnings: string[] = [];
  const time = { now: Date.now() - 1000 };
  const watcher = new Watcher({
    settings: fileSettings(),
    targets: [path(target)],
    intake,
    logger: { ...silentLogger, warn: (_, message) => void warnings.push(message) },
    clock: () => time.now,
    chunkBytes: 4096,
    ahead: 1,
  });
  watchers.push(watcher);
  /** Polls as if that long had passed since the last write. */
  const poll = async (seconds = 0) => {
    time.now = seconds ? Date.now() + seconds * 1000 : time.now;
    await watcher.poll();
    return intake.keywords;
  };
  const write = (name: string, text: string | Buffer) => fs.appendFileSync(path(name), text);
  return { watcher, intake, warnings, path, poll, write };
}

test('a directory is followed without its subdirectories and hidden files', async () => {
  const { path, poll, write } = watch('.');
  fs.mkdirSync(path('sub'));
  for (const name of ['a.log', '.hidden', 'sub/b.log']) write(name, searchLine(name));
  expect(await poll()).toEqual(['a.log']);
  fs.renameSync(path('sub/b.log'), path('b.log'));
  expect(await poll()).toEqual(['a.log', 'sub/b.log']);
});

test('a pattern leaves out other files, and copies that were rotated before it was first followed', async () => {
  const { path, poll, write } = watch('*.log');
  for (const name of ['a.log', 'a.log.1', 'a.log.bak', 'b.txt']) write(name, searchLine(name));
  fs.utimesSync(path('a.log.1'), 1e9, 1e9);
  expect(await poll()).toEqual(['a.log']);
});

test('a pattern may span directories, below one whose own name looks like a pattern', async () => {
  const { path, poll, write } = watch('logs (old) [1]/*/a.log');
  for (const site of ['one', 'two']) {
    fs.mkdirSync(path(`logs (old) [1]/${site}`), { recursive: true });
    write(`logs (old) [1]/${site}/a.log`, searchLine(site));
  }
  expect(await poll()).toEqual(['one', 'two']);
});

test('an unfinished last line waits, as lag, for its end or for the file to settle', async () => {
  const { watcher, path, poll, write } = watch('.');
  write('a.log', searchLines(['one', 'two']).slice(0, -2));
  expect(await poll(30)).toEqual(['one']);
  expect(watcher.status().lag).toEqual([{ name: path('a.log'), behind: 47, unit: 'bytes' }]);
  write('a.log', `o\n${searchLine('three').trimEnd()}`);
  expect(await poll(30)).toEqual(['one', 'two']);
  expect(await poll(61)).toEqual(['one', 'three', 'two']);
  expect(watcher.status().lag).toEqual([]);
  write('a.log', ' more\n');
  expect(await poll(1)).toEqual(['one', 'three more', 'two']);
});

test('the last line of a file that was moved in whole waits only a moment', async () => {
  const { path, poll, write } = watch('.');
  write('.new', searchLines(['one', 'two']).trimEnd());
  fs.utimesSync(path('.new'), 1e9, 1e9);
  fs.renameSync(path('.new'), path('a.log'));
  expect(await poll(3)).toEqual(['one', 'two']);
});

test.each([
  ['moved out of sight', (path: string) => fs.renameSync(path, join(tempDir(), 'old'))],
  ['removed', (path: string) => fs.unlinkSync(path)],
])('a file that was %s is read for as long as its writer goes on', async (_, takeAway) => {
  const { path, poll } = watch('a.log');
  const writer = fs.openSync(path('a.log'), 'a');
  fs.writeSync(writer, searchLine('one'));
  await poll();
  takeAway(path('a.log'));
  await poll();
  fs.writeSync(writer, searchLine('two'));
  fs.closeSync(writer);
  expect(await poll()).toEqual(['one', 'two']);
});

test('a file that was truncated and has grown past its old size, with the same beginning, is an incident', async () => {
  const { watcher, warnings, path, poll } = watch('.');
  const [before, after] = [numbered('a', 50), numbered('b', 99)].map((own) => [
    ...numbered('same', 200),
    ...own,
  ]);
  fs.writeFileSync(path('a.log'), searchLines(before));
  await poll();
  fs.writeFileSync(path('a.log'), searchLines(after));
  for (const seconds of [0, 61, 100]) expect(await poll(seconds)).toEqual(before.toSorted());
  expect(watcher.status().incidents).toEqual({ doubtful_file: 1 });
  expect(warnings).toEqual([expect.stringMatching(/a\.log was not counted.*--as-new/)]);
});

test('a new log whose first line is that of an older one is counted once it has lines of its own', async () => {
  const { watcher, poll, write } = watch('.');
  write('a.log', searchLines(['start', 'a1', 'a2']));
  await poll();
  write('b.log', searchLine('start'));
  await poll();
  write('b.log', searchLines(['b1', 'b2']));
  expect(await poll(61)).toEqual(['a1', 'a2', 'b1', 'b2', 'start', 'start']);
  expect(watcher.status()).toMatchObject({ lag: [], incidents: {} });
});

test('gzipped copies that are renamed during a poll are not taken for each other', async () => {
  const { intake, path, poll, write } = watch('.');
  const [older, newer] = ['older', 'newer'].map((name) => numbered(name, 3000));
  for (const [name, text, time] of [
    ['first.log', searchLine('first'), 1],
    ['a.log.2.gz', gzipSync(searchLines(older)), 2],
    ['a.log.1.gz', gzipSync(searchLines(newer)), 3],
  ] as const) {
    write(name, text);
    fs.utimesSync(path(name), time, time);
  }
  const position = intake.position.bind(intake);
  jest.spyOn(intake, 'position').mockImplementation((source) => {
    if (intake.commits.length === 1 && fs.existsSync(path('a.log.1.gz'))) {
      fs.renameSync(path('a.log.2.gz'), path('a.log.3.gz'));
      fs.renameSync(path('a.log.1.gz'), path('a.log.2.gz'));
    }
    return position(source);
  });
  await poll();
  expect(fs.existsSync(path('a.log.3.gz'))).toBe(true);
  expect(await poll()).toEqual(['first', ...newer, ...older].sort());
});

test('idle files, more than stay open, are read again when the store has lost them', async () => {
  const { intake, poll, write } = watch('.');
  const names = numbered('file', 140).sort();
  for (const name of names) write(name, searchLine(name));
  expect(await poll()).toEqual(names);
  intake.lose(140);
  await eventually(async () => expect(await poll()).toEqual(names));
});

test('a file that is no log is reported once, and holds nothing up', async () => {
  const { watcher, warnings, poll, write } = watch('.');
  write('a.png', Buffer.from('89504e470d0a1a0a0000000d4948445200000001000000010806000000', 'hex'));
  write('b.log', searchLine('one'));
  for (const seconds of [0, 3, 4, 100]) expect(await poll(seconds)).toEqual(['one']);
  expect(warnings).toEqual([expect.stringContaining('a.png')]);
  expect(watcher.status()).toEqual({ trouble: null, lag: [], incidents: { unreadable_file: 1 } });
});

describe.each<[string, (q: string) => object]>([
  [
    'OpenTelemetry',
    (q) => ({
      resourceLogs: [
        { scopeLogs: [{ logRecords: [{ attributes: [{ key: 'query', value: { stringValue: q } }] }] }] },
      ],
    }),
  ],
  ['wrapped JSON', (q) => ({ batch: [{ keyword: q }] })],
])('a file of %s', (_, batchOf) => {
  const [one, two] = ['tea', 'cup'].map((q) => `${JSON.stringify(batchOf(q))}\n`);
  const BOTH = [expect.stringContaining('cup'), expect.stringContaining('tea')];
  const counted = ({ commits }: FileLedger) =>
    commits
      .flatMap(({ chunks }) => chunks.flatMap(({ data }) => Buffer.from(data).toString().match(/.+/g) ?? []))
      .sort();

  test('waits wherever it is caught in mid-line', async () => {
    const { watcher, intake, poll, write } = watch('a.json');
    for (const character of one + two) {
      write('a.json', character);
      await poll(3);
    }
    await poll(100);
    expect(counted(intake)).toEqual(BOTH);
    expect(watcher.status()).toEqual({ trouble: null, lag: [], incidents: {} });
  });

  test('counts its whole lines at once, and is reported if it stays cut short', async () => {
    const { watcher, intake, poll, write } = watch('a.json');
    for (const text of [one + two.slice(0, 15), two.slice(15) + one.slice(0, 15)]) {
      write('a.json', text);
      await poll();
    }
    expect(counted(intake)).toEqual(BOTH);
    await poll(100);
    expect(watcher.status().incidents).toEqual({ unreadable_file: 1 });
  });
});

test('a file is reported each time that its text turns bad', async () => {
  const { warnings, poll, write } = watch('a.log');
  const bad = Buffer.from(searchLine('\xc8\xc8\xcb\xd1').repeat(30), 'latin1');
  const good = searchLine('热搜').repeat(200);
  const warningsAfter = async (text: string | Buffer) => {
    write('a.log', text);
    await poll(3);
    await poll(6);
    return warnings.filter((warning) => warning.includes('not UTF-8')).length;
  };
  for (const [text, count] of [
    [good, 0],
    [bad, 1],
    [good, 1],
    [bad, 2],
  ] as const)
    expect(await warningsAfter(text)).toBe(count);
});

test('a directory that is not there yet is reported, and followed when it comes', async () => {
  const { warnings, path, poll, write } = watch('later');
  await poll();
  await poll();
  expect(warnings).toEqual([expect.stringMatching(/No file or directory matches .*later/)]);
  fs.mkdirSync(path('later'));
  write('later/a.log', searchLine('one'));
  expect(await poll()).toEqual(['one']);
});

test("UBI's queries are in doubt beside search events that 0.2 counted, unless they are of another time", async () => {
  const { watcher, intake, warnings, poll, write } = watch('.');
  const line = (hour: number, more = {}) =>
    `${JSON.stringify({ timestamp: `2020-09-01T${hour}:00:00Z`, query_id: hour, user_query: 'tea', ...more })}\n`;
  write('events', line(12, { action_name: 'search' }));
  await poll();
  const { to } = intake.commits[0];
  const stored = JSON.parse(to.checkpoint);
  delete stored.searches;
  delete stored.layout.hasUbiEvents;
  to.checkpoint = JSON.stringify(stored);

  write('same', line(12));
  write('later', line(15));
  await poll(100);
  expect(intake.commits.map(({ to }) => basename(JSON.parse(to.checkpoint).path))).toEqual([
    'events',
    'later',
  ]);
  expect(watcher.status().incidents).toEqual({ doubtful_file: 1 });
  expect(warnings).toContainEqual(expect.stringMatching(/same was not counted.*--reimport.*--as-new/));
});
