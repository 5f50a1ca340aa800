import { execFileSync } from 'node:child_process';
import { renameSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { importingInto } from '../../../test/support/importing.js';
import { MemoryStore } from '../../state/memory/memory-store.js';
import { shardIndex, type Store } from '../../state/store.js';
import { Doubt } from './doubt.js';

interface Kind {
  timed: boolean;
  row(n: number): string;
  file(rows: string[]): string;
}

const time = (n: number) => new Date(Date.UTC(2026, 2, 1) + n * 1000).toISOString();
const word = (n: number) => `word ${(n * 7919) % 100_003}`;
const lines = (rows: string[]) => rows.map((row) => `${row}\n`).join('');
const object = (n: number, indent = 0) =>
  JSON.stringify({ time: time(n), keyword: word(n % 9) }, null, indent);

const KINDS: Record<string, Kind> = {
  log: { timed: true, row: (n) => `s${n % 50},36.57.1.1,${time(n)},${word(n % 9)}`, file: lines },
  table: {
    timed: true,
    row: (n) => `${time(n)},${word(n % 9)}`,
    file: (rows) => lines(['time,keyword', ...rows]),
  },
  JSON: { timed: true, row: (n) => object(n), file: lines },
  'indented JSON': { timed: true, row: (n) => object(n, 2), file: (rows) => `[\n${rows.join(',\n')}\n]\n` },
  report: {
    timed: false,
    row: (n) => `${word(n)},${1 + (n % 7)}`,
    file: (rows) => lines(['keyword,count', ...rows]),
  },
};

const EDITS: Record<string, (rows: string[], at: number, other: string) => string[]> = {
  'the first removed': (rows) => rows.slice(1),
  'the last removed': (rows) => rows.slice(0, -1),
  removed: (rows, at) => rows.toSpliced(at, 1),
  changed: (rows, at, other) => rows.with(at, other),
  inserted: (rows, at, other) => rows.toSpliced(at, 0, other),
  reversed: (rows) => rows.toReversed(),
};

const rowsOf = ({ row }: Kind, from: number, length: number) =>
  Array.from({ length }, (_, n) => row(from + n));
const size = fc.oneof(fc.integer({ min: 5, max: 12 }), fc.integer({ min: 5, max: 3000 }));
const report = (...rows: string[]) => lines(['keyword,count', ...rows]);

/** Leaves the positions as they were before they had sketches. */
async function dropSketches({ shards }: Store) {
  for (const [source, expected] of await shards[0].positions()) {
    const next = expected.replace(/,"sketch":"[^"]*"/, '');
    await shards[shardIndex(source, shards.length)].commit({
      positions: [{ source, expected, next }],
      boards: [],
    });
  }
}

describe.each(Object.entries(KINDS))('%s', (name, kind) => {
  const edit = fc.constantFrom(...Object.keys(EDITS));

  test('an edit counts nothing, under any name, until it is said to be new, and then once', () =>
    fc.assert(
      fc.asyncProperty(size, edit, fc.nat(), fc.constantFrom('a', 'b'), async (length, edit, at, file) => {
        const { add, counts } = importingInto();
        const rows = rowsOf(kind, 0, length);
        await add('a', kind.file(rows));
        const before = await counts();
        const edited = EDITS[edit](rows, at % length, kind.row(50_000));
        await expect(add(file, kind.file(edited))).rejects.toThrow(Doubt);
        expect(await counts()).toEqual(before);
        expect(await add(file, undefined, { asNew: true })).toBe(edited.length);
        for (const asNew of [true, false]) expect(await add(file, undefined, { asNew })).toBe(0);
      }),
      { seed: 1, numRuns: 12 },
    ));

  test('other records count without a word, under the same name or another', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(size, fc.constantFrom('a', 'b')), { maxLength: 5 }),
        async (files) => {
          const { add } = importingInto();
          for (const [day, [length, file]] of files.entries())
            expect(await add(file, kind.file(rowsOf(kind, day * 5000, length)))).toBe(length);
        },
      ),
      { seed: 2, numRuns: 4 },
    ));

  if (name === 'indented JSON') return;

  test('an edit in place is noticed by a position without a sketch too', () =>
    fc.assert(
      fc.asyncProperty(size, edit, fc.nat(), async (length, edit, at) => {
        const { add, store } = importingInto();
        const rows = rowsOf(kind, 0, length);
        await add('a', kind.file(rows));
        await dropSketches(store);
        await expect(add('a', kind.file(EDITS[edit](rows, at % length, kind.row(50_000))))).rejects.toThrow(
          Doubt,
        );
        expect(await add('a', kind.file(rowsOf(kind, 0, length + 1)))).toBe(1);
        expect(await add('a', kind.file(rowsOf(kind, 5000, length)))).toBe(length);
      }),
      { seed: 3, numRuns: 12 },
    ));

  test('a file that has grown, been renamed or been compressed adds only its new lines', async () => {
    const { add, path } = importingInto();
    const upTo = (length: number) => kind.file(rowsOf(kind, 0, length));
    await add('a', upTo(500));
    expect(await add('a', upTo(501))).toBe(1);
    renameSync(path('a'), path('b'));
    expect(await add('b', upTo(502))).toBe(1);
    expect(await add('c.gz', gzipSync(upTo(502)))).toBe(0);
    expect(await add('b.1.gz', gzipSync(upTo(503)))).toBe(1);
    expect(await add('b')).toBe(0);
  });
});

test.each<[string, (rows: string[]) => string[]]>([
  ['its last hundred lines', (rows) => rows.slice(-100)],
  ['every tenth line', (rows) => rows.filter((_, n) => n % 10 === 5)],
  ['an export that overlaps it', () => rowsOf(KINDS.log, 15_000, 20_000)],
  ['all of it after other lines', (rows) => [...rowsOf(KINDS.log, 30_000, 60_000), ...rows]],
  ['its lines with other line ends', (rows) => rows.map((row) => `${row}\r`)],
])('a log is in doubt that is, of a counted one, %s', async (_, derive) => {
  const { add } = importingInto();
  const rows = rowsOf(KINDS.log, 0, 20_000);
  await add('a.log', lines(rows));
  await expect(add('b.log', lines(derive(rows)))).rejects.toThrow(/b\.log was not counted.*a\.log.*--as-new/);
});

test.each([
  ['the beginning of', ['tent,5']],
  ['the same as', ['tent,5', 'map,2']],
  ['the same as, with one more row,', ['tent,5', 'map,2', 'stove,1']],
])("a day's report that is %s the day before's is in doubt", async (_, rows) => {
  const { add, counts } = importingInto();
  await add('monday.csv', report('tent,5', 'map,2'));
  await expect(add('tuesday.csv', report(...rows))).rejects.toThrow(/tuesday\.csv.*monday\.csv/);
  for (const accepted of [rows.length, 0])
    expect(await add('tuesday.csv', undefined, { asNew: true })).toBe(accepted);
  for (const file of ['monday.csv', 'tuesday.csv']) expect(await add(file)).toBe(0);
  expect(await counts()).toMatchObject({ tent: 10 });
});

test('of two equal reports in one archive the second is in doubt, and holds up no other', async () => {
  const { add, path, counts } = importingInto();
  const members = { 'a.csv': report('tent,5'), 'b.csv': report('tent,5'), 'c.csv': report('map,1') };
  for (const [name, content] of Object.entries(members)) writeFileSync(path(name), content);
  execFileSync('tar', ['cf', 'all.tar', ...Object.keys(members)], { cwd: path('.') });
  await expect(add('all.tar')).rejects.toThrow(/b\.csv was not counted/);
  expect(await counts()).toEqual({ tent: 5, map: 1 });
  for (const accepted of [1, 0]) expect(await add('all.tar', undefined, { asNew: true })).toBe(accepted);
});

test('daily reports and lists of keywords that share rows by chance all count', async () => {
  const { add } = importingInto();
  const counts = fc.sample(fc.noBias(fc.integer({ min: 1, max: 5 })), { seed: 4, numRuns: 20 * 10 });
  const words = fc.sample(fc.noBias(fc.nat(19)), { seed: 5, numRuns: 20 * 300 });
  for (let day = 0; day < 20; day++) {
    const rows = counts.splice(0, 10).map((count, n) => `${word(n)},${count}`);
    expect(await add(`report ${day}.csv`, report(...rows))).toBe(10);
    expect(await add('keywords.csv', lines(['keyword', ...words.splice(0, 300).map(word)]))).toBe(300);
  }
});

describe.each(['log', 'report'])('two counted files of the kind %s', (name) => {
  const { file } = KINDS[name];
  const [a, b] = [rowsOf(KINDS[name], 0, 1000), rowsOf(KINDS[name], 1000, 1000)];

  test.each([
    ['a', true],
    ['a', false],
    ['all', true],
    ['all', false],
  ])('are in doubt when joined as %s (with sketches: %s)', async (joined, sketches) => {
    const { add, store, counts } = importingInto();
    await add('a', file(a));
    await add('b', file(b));
    if (!sketches) await dropSketches(store);
    const before = await counts();
    await expect(add(joined, file([...a, ...b]))).rejects.toThrow(Doubt);
    expect(await counts()).toEqual(before);
    if (joined === 'a') expect(await add('a', undefined, { asNew: true })).toBe(b.length);
  });
});

test.each<[string, string, (rows: string[]) => string[]]>([
  ['its first row', 'b', (rows) => rows.slice(1)],
  ['its first 150 rows', 'a', (rows) => rows.slice(150)],
  ['its last 150 rows and one more', 'b', (rows) => rows.slice(1, -150)],
])('a report that has no sketch is in doubt without %s', async (_, name, edit) => {
  const { add, store } = importingInto();
  const rows = rowsOf(KINDS.report, 0, 2000);
  await add('a', report(...rows));
  await dropSketches(store);
  await expect(add(name, report(...edit(rows)))).rejects.toThrow(Doubt);
});

test("two servers' logs both count, though they have the same health checks", async () => {
  const { add } = importingInto();
  const request = (n: number, path: string) =>
    `10.0.0.5 - - [01/Mar/2026:${time(n).slice(11, 19)} +0000] "GET ${path} HTTP/1.1" 200 2 "-" "-"`;
  for (const server of ['web1', 'web2']) {
    const rows = Array.from({ length: 4000 }, (_, n) => request(n, n % 3 ? `/${server}/${n}` : '/health'));
    expect(await add(`${server}.log`, lines(rows))).toBe(4000);
  }
});

test('a report that --log-date gives another day is in doubt if it holds the last one, and then counts once', async () => {
  const store = new MemoryStore();
  const on = (logDate: string) => importingInto(store, { logDate });
  await on('2026-03-01').add('r.csv', report('tent,5', 'map,2'));
  const { add, counts } = on('2026-03-02');
  await expect(add('r.csv', report('tent,5', 'map,2'))).rejects.toThrow(/--log-date gives it another date/);
  for (const accepted of [2, 0]) expect(await add('r.csv', undefined, { asNew: true })).toBe(accepted);
  expect(await on('2026-03-03').add('r.csv', report('map,2', 'tent,5'))).toBe(2);
  expect(await counts({ date: '2026-03-02' })).toEqual({ tent: 5, map: 2 });
});

test.each<[string, string, (row: string) => string]>([
  ['log', 'masked', (row) => row.replace('36.57.1.1', '36.57.1.0')],
  ['table', 'quoted', (row) => `"${row.replace(',', '","')}"`],
  ['JSON', 'spaced', (row) => row.replace('","', '", "')],
])('a %s whose every line was %s in place is in doubt', async (name, _, rewrite) => {
  const { add } = importingInto();
  const rows = rowsOf(KINDS[name], 0, 500);
  await add('a', KINDS[name].file(rows));
  await expect(add('a', KINDS[name].file(rows.map(rewrite)))).rejects.toThrow(/the first times/);
});
