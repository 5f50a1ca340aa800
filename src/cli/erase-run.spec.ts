import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { tempDir } from '../../test/support/cli.js';
import { ArchiveEraser } from '../archive/erasure.js';
import { storeOptions } from '../config/options/store.js';
import { resolveSettings } from '../config/settings.js';
import { BOARD_DEFINITIONS } from '../state/board-definitions.js';
import { openStore } from '../state/open-store.js';
import { Snapshot } from '../state/snapshot.js';
import { updateDocument } from '../state/update-document.js';
import { sampleBoard } from '../state/visitors/sample.js';
import { runProgram } from './program.js';

const DAY = new Date(Date.now() - 2 * 86_400_000);
const time = `${DAY.toISOString().slice(0, 10)}T12:00:00Z`;
const searches = (...rows: string[][]) =>
  rows.map(([session, ip, keyword]) => JSON.stringify({ time, session, ip, keyword }));

/** Runs commands in this process, on a store and an archive of their own. */
function workplace() {
  const folder = tempDir();
  const [data, archive] = ['data', 'archive'].map((name) => join(folder, name));
  const run = async (command: string, ...args: string[]) => {
    let output = '';
    const [out, err] = [process.stdout.write, process.stderr.write];
    process.stdout.write = process.stderr.write = (text) => Boolean((output += String(text)));
    const store = args.includes('--data') ? [] : ['--data', data];
    const status = await runProgram([
      'node',
      'hotsearch',
      command,
      ...store,
      '--timezone',
      'UTC',
      ...args,
    ]).finally(() => ([process.stdout.write, process.stderr.write] = [out, err]));
    return { status, output };
  };
  const ok = async (command: string, ...args: string[]) => {
    const { status, output } = await run(command, ...args);
    if (status !== 0) throw new Error(output);
    return output;
  };
  const load = (name: string, lines: string[], ...args: string[]) => {
    writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
    return ok('import', join(folder, name), ...args);
  };
  const counts = async (...args: string[]) => {
    const { items } = JSON.parse(await ok('top', '--window', 'all', '--json', ...args));
    return Object.fromEntries(
      items.map(({ keyword, count }: { keyword: string; count: number }) => [keyword, count]),
    );
  };
  const rebuilt = async () => {
    const store = ['--data', tempDir()];
    await ok('import', archive, ...store);
    return (board = 'keywords') => counts(...store, '--board', board);
  };
  const day = join(archive, `date=${time.slice(0, 10)}`);
  return { folder, archive, day, run, ok, load, counts, rebuilt };
}

it("keeps the rows of an address that someone searched for, in a file with Spark's name, and in no mistyped archive", async () => {
  const { archive, day, run, ok, load, rebuilt } = workplace();
  await load(
    'log',
    searches(['a', '36.1.1.1', '192.168.1.1'], ['b', '192.168.1.1', 'boots']),
    '--archive',
    archive,
  );
  renameSync(join(day, readdirSync(day)[0]), join(day, 'part-00000-ab.c000.csv'));

  expect(await run('erase', '--keyword', 'boots', '--archive', `${archive}r`, '--yes')).toEqual({
    status: 2,
    output: expect.stringMatching(/archiver holds no archive\. The store's own is .*archive\./),
  });
  expect(await ok('erase', '--keyword', '192.168.1.1', '--yes')).toContain('Rows of the archive: 1.');
  expect(readFileSync(join(day, readdirSync(day)[0]), 'utf8')).toContain('b,192.168.1.1,');
  expect(await (await rebuilt())()).toEqual({ boots: 1 });
});

it("keeps others' counts from before the archive when `once` has reduced the person's, and says so", async () => {
  const { archive, ok, load, counts } = workplace();
  const boards = ['--boards', '{"keywords":{"once":"session"}}'];
  const shared = ['j', '36.1.1.3', 'shared'];
  const own = ['j', '36.1.1.3', 'own'];
  await load('early', searches(['x', '36.1.1.1', 'shared'], ['y', '36.1.1.2', 'shared']), ...boards);
  await load('late', searches(shared, shared, shared, own, own), '--archive', archive, ...boards);

  expect(await ok('erase', '--session', 'j')).toContain('"shared" keeps counts');
  expect(await ok('erase', '--session', 'j', '--yes')).toMatch(/"shared" keeps counts.*--keyword/);
  expect(await counts()).toEqual({ shared: 2 });
});

describe('a board whose `once` is not known for sure', () => {
  const once = ['--boards', '{"keywords":{"once":"session"}}'];
  const others = searches(['x', '36.1.1.1', 'tent'], ['y', '36.1.1.2', 'tent']);
  const repeats = (times: number) => searches(...Array(times).fill(['j', '36.1.1.3', 'tent']));
  const later = searches(['z', '36.1.1.4', 'map']);

  it.each([
    ['no config', []],
    ['a config without it', ['--boards', '{"users":{"field":"session"}}']],
  ])("keeps the others' counts after a process with %s", async (_, config) => {
    const { archive, run, load, counts } = workplace();
    await load('early', others, ...once);
    await load('late', repeats(3), '--archive', archive, ...once);
    await load('later', later, ...config);
    expect((await run('erase', '--session', 'j', '--yes')).output).toContain('"tent" keeps counts');
    expect(await counts()).toEqual({ tent: 2, map: 1 });
  });

  it('is named when it may keep repeats from before it had one', async () => {
    const { archive, run, load, counts } = workplace();
    await load('early', [...others, ...repeats(3)], '--archive', archive);
    await load('later', later, ...once);
    expect(await run('erase', '--session', 'j', '--yes')).toEqual({
      status: 1,
      output: expect.stringMatching(/"keywords" may keep counts.*"once"/),
    });
    expect(await counts()).toEqual({ tent: 4, map: 1 });
  });

  it('needs the config in a store of 0.2, also after a process without one, and survives a wrong one', async () => {
    const { folder, archive, run, ok, load, counts } = workplace();
    await load('early', others, ...once);
    await load('late', repeats(5), '--archive', archive, ...once);
    const settings = resolveSettings(storeOptions, { flags: { data: join(folder, 'data') } });
    const store = await openStore({ ...settings, timezone: 'UTC' });
    await updateDocument(store.documents, BOARD_DEFINITIONS, () => '');
    await store.close();
    await load('later', later);

    expect(await run('erase', '--session', 'j', '--yes')).toEqual({
      status: 2,
      output: expect.stringContaining('Give its config'),
    });
    expect(await run('erase', '--session', 'j', '--boards', '{}')).toEqual({
      status: 1,
      output: expect.stringMatching(/No counts.*"tent" keeps counts/s),
    });
    await ok('erase', '--session', 'j', '--yes', ...once);
    expect(await counts()).toEqual({ tent: 2, map: 1 });
  });
});

it('takes a person off each board that names them, and their counts off the others', async () => {
  const { archive, ok, load, counts } = workplace();
  const boards = {
    users: { field: 'session' },
    addr: { field: 'ip' },
    mine: { field: 'keyword', per: 'session' },
  };
  await load(
    'log',
    searches(
      ['alice', '36.1.1.1', 'pair secret'],
      ['bob', '36.1.1.2', 'pair secret'],
      ['carl', '36.1.1.3', 'tent'],
    ),
    ...['--archive', archive, '--boards', JSON.stringify(boards)],
  );

  await ok('erase', '--session', 'alice', '--yes');
  expect(await counts()).toEqual({ 'pair secret': 1, tent: 1 });
  await ok('erase', '--address', '36.1.1.2', '--yes');
  expect(await counts()).toEqual({ tent: 1 });
  expect(await counts('--board', 'users')).toEqual({ carl: 1 });
  expect(await counts('--board', 'addr')).toEqual({ '36.1.1.3': 1 });
  expect(await counts('--board', 'mine:carl')).toEqual({ tent: 1 });
  expect(await ok('status', '--json')).not.toMatch(/alice|bob/);
});

it('leaves every board as the log without the person would, with no config, and though it is cut short', async () => {
  const boards = {
    keywords: { once: 'session' },
    all: { field: 'keyword' },
    homes: { field: 'keyword', once: 'address', period: '1d' },
    spent: { field: 'plan', weight: 'price', where: 'keyword!=tent' },
    site: { field: 'keyword', per: 'plan' },
  };
  const record = fc.record({
    session: fc.constantFrom('j', 'k', 'l'),
    ip: fc.constantFrom('36.57.1.1', '36.57.1.2', '8.8.8.8'),
    keyword: fc.constantFrom('boots', 'tent', 'stove', 'map'),
    hour: fc.constantFrom(10, 11, 12),
    plan: fc.constantFrom('free', 'paid'),
    price: fc.integer({ min: 1, max: 9 }),
  });
  const oracle = (rows, rank, visit = undefined, weight = undefined) => {
    const visits = new Map(rows.map((row, index) => [visit ? `${visit(row)} ${row.keyword}` : index, row]));
    const sums = {};
    for (const row of visits.values()) sums[row[rank]] = (sums[row[rank]] ?? 0) + (row[weight] ?? 1);
    return sums;
  };
  const cases = fc.tuple(fc.array(record, { minLength: 12, maxLength: 24 }), fc.boolean(), fc.nat(7));
  for (const [log, byAddress, steps] of fc.sample(cases, { seed: 27, numRuns: 4 })) {
    const { archive, ok, run, load, counts } = workplace();
    const timed = log.map((row) => JSON.stringify({ ...row, time: time.replace('T12', `T${row.hour}`) }));
    const options = ['--archive', archive, '--boards', JSON.stringify(boards)];
    await load('first', timed.slice(0, 6), ...options);
    await load('second', timed.slice(6), ...options);
    const [flag, field] = byAddress ? ['--address', 'ip'] : ['--session', 'session'];

    const { verify } = Snapshot.prototype;
    let calls = 0;
    const dying = jest.spyOn(Snapshot.prototype, 'verify').mockImplementation(function () {
      return calls++ < steps ? verify.call(this) : Promise.reject(new Error('killed'));
    });
    const killed = await run('erase', flag, log[0][field], '--yes').catch(() => ({ status: 1 }));
    dying.mockRestore();
    expect(killed.status).not.toBe(0);
    expect((await run('erase', '--session', 'other', '--yes')).output).toContain('Finish it first');
    await ok('erase', flag, log[0][field], '--yes');

    const rest = log.filter((row) => row[field] !== log[0][field]);
    const paid = rest.filter(({ plan }) => plan === 'paid');
    const bought = rest.filter(({ keyword }) => keyword !== 'tent');
    for (const [board, expected] of Object.entries({
      keywords: oracle(rest, 'keyword', ({ session, hour }) => session + hour),
      all: oracle(rest, 'keyword'),
      homes: oracle(rest, 'keyword', ({ ip }) => ip),
      spent: oracle(bought, 'plan', undefined, 'price'),
      'site:paid': oracle(paid, 'keyword'),
    }))
      expect([board, await counts('--board', board)]).toEqual([board, expected]);
    await ok('verify');
  }
}, 30_000);

const victim = (keyword: string) => ['victim', '36.57.1.1', keyword];
const bob = (keyword: string) => ['bob', '8.8.8.8', keyword];
const ERASE = ['--session', 'victim', '--yes'];

/** The rows of an archive, as text. */
const rowsIn = (day: string) =>
  readdirSync(day)
    .map((name) => readFileSync(join(day, name), 'utf8'))
    .join('');

describe('searches that come after the plan was made', () => {
  afterEach(() => jest.restoreAllMocks());

  async function cutShort({ run }: ReturnType<typeof workplace>, where = 'counts') {
    const dying =
      where === 'counts' ? jest.spyOn(Snapshot, 'take') : jest.spyOn(ArchiveEraser.prototype, 'erase');
    dying.mockRejectedValue(new Error('killed'));
    await run('erase', ...ERASE).catch(() => undefined);
    expect(dying).toHaveBeenCalled();
    dying.mockRestore();
  }

  it.each(['counts', 'rows'])("stay if they are others', after a kill before the %s go", async (where) => {
    const place = workplace();
    const { archive, ok, load, counts } = place;
    await load('first', searches(victim('rare thing'), victim('own')), '--archive', archive);
    await cutShort(place, where);
    const others = Array.from({ length: 20 }, (_, n) => [`s${n}`, `36.57.${n}.2`, 'rare thing']);
    await load('later', searches(...others));
    expect(await ok('erase', ...ERASE)).toContain('nobody else searched for: 1.');
    expect(await counts()).toEqual({ 'rare thing': 20 });
    await ok('verify');
  });

  it.each([
    ['counts', []],
    ['rows', []],
    ['counts', ['--boards', '{"keywords":{"once":"session"}}']],
  ])(
    "go with their counts if they are the person's, after a kill before the %s go %j",
    async (where, boards) => {
      const place = workplace();
      const { archive, day, ok, load, counts } = place;
      await load(
        'first',
        searches(victim('tea'), bob('tea'), victim('own')),
        '--archive',
        archive,
        ...boards,
      );
      await cutShort(place, where);
      await load('later', searches(victim('new'), victim('tea'), victim('own')), '--as-new', ...boards);
      expect(await ok('erase', ...ERASE)).toMatch(/archive: 5\.\n.*searched for: 2\.\nBackups/);
      expect(await counts()).toEqual({ tea: 1 });
      expect(rowsIn(day)).not.toContain('victim');
    },
  );

  it('are erased as they come, and named if they never end', async () => {
    const { archive, day, run, ok, load, counts } = workplace();
    await load('first', searches(victim('tea'), bob('tea')), '--archive', archive);
    const { erase } = ArchiveEraser.prototype;
    let n = 0;
    const busy = jest.spyOn(ArchiveEraser.prototype, 'erase').mockImplementation(async function (...args) {
      await load(`later${++n}`, searches(victim(`word ${n}`)));
      return erase.apply(this, args);
    });
    expect(await run('erase', ...ERASE)).toEqual({
      status: 1,
      output: expect.stringContaining('latest rows stay, with their counts: 1.'),
    });
    busy.mockRestore();
    expect(await counts()).toEqual({ tea: 1, 'word 5': 1 });
    expect(rowsIn(day).match(/word \d/g)).toEqual(['word 5']);
    await ok('erase', ...ERASE);
    expect(await counts()).toEqual({ tea: 1 });
  });
});

it("erases the samples of a person's own search, and keeps those of one that another makes meanwhile", async () => {
  const { folder, archive, ok, load, counts } = workplace();
  const now = (...rows: string[][]) =>
    searches(...rows).map((row) => row.replace(time, new Date().toISOString()));
  await load('first', now(victim('secret'), victim('rare')), '--archive', archive);
  const { take } = Snapshot;
  const late = jest.spyOn(Snapshot, 'take').mockImplementationOnce(async (shard) => {
    await load('later', now(bob('rare')));
    return take(shard);
  });
  await ok('erase', ...ERASE).finally(() => late.mockRestore());
  expect(await counts()).toEqual({ rare: 1 });

  const settings = resolveSettings(storeOptions, { flags: { data: join(folder, 'data') } });
  const store = await openStore({ ...settings, timezone: 'UTC' });
  const kept = new Set<string>();
  for (const shard of store.shards)
    for (const { board } of await shard.boards())
      for (const { id } of await shard.tallies.list(board)) {
        const text = Buffer.from(await shard.tallies.piece(id, 0)).toString('latin1');
        for (const word of text.match(/secret|rare/g) ?? []) kept.add(`${board} ${word}`);
      }
  await store.close();
  expect([...kept]).toContain(`${sampleBoard('keywords')} rare`);
  expect([...kept].join()).not.toContain('secret');
});

describe("an archive that is not the store's own", () => {
  it.each(['another', 'no'])('loses only rows if the store has %s archive', async (kind) => {
    const { folder, archive, day, ok, load, counts } = workplace();
    await load('ours', searches(bob('tea')), ...(kind === 'no' ? [] : ['--archive', join(folder, 'ours.d')]));
    await load('theirs', searches(victim('tea')), '--data', tempDir(), '--archive', archive);
    expect(await ok('erase', ...ERASE, '--archive', archive)).toMatch(/Rows that go without counts.*: 1\./);
    expect(await counts()).toEqual({ tea: 1 });
    expect(rowsIn(day)).toBe('');
  });

  it('is not taken for counted because its log began as one that was', async () => {
    const { archive, ok, load, counts } = workplace();
    await load('ours', searches(bob('map'), bob('tea')));
    await load('theirs', searches(bob('map'), victim('tea')), '--data', tempDir(), '--archive', archive);
    await ok('erase', ...ERASE, '--archive', archive);
    expect(await counts()).toEqual({ map: 1, tea: 1 });
  });

  it('takes no counts for the rows that it had before it became that', async () => {
    const { archive, ok, load, counts } = workplace();
    await load('early', searches(bob('tea')));
    await load('theirs', searches(victim('tea')), '--data', tempDir(), '--archive', archive);
    await load('ours', searches(victim('map'), victim('tea')), '--archive', archive);
    await ok('erase', ...ERASE);
    expect(await counts()).toEqual({ tea: 1 });
  });

  it.each(['rebuilt', 'restored'])('takes counts from a store that was %s', async (how) => {
    const { folder, archive, ok, load, counts } = workplace();
    const [original, backup] = [['--data', tempDir()], join(folder, 'backup')] as const;
    await load('log', searches(victim('tea'), bob('tea')), ...original, '--archive', archive);
    await ok('backup', backup, ...original);
    await (how === 'rebuilt' ? ok('import', archive) : ok('restore', backup));
    await ok('erase', ...ERASE, '--archive', archive);
    expect(await counts()).toEqual({ tea: 1 });
  });

  it('names the counts that stay for the archive that a rebuild has begun', async () => {
    const { folder, archive, run, ok, load, counts } = workplace();
    await load('log', searches(victim('tea'), bob('tea')), '--data', tempDir(), '--archive', archive);
    await ok('import', archive, '--archive', join(folder, 'new'));
    expect(await run('erase', ...ERASE, '--archive', archive)).toEqual({
      status: 1,
      output: expect.stringContaining('"keywords" may keep counts'),
    });
    expect(await counts()).toEqual({ tea: 2 });
    await ok('erase', ...ERASE);
    expect(await counts()).toEqual({ tea: 1 });
  });
});

it('takes no count for a row whose keyword was erased without the archive', async () => {
  const { archive, run, ok, load, counts } = workplace();
  await load('early', searches(victim('tea'), victim('map')), '--archive', archive);
  await ok('erase', '--keyword', 'Tea', '--archive', 'none', '--yes');
  await load('late', searches(bob('tea')), '--archive', 'none');
  expect(await run('erase', ...ERASE, '--archive', archive)).toEqual({
    status: 1,
    output: expect.stringContaining('"keywords" may keep counts'),
  });
  expect(await counts()).toEqual({ tea: 1 });
});

it('keeps the counts of rows in a file that it cannot rewrite, until it can', async () => {
  const { archive, day, run, ok, load, counts } = workplace();
  await load('log', searches(victim('tea'), bob('tea')), '--archive', archive);
  renameSync(join(day, readdirSync(day)[0]), join(day, 'a b.csv'));
  expect(await run('erase', ...ERASE)).toEqual({ status: 1, output: expect.stringContaining('Rename it') });
  expect(await counts()).toEqual({ tea: 2 });
  renameSync(join(day, 'a b.csv'), join(day, 'ab.csv'));
  await ok('erase', ...ERASE);
  expect(await counts()).toEqual({ tea: 1 });
});

it.each([
  ['victim', 3, 'bob', 1, 1],
  ['victim', 1, 'bob', 3, 1],
  ['bob', 1, 'victim', 3, 0],
  ['victim', 3, 'bob', 3, 0],
])(
  'names a visit of %s with %i and %s with %i if it keeps the wrong weight',
  async (a, first, b, second, status) => {
    const { archive, run, load, counts } = workplace();
    const row = (session: string, count: number) =>
      JSON.stringify({ time, session, ip: '36.57.1.1', keyword: 'tea', count });
    const boards = ['--boards', '{"keywords":{"once":"address"}}'];
    await load('log', [row(a, first), row(b, second)], '--archive', archive, ...boards);
    const erased = await run('erase', ...ERASE);
    expect([erased.status, erased.output.includes('"keywords" may keep')]).toEqual([status, status === 1]);
    expect(await counts()).toEqual({ tea: first });
  },
);

it('refuses to erase a person without an archive, unless told to do without', async () => {
  const { run, ok, load } = workplace();
  await load('log', searches(['j', '36.1.1.1', 'tent']));
  expect(await run('erase', '--session', 'j', '--yes')).toMatchObject({ status: 2 });
  expect(await ok('erase', '--session', 'j', '--archive', 'none', '--yes')).toContain('their counts stay');
});

it('names a board that lacks some archived rows, and takes nothing from it', async () => {
  const { archive, run, ok, load, counts } = workplace();
  await load('early', searches(['j', '36.1.1.1', 'tent']), '--archive', archive);
  await ok('erase', '--keyword', 'tent', '--archive', 'none', '--yes');
  await load('late', searches(['k', '36.1.1.2', 'tent']));
  expect(await run('erase', '--session', 'j', '--yes')).toEqual({
    status: 1,
    output: expect.stringContaining('"keywords" may keep counts'),
  });
  expect(await counts()).toEqual({ tent: 1 });
});

it('erases an address from the rows before masking, and fails if masked ones may be its own', async () => {
  const { archive, run, ok, load, counts } = workplace();
  const key = ['--archive-privacy-key', 'a key that is long enough to be one'];
  await load('plain', searches(['j', '36.1.1.1', 'tent'], ['l', '36.1.2.1', 'map']), '--archive', archive);
  await load('masked', searches(['j', '36.1.1.1', 'tent'], ['k', '36.1.1.2', 'tent']), ...key);

  await ok('erase', '--address', '36.1.2.1', '--yes', ...key);
  expect(await run('erase', '--address', '36.1.1.1', '--yes', ...key)).toEqual({
    status: 1,
    output: expect.stringMatching(/cannot be found in masked rows.*: 2\. .*--session/),
  });
  expect(await counts()).toEqual({ tent: 2 });
  await ok('erase', '--session', 'j', '--yes', ...key);
  expect(await counts()).toEqual({ tent: 1 });
});

it('knows of the masking from the store while the archive has no note of it', async () => {
  const { archive, run, load, counts } = workplace();
  const key = ['--archive-privacy-key', 'a key that is long enough to be one'];
  await load('log', searches(['j', '36.1.1.1', 'tent']), '--archive', archive, ...key);
  rmSync(join(archive, '_commits/masking.json'));
  const output = expect.stringContaining('--archive-privacy-key');
  expect(await run('erase', '--address', '36.1.1.1', '--yes')).toEqual({ status: 1, output });
  expect(await run('erase', '--session', 'j', '--yes')).toEqual({ status: 2, output });
  expect(await counts()).toEqual({ tent: 1 });
});

it.each(['csv', 'parquet'])(
  'takes a text out of requests in %s, which a rebuild still counts',
  async (format) => {
    const { archive, day, ok, load, counts, rebuilt } = workplace();
    const [, date, month, year] = DAY.toUTCString().split(' ');
    const lines = [
      ['36.1.1.1', '/search?q=Jane+Doe', '-'],
      ['36.1.1.1', '/p/1', 'https://shop.example/search?q=jane%20doe&tags=a,b'],
      ['36.1.1.2', '/p/1', 'https://www.google.com/search?q=jane+doe'],
      ['36.1.1.3', '/p/2', 'https://janedoe.example/x'],
      ['36.1.1.4', '/search?q=boots', '-'],
    ].map(
      ([ip, path, referrer]) =>
        `${ip} - - [${date}/${month}/${year}:12:00:00 +0000] "GET ${path} HTTP/1.1" 200 10 "${referrer}" "Firefox/100"`,
    );
    await load('log', lines, '--site-search', 'q', '--archive', archive, '--archive-format', format);

    await ok(
      'erase',
      ...['jane doe', 'janedoe.example', '36.1.1.4'].flatMap((text) => ['--keyword', text]),
      '--yes',
    );
    expect(readFileSync(join(day, readdirSync(day)[0]), 'latin1')).not.toMatch(/jane/i);
    await ok('verify');
    const countsRebuilt = await rebuilt();
    for (const [board, expected] of Object.entries({
      keywords: { boots: 1 },
      pages: { '/search': 2, '/p/1': 2, '/p/2': 1 },
      referrers: { 'shop.example': 1, 'www.google.com': 1 },
      ips: { '36.1.1.1': 2, '36.1.1.2': 1, '36.1.1.3': 1 },
    }))
      expect([await counts('--board', board), await countsRebuilt(board)]).toEqual([expected, expected]);
  },
);

it('replaces a bad import in the archive too', async () => {
  const { folder, archive, ok, load, rebuilt } = workplace();
  const from = time.slice(0, 10);
  const to = new Date(Date.parse(from) + 86_400_000).toISOString().slice(0, 10);
  await load('other', [JSON.stringify({ time: `${to}T00:00:00Z`, keyword: 'later' })], '--archive', archive);
  await load('log', searches(['a', '36.1.1.1', 'tent'], ['b', '36.1.1.2', 'bad']));

  await ok('erase', '--from', from, '--to', to, '--reimport', join(folder, 'log'), '--yes');
  await load('log', searches(['a', '36.1.1.1', 'tent'], ['b', '36.1.1.2', 'good']));
  expect(await (await rebuilt())()).toEqual({ tent: 1, good: 1, later: 1 });
});
