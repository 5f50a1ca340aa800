import { join } from 'node:path';
import fc from 'fast-check';
import { backUp } from '../../src/operations/backup/backup.js';
import { checkBackup, restore } from '../../src/operations/backup/restore.js';
import { Eraser } from '../../src/operations/erase/erase.js';
import type { Scope } from '../../src/operations/erase/scope.js';
import { coalesce } from '../../src/state/all-time/coalesce.js';
import { readBoards, readCounters } from '../../src/state/boards.js';
import { MemoryStore } from '../../src/state/memory/memory-store.js';
import { Snapshot } from '../../src/state/snapshot.js';
import { identityOf } from '../../src/state/store-identity.js';
import { type Shard, shardIndex, type Store } from '../../src/state/store.js';
import { tempDir } from './cli.js';
import { boardCommit, engineOn, listOf, type Row, rowsOf, seconds, settingsOf } from './engine.js';
import type { StoreFactory } from './store-conformance.js';

const DAY = 86_400;
const START = seconds('2026-03-01T00:00:00+08:00');
const KEYWORDS = ['a', 'b', 'c d', 'e', 'f', '热', '𠮷'];
const SHENZHEN = '广东省\t深圳市';

const row = fc.record({
  keyword: fc.constantFrom(...KEYWORDS),
  time: fc.integer({ min: START, max: START + 3 * DAY - 1 }),
  place: fc.constantFrom(SHENZHEN, '未知\t'),
  weight: fc.constantFrom(1, 2, 30),
});
const batches = fc.array(fc.array(row, { minLength: 1, maxLength: 12 }), { minLength: 2, maxLength: 8 });

function expected(rows: Row[]) {
  const counts = new Map<string, number>();
  for (const { keyword, weight = 1 } of rows) counts.set(keyword, (counts.get(keyword) ?? 0) + weight);
  return [
    [...counts.values()].reduce((a, b) => a + b, 0),
    [...counts].map((entry) => entry.join(' ')).sort(),
  ];
}

/** The all-time counts, the tallies and one place's cells must each be those of `rows`. */
async function expectToHold(store: Store, rows: Row[]) {
  const { ranking } = engineOn(store);
  const days = { from: '2026-02-01', to: '2026-03-10' };
  const tops = await Promise.all([{}, days, { city: '深圳' }].map((query) => ranking.top(query)));
  expect(tops.map((top) => [top.total, listOf(top).sort()])).toEqual(
    [rows, rows, rows.filter(({ place }) => place === SHENZHEN)].map(expected),
  );
}

/** Runs `action` before each call of a method, but not before the calls that `action` itself makes. */
function before<Name extends string>(
  target: Record<Name, (...args: never[]) => Promise<unknown>>,
  name: Name,
  action: () => Promise<unknown>,
) {
  const original = target[name].bind(target);
  let acting = false;
  target[name] = async (...args) => {
    if (!acting) {
      acting = true;
      await action().finally(() => (acting = false));
    }
    return original(...args);
  };
}

/** Snapshots, and the backups and erasures that rest on them, beside commits and compaction. */
export function describeSnapshots(name: string, open: StoreFactory, numRuns: number) {
  const withStore = async (use: (store: Store) => Promise<void>) => {
    const store = await open(2);
    await use(store).finally(() => store.close());
  };

  describe(`on the ${name} store`, () => {
    it('a snapshot keeps its counts and tallies through flushes, coalescing, trims and compaction', () =>
      withStore(async (store) => {
        const { add, compactor } = engineOn(store);
        const [shard] = store.shards;
        const many = (weight: number) =>
          Array.from({ length: 3000 }, (_, i) => ({ keyword: `k${i}`, time: START, weight }));
        for (const weight of [1, 2]) await add(many(weight));
        const snapshot = await Snapshot.take(shard);
        await add([...many(10), { keyword: 'new', time: START }]);
        await shard.allTime.coalesce('keywords', 99, coalesce);
        await shard.allTime.flush('keywords');
        await add(rowsOf({ k1: 100 }, START));
        await shard.allTime.trim('keywords', 5, 5);
        await compactor.pass();
        const [{ tallies }] = snapshot.state.boards;
        expect(await shard.tallies.replace({ board: 'keywords', remove: tallies, add: [] })).toBe(false);
        expect(await shard.snapshots.take('another')).toBeNull();

        const counts = [];
        for await (const page of snapshot.counts('keywords', 700)) counts.push(...page);
        expect([counts.length, new Set(counts.map(({ count }) => count))]).toEqual([3000, new Set([3])]);
        expect(await shard.allTime.lookup('keywords', ['k1', 'new'])).toEqual([113, 1]);
        await snapshot.release();
        await expect(snapshot.verify()).rejects.toThrow(/lapsed/);
        expect(await shard.tallies.replace({ board: 'keywords', remove: tallies, add: [] })).toBe(true);
      }));

    it('a backup beside ingestion, restored and replayed from its positions, has every record once', () =>
      fc.assert(
        fc.asyncProperty(batches, batches, fc.integer({ min: 1, max: 3 }), (one, two, shards) =>
          withStore(async (store) => {
            const logs = new Map([
              ['log#0', one],
              ['log#1', two],
            ]);
            const homeOf = ({ shards }: Store, source: string): Shard =>
              shards[shardIndex(source, shards.length)];
            const readNext = async (into: Store, source: string): Promise<boolean> => {
              const expected = await homeOf(into, source).position(source);
              const [from, to] = [Number(expected), Number(expected) + 1];
              if (from === logs.get(source)!.length) return false;
              return homeOf(into, source).commit({
                positions: [{ source, expected, next: String(to) }],
                boards: [boardCommit(logs.get(source)![from], { maxPieceKeywords: 2 })],
                archive: { stream: `${source}:1`, segment: { from, to, at: 1, data: Uint8Array.of(from) } },
                counters: { accepted: 1 },
              });
            };
            const { compactor } = engineOn(store);
            for (const source of logs.keys()) {
              await readNext(store, source);
              const { snapshots, tallies, outbox, allTime } = homeOf(store, source);
              const meddle = () => readNext(store, source).then(() => allTime.flush('keywords'));
              before(snapshots, 'take', () => readNext(store, source));
              before(snapshots, 'scan', meddle);
              before(snapshots, 'saved', meddle);
              before(outbox, 'segments', meddle);
              before(tallies, 'piece', () => compactor.pass());
            }
            const path = join(tempDir(), 'backup');
            await backUp(store, identityOf(settingsOf(), 2), path);

            const restored = new MemoryStore(shards);
            await restore(restored, path, await checkBackup(path, 'Asia/Shanghai'));
            for (const [source, log] of logs) {
              while (await readNext(restored, source));
              const segments = await homeOf(restored, source).outbox.segments(`${source}:1`, Infinity);
              expect(segments.map(({ data }) => data[0])).toEqual([...log.keys()]);
            }
            await expectToHold(restored, [...one, ...two].flat());
            expect((await readCounters(restored)).accepted).toBe(one.length + two.length);
          }),
        ),
        { seed: 1, numRuns },
      ));

    const scope = fc.record(
      {
        keywords: fc.subarray(KEYWORDS, { minLength: 1 }),
        interval: fc
          .tuple(fc.nat(2), fc.nat(1))
          .map(([day, more]) => ({ from: START + day * DAY, to: START + (day + 1 + more) * DAY })),
      },
      { requiredKeys: [] },
    );
    const inScope = ({ keywords, interval }: Scope, { keyword, time }: Row) =>
      (!keywords || keywords.includes(keyword)) &&
      (!interval || (time >= interval.from && time < interval.to));

    it('an erasure takes what it showed and no more, beside commits, and goes on after a kill', () =>
      fc.assert(
        fc.asyncProperty(
          batches,
          batches,
          scope,
          fc.boolean(),
          fc.nat(6),
          (early, late, scope, compact, killAt) =>
            withStore(async (store) => {
              const engine = engineOn(store, {}, 2);
              for (const [index, rows] of early.entries()) await engine.add(rows, index % 2);
              if (compact) await engine.compactor.pass();
              const eraser = new Eraser(store, engine.settings, { ...scope, board: 'keywords' });
              const shown = (await eraser.run({ dryRun: true })).boards.get('keywords')!.count;
              expect(shown).toBe(expected(early.flat().filter((row) => inScope(scope, row)))[0]);
              await expectToHold(store, early.flat());

              let rows = early.flat().filter((row) => !inScope(scope, row));
              const arriving = late.slice(2);
              let steps = 0;
              store.shards.forEach(({ tallies }, index) =>
                before(tallies, 'replace', async () => {
                  if (steps++ === killAt) throw new Error('killed');
                  const batch = arriving.pop();
                  if (batch) await engine.add(batch, index).then(() => rows.push(...batch));
                }),
              );
              await eraser.run({ dryRun: false }).catch((error: Error) => {
                expect(error.message).toBe('killed');
                rows = rows.filter((row) => !inScope(scope, row));
                return eraser.run({ dryRun: false });
              });
              await expectToHold(store, rows);
              expect((await readBoards(store)).has('keywords')).toBe(rows.length > 0);
            }),
        ),
        { seed: 1, numRuns: 2 * numRuns },
      ));

    it('erasing the latest records moves the board back to those that are left', () =>
      withStore(async (store) => {
        const { add, settings } = engineOn(store);
        for (const day of [0, 1, 5]) await add(rowsOf({ a: 1 }, START + day * DAY));
        for (const day of [0, 5]) {
          const interval = { from: START + day * DAY, to: START + (day + 1) * DAY };
          await new Eraser(store, settings, { interval }).run({ dryRun: false });
        }
        expect(await store.shards[0].boards()).toMatchObject([
          { total: 1, oldest: START + DAY, newest: START + DAY },
        ]);
      }));

    it('erasing a keyword takes the all-time count that outlived its slices', () =>
      withStore(async (store) => {
        const { add, settings, compactor, ranking } = engineOn(store, { retention: '1d' });
        for (const day of [0, 5]) await add(rowsOf({ a: 2, b: 1 }, START + day * DAY));
        await compactor.pass();
        await new Eraser(store, settings, { keywords: [' Ａ'] }).run({ dryRun: false });
        expect(await ranking.top({})).toMatchObject({ total: 2, items: [{ keyword: 'b', count: 2 }] });
      }));

    it('claims and entries of a log can be dropped', () =>
      withStore(async (store) => {
        const claim = async (bucket: string, owner: string) =>
          (await store.shards[1].claim({ bucket, ttl: 60, cap: 9, claims: [{ key: 'k', owner }] }))
            .granted[0];
        await Promise.all([claim('b:1#0', 'first'), claim('b:2#0', 'first')]);
        await store.dropClaims((buckets) => buckets.sort().slice(1));
        expect([await claim('b:1#0', 'second'), await claim('b:2#0', 'second')]).toEqual([false, true]);
        await store.documents.append('log', ['1', '2', '1', '3'], 9);
        await store.documents.remove('log', ['1', '3']);
        expect(await store.documents.tail('log', 9)).toEqual(['2']);
      }));
  });
}
