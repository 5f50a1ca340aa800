import { cpSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { tempDir } from '../../../test/support/cli.js';
import { engineOn, listOf, type Row, rowsOf } from '../../../test/support/engine.js';
import { siteOn } from '../../../test/support/site.js';
import { DirectoryTarget } from '../../connectors/targets/directory.js';
import type { Query } from '../../ranking/parameters.js';
import { silentLogger } from '../../runtime/logging/logger.js';
import { MemoryStore } from '../memory/memory-store.js';
import type { Store } from '../store.js';
import type { HistorySettings } from './history-folder.js';
import { History } from './history.js';

const [HOUR, DAY] = [3600, 86_400];
const NOW = engineOn().time.now;
const PLACES = ['广东省\t深圳市', '广东省\t广州市', '北京市\t北京市', '未知\t'];

/** A process on `inner`. Given no settings, it has only what the store remembers. */
function processOn(inner: Store, settings: HistorySettings = {}, flags = {}, pieceKeywords?: number) {
  const history = new History(inner, { settings, logger: silentLogger, clock: () => engine.clock() });
  const engine = engineOn(history.store, flags, pieceKeywords);
  return { ...engine, history };
}

function setUp(flags = {}, pieceKeywords?: number, inner: Store = new MemoryStore()) {
  const folder = join(tempDir(), 'history');
  const files = () =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' })
      .filter((path) => /\.\d+$/.test(path))
      .map((path) => join(folder, path));
  const ask = async (query: Query) => listOf(await processOn(inner).ranking.top(query));
  return { ...processOn(inner, { history: folder }, flags, pieceKeywords), inner, folder, files, ask };
}

/** Three days ago, two days ago, and now. */
const fewRows = (): Row[] => [
  ...rowsOf({ a: 1, b: 2, c: 4 }, NOW - 3 * DAY),
  ...rowsOf({ a: 10 }, NOW - 2 * DAY),
  ...rowsOf({ b: 100 }, NOW - 5),
];
const FEW = ['b 102', 'a 11', 'c 4'];

const keywordOf = (rank: number) => `a keyword of some length ${(rank * 7919) % 10_007}`;

/** One slice in which a few keywords are common and most are rare, so that its pieces get summaries. */
function skewedRows(time: number, { shift = 0, steepness = 1.2, burst = 0 } = {}): Row[] {
  return Array.from({ length: 3000 }, (_, index) => ({
    keyword: keywordOf(index === 0 ? burst : index < 20 ? index : index + shift),
    time,
    place: PLACES[(index + shift) % PLACES.length],
    weight: Math.ceil(100_000 / (index + 1) ** steepness),
  }));
}

afterEach(() => jest.restoreAllMocks());

it('gives every answer as a store without history does, through late records, merges and retention', async () => {
  const batch = fc.record({
    age: fc.constantFrom(
      0,
      25 * HOUR,
      25 * HOUR + 700,
      30 * HOUR,
      7 * DAY,
      9 * DAY,
      9 * DAY + HOUR,
      20 * DAY,
    ),
    shard: fc.nat(1),
    shift: fc.nat(4000),
    steepness: fc.constantFrom(1.1, 1.5, 3),
    burst: fc.nat(5000),
    hoursLater: fc.constantFrom(0, 0, 3, 30),
  });
  const query = fc.record(
    {
      window: fc.constantFrom('30m', '2d', '10d', '60d'),
      limit: fc.constantFrom(1, 10, 300),
      province: fc.constantFrom('广东', '北京'),
      city: fc.constant('深圳'),
    },
    { requiredKeys: ['window'] },
  );
  const scenario = fc.record({
    batches: fc.array(batch, { minLength: 2, maxLength: 5 }),
    queries: fc.array(fc.tuple(query, fc.nat(3000)), { minLength: 6, maxLength: 6 }),
    flags: fc.constantFrom({}, { cacheSize: '20KiB' }, { retention: '8d' }, { maxSliceKeywords: '2000' }),
    pieceKeywords: fc.constantFrom(undefined, 1100),
  });
  const reads = jest.spyOn(DirectoryTarget.prototype, 'read');
  const property = fc.asyncProperty(scenario, async ({ batches, queries, flags, pieceKeywords }) => {
    const plain = engineOn(new MemoryStore(2), flags, pieceKeywords);
    const moving = setUp(flags, pieceKeywords, new MemoryStore(2));
    for (const { age, shard, hoursLater, ...shape } of batches) {
      for (const engine of [plain, moving]) {
        const now = (engine.time.now += hoursLater * HOUR);
        await engine.add([...skewedRows(now - age, shape), { keyword: 'latest', time: now }], shard);
        await engine.compactor.pass();
      }
      await moving.history.pass();
      await moving.ranking.top({ window: '60d' });
    }
    const answersOf = (
      { ranking, trends }: typeof plain,
      { city, province, ...rest }: Query,
      rank: number,
    ) => {
      const asked = { ...rest, ...(city ? { city } : { province }) };
      const keyword = keywordOf(rank % 2 ? rank : rank % 20);
      return Promise.all([
        ranking.top({ ...asked, movement: true }),
        ranking.suggest({ ...asked, prefix: keyword.slice(0, -2) }),
        ranking.series({ ...asked, keyword }).catch(String),
        ranking.places({ ...asked, keyword }).catch(String),
        ranking.places(asked),
        trends.trending({ window: '1h', limit: 5 }),
      ]);
    };
    for (const [asked, rank] of queries)
      expect(await answersOf(moving, asked, rank)).toEqual(await answersOf(plain, asked, rank));
  });
  await fc.assert(property, { seed: 15, numRuns: 20, endOnFailure: true });
  // Whole pieces were read from behind their summaries, so both ways of reading were compared.
  expect(reads.mock.calls.filter(([, range]) => range?.offset).length).toBeGreaterThan(20);
}, 120_000);

it('reads a small part of the days that a ranking covers, once, and nothing for a recent one', async () => {
  const { add, history, files, inner } = setUp();
  for (const days of [2, 3, 4, 5]) await add(skewedRows(NOW - days * DAY));
  await add(rowsOf({ recent: 1 }, NOW));
  await history.pass();
  const { ranking } = processOn(inner);
  const reads = jest.spyOn(DirectoryTarget.prototype, 'read');

  await ranking.top({ window: '1d', province: '广东' });
  expect(reads).not.toHaveBeenCalled();
  await ranking.top({ window: '80h', limit: 5 });
  await ranking.top({ window: '80h', limit: 5, province: '广东' });
  expect(reads).toHaveBeenCalledTimes(2);
  expect(reads.mock.calls[0][1]!.length).toBeLessThan(statSync(files()[0]).size / 5);
});

it('loses nothing and leaves no file behind, at whichever request a move dies', async () => {
  for (let fatal = 1, died = true; died; fatal++) {
    const { add, history, inner, files, ask } = setUp({}, 2);
    await history.open(true);
    await add(fewRows());
    let requests = 0;
    const dying = <T>(object: T, method: keyof T): void => {
      const original = object[method] as (...args: unknown[]) => Promise<unknown>;
      jest.spyOn(object as never, method as never).mockImplementation(async function (
        this: T,
        ...args: unknown[]
      ) {
        // Each request counts twice: the process dies before its effect, or after.
        const result = ++requests < fatal && (await original.apply(this, args));
        if (++requests > fatal) throw new Error('killed');
        return result;
      } as never);
    };
    for (const method of ['stage', 'replace'] as const) dying(inner.shards[0].tallies, method);
    dying(DirectoryTarget.prototype, 'write');
    died = await history.pass().then(
      () => false,
      () => true,
    );
    jest.restoreAllMocks();

    expect(await ask({ window: '7d' })).toEqual(FEW);
    await processOn(inner).history.pass();
    expect(await ask({ window: '7d' })).toEqual(FEW);
    expect(files()).toHaveLength(3);
    if (!died) expect(fatal).toBeGreaterThan(12);
  }
});

it('refuses a move that wakes up after its file was deleted as garbage', async () => {
  const { add, history, inner, files, ask } = setUp();
  await add(fewRows());
  const { tallies } = inner.shards[0];
  jest.spyOn(tallies, 'replace').mockImplementationOnce(async (replacement) => {
    await processOn(inner).history.purge();
    expect(files()).toEqual([]);
    return tallies.replace(replacement);
  });
  await history.pass();
  expect(files()).toHaveLength(1);
  expect(await ask({ window: '7d' })).toEqual(FEW);
});

it('keeps a replaced file for as long as a crash could bring its tally back, whichever process looks', async () => {
  const inner = Object.assign(new MemoryStore(), { rollbackMs: async () => 60_000 });
  const { add, history, compactor, files } = setUp({}, undefined, inner);
  await add(fewRows());
  await history.pass();
  await add(rowsOf({ late: 1 }, NOW - 2 * DAY));
  await compactor.pass();
  await history.pass();
  for (const [seconds, left] of [
    [59, 3],
    [60, 2],
  ]) {
    const later = processOn(inner);
    later.time.now += seconds;
    await later.history.pass();
    expect(files()).toHaveLength(left);
  }
});

it('shares a folder with another store, and deletes only its own files', async () => {
  const first = setUp();
  const second = processOn(new MemoryStore(), { history: first.folder });
  for (const { add, history } of [first, second]) await add(fewRows()).then(() => history.pass());
  await first.history.purge();
  expect(first.files()).toHaveLength(4);
});

describe('a history that cannot be read', () => {
  const unavailable = (message: RegExp) => ({
    code: 'history_unavailable',
    status: 503,
    message: expect.stringMatching(message),
  });

  it('fails old windows, lets recent ones and compaction go on, gets no files, and is used again once back', async () => {
    const { add, history, compactor, ranking, folder, inner } = setUp();
    await add(fewRows());
    await history.pass();
    renameSync(folder, `${folder}.away`);
    for (const time of [NOW - 2 * DAY, NOW - 4 * DAY, NOW - 5]) await add(rowsOf({ c: 1 }, time));

    await expect(ranking.top({ window: '7d' })).rejects.toMatchObject(unavailable(/see the same folder/));
    await expect(history.pass()).rejects.toMatchObject(unavailable(/see the same folder/));
    await compactor.pass();
    expect((await inner.shards[0].tallies.list('keywords')).filter(({ to }) => to > NOW - HOUR)).toHaveLength(
      1,
    );
    expect(listOf(await ranking.top({ window: '1d' }))).toEqual(['b 100', 'c 1']);
    expect(listOf(await ranking.top({}))).toEqual(['b 102', 'a 11', 'c 7']);
    expect(history.status()).toEqual({ target: folder, trouble: expect.stringContaining('cannot be used') });

    renameSync(`${folder}.away`, folder);
    await history.pass();
    expect(listOf(await ranking.top({ window: '7d' }))).toEqual(['b 102', 'a 11', 'c 7']);
    expect(history.status()?.trouble).toBeNull();
  });

  it('does not keep large recent tallies from being merged while small old ones cannot be', async () => {
    const { add, history, compactor, folder, inner } = setUp();
    await add(fewRows());
    await history.pass();
    renameSync(folder, `${folder}.away`);
    await add(rowsOf({ late: 1 }, NOW - 2 * DAY));
    for (const shift of [0, 1]) await add(skewedRows(NOW - 5, { shift }));
    await compactor.pass();
    const recent = (await inner.shards[0].tallies.list('keywords')).filter(({ to }) => to > NOW - HOUR);
    expect(recent).toHaveLength(1);
  });

  it('lets the hot board and trends go on without their older visitors, but gives no old board', async () => {
    const { history, folder, inner } = setUp();
    const site = siteOn(history.store);
    await site.post([
      ...site.crowd.steady({ weather: 30 }, NOW - 9 * HOUR, NOW),
      ...site.crowd.searches('comet', 25, NOW - 10, NOW),
    ]);
    await site.goTo(NOW);
    const answers = async () => {
      const { hot, trends } = siteOn(processOn(inner).store);
      return [await hot.hot({ explain: true }), await trends.trending({ window: '6h' })];
    };
    const before = await answers();
    await history.pass();
    expect(await answers()).toEqual(before);

    renameSync(folder, `${folder}.away`);
    const keywordsOf = (lists: typeof before) =>
      lists.map(({ items }) => items.map(({ keyword }) => keyword));
    expect(keywordsOf(await answers())).toEqual(keywordsOf(before));
    expect(keywordsOf(before)[0]).toEqual(['comet', 'weather']);
    await expect(
      siteOn(processOn(inner).store).hot.hot({ at: '2026-03-10T07:00:00+08:00' }),
    ).rejects.toMatchObject(unavailable(/see the same folder/));
  });

  it('does not let go of counts that were written while its disk was unmounted', async () => {
    const { add, history, folder, ask } = setUp();
    await history.open(true);
    await add(fewRows());
    jest.spyOn(DirectoryTarget.prototype, 'write').mockImplementationOnce((path, data) => {
      renameSync(folder, `${folder}.away`);
      return new DirectoryTarget(folder).write(path, data);
    });
    await expect(history.pass()).rejects.toMatchObject(unavailable(/see the same folder/));
    rmSync(folder, { recursive: true });
    renameSync(`${folder}.away`, folder);
    expect(await ask({ window: '7d' })).toEqual(FEW);
  });

  it.each([
    ['missing', (path: string) => rmSync(path)],
    ['damaged', (path: string) => writeFileSync(path, readFileSync(path).subarray(0, -8))],
    ['damaged', (path: string) => writeFileSync(path, readFileSync(path).fill(9, statSync(path).size - 8))],
  ])('names a file that is %s', async (fault, damage) => {
    const { add, history, files, ask } = setUp();
    await add(fewRows());
    await history.pass();
    damage(files()[0]);
    await expect(ask({ window: '7d' })).rejects.toMatchObject(unavailable(new RegExp(`is ${fault}`)));
  });
});

it('takes a new address only once the files have been copied there, and remembers it', async () => {
  const { add, history, inner, folder, ask } = setUp();
  await add(fewRows());
  await history.pass();
  const elsewhere = { history: join(tempDir(), 'new') };
  await expect(processOn(inner, elsewhere).history.open(true)).rejects.toThrow(
    `The store's history is at ${folder}`,
  );
  cpSync(folder, elsewhere.history, { recursive: true });
  await processOn(inner, elsewhere).history.open(true);
  rmSync(folder, { recursive: true });
  expect(await ask({ window: '7d' })).toEqual(FEW);
});
