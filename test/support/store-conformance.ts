import { release } from '../../src/runtime/bytes/buffer.js';
import { coalesce } from '../../src/state/all-time/coalesce.js';
import { unpackIncrements } from '../../src/state/all-time/increments.js';
import { blobsOf, type Commit, type Shard, type Store } from '../../src/state/store.js';
import { boardCommit, rowsOf } from './engine.js';

export type StoreFactory = (shards: number) => Promise<Store>;

const T = 1_773_000_000;
const counted = (counts: Record<string, number>, time = T): Commit => ({
  positions: [],
  boards: [boardCommit(rowsOf(counts, time))],
});
const from = (expected: string | null, next: string, commit: Commit = counted({ a: 1 })): Commit => ({
  ...commit,
  positions: [{ source: 's', expected, next }],
});
const segment = (first: number, to: number): Commit => ({
  positions: [],
  boards: [],
  archive: {
    stream: 'x',
    segment: { from: first, to, at: 1_773_000_000_000 + first, data: Uint8Array.of(first, 0, 255) },
  },
});

/** What every store must do. */
export function describeStore(name: string, open: StoreFactory) {
  describe(`${name} store`, () => {
    let store: Store;
    let shard: Shard;
    beforeEach(async () => {
      store = await open(2);
      shard = store.shards[1];
    });
    afterEach(() => store.close());

    it('commits counts, position, counters and archive together, in one shard', async () => {
      const commit = {
        ...from(null, 'p1', counted({ a: 2, b: 3 })),
        archive: segment(0, 5).archive,
        counters: { accepted: 5 },
      };
      expect(await shard.commit(commit)).toBe(true);

      expect(await shard.positions()).toEqual(new Map([['s', 'p1']]));
      expect(await shard.boards()).toMatchObject([
        { board: 'keywords', total: 5, oldest: T, newest: T, error: 0 },
      ]);
      expect(await shard.allTime.lookup('keywords', ['b', 'none', 'a'])).toEqual([3, 0, 2]);
      expect(await shard.counters()).toEqual({ accepted: 5 });
      expect(await shard.outbox.backlog()).toMatchObject([{ stream: 'x', from: 0, to: 5, bytes: 3 }]);
      const [{ info, pieces }] = commit.boards[0].tallies;
      expect(await shard.tallies.list('keywords')).toEqual([info]);
      expect([...(await shard.tallies.piece(info.id, 0))!]).toEqual([...pieces[0]]);
      expect(await store.shards[0].boards()).toEqual([]);
    });

    it("has a commit's byte arrays after they are released", async () => {
      const counts = Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [`keyword ${i}`, 2]));
      const commit = { ...counted(counts), archive: segment(0, 5).archive };
      const [{ info, pieces }] = commit.boards[0].tallies;
      const piece = Buffer.from(pieces[0]);
      await shard.commit(commit);
      release(blobsOf(commit.boards, commit.archive!.segment.data));

      expect(commit.boards[0].increments[0]).toHaveLength(0);
      expect(piece.equals((await shard.tallies.piece(info.id, 0))!)).toBe(true);
      expect(await shard.allTime.lookup('keywords', ['keyword 7'])).toEqual([2]);
      expect([...(await shard.outbox.segments('x', 100))[0].data]).toEqual([0, 0, 255]);
    });

    it('changes nothing when any position has moved', async () => {
      await shard.commit(from(null, 'p1'));
      const before = await shard.boards();
      const other = { source: 'other', expected: null, next: 'q1' };
      for (const stale of [from(null, 'p1'), from('p0', 'p2')]) {
        const commit = {
          ...stale,
          positions: [other, ...stale.positions],
          archive: segment(0, 1).archive,
          counters: { accepted: 1 },
        };
        expect(await shard.commit(commit)).toBe(false);
      }
      expect(await shard.boards()).toEqual(before);
      expect(await shard.positions()).toEqual(new Map([['s', 'p1']]));
      expect(await shard.allTime.lookup('keywords', ['a'])).toEqual([1]);
      expect([await shard.outbox.backlog(), await shard.counters()]).toEqual([[], {}]);
    });

    it('lets one of many racing commits through', async () => {
      const results = await Promise.all(
        Array.from({ length: 10 }, (_, i) => shard.commit(from(null, `p${i}`))),
      );
      expect(results.filter(Boolean)).toHaveLength(1);
      expect(await shard.allTime.lookup('keywords', ['a'])).toEqual([1]);
    });

    it('checks a position that expires, but does not list it', async () => {
      const mark = { positions: [{ source: 'key', expected: null, next: 'seen', ttl: 60 }], boards: [] };
      expect([await shard.commit(mark), await shard.commit(mark)]).toEqual([true, false]);
      expect([await shard.position('key'), (await shard.positions()).size]).toEqual(['seen', 0]);
    });

    it('counts exactly up to 2^53', async () => {
      await shard.commit(counted({ big: 2 ** 53 - 3 }));
      await shard.commit(counted({ big: 2 }));
      expect(await shard.allTime.head('keywords', 1)).toEqual([{ keyword: 'big', count: 9007199254740991 }]);
      expect((await shard.boards())[0].total).toBe(9007199254740991);
    });

    it('ranks ties in code point order, however long the keywords', async () => {
      const long = '/'.repeat(5000);
      const order = [
        `${long}a`,
        `${long}b`,
        `${long}c`,
        '007',
        '1e3',
        '__proto__',
        'a',
        'a b',
        '{a}',
        '｡',
        '𠮷',
      ];
      await shard.commit({
        positions: [],
        boards: [boardCommit(order.toReversed().map((keyword) => ({ keyword, time: T })))],
      });
      await shard.commit(counted({ top: 2 }));
      for (let depth = 1; depth <= 13; depth++) {
        const head = await shard.allTime.head('keywords', depth);
        expect(head.map(({ keyword }) => keyword)).toEqual(['top', ...order].slice(0, depth));
      }
    });

    it('scans every count of a batch that takes several packs', async () => {
      const counts = Object.fromEntries(Array.from({ length: 6000 }, (_, i) => [`k${i}`, (i % 7) + 1]));
      await shard.commit(counted(counts));
      const scanned: [string, number][] = [];
      let cursor: string | null = null;
      do {
        const page = await shard.allTime.scan('keywords', cursor, 700);
        for (const { keyword, count } of page.items) scanned.push([keyword, count]);
        cursor = page.cursor;
      } while (cursor !== null);
      expect(scanned.sort()).toEqual(Object.entries(counts).sort());
    });

    it('coalesces waiting packs, unless one is flushed meanwhile', async () => {
      const { allTime } = shard;
      const large = () =>
        counted(Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [`k${i}`, i + 1])));
      for (let batch = 0; batch < 3; batch++) await shard.commit(large());
      expect(await allTime.waiting('keywords')).toBe(6);
      await allTime.coalesce('keywords', 4, coalesce);
      expect(await allTime.waiting('keywords')).toBe(4);

      await allTime.coalesce('keywords', 4, async (packs) => {
        await allTime.flush('keywords');
        for (let batch = 0; batch < 2; batch++) await shard.commit(large());
        return coalesce(packs);
      });
      expect(await allTime.lookup('keywords', ['k0', 'k998', 'k2999'])).toEqual([5, 4995, 15_000]);
      expect(await allTime.waiting('keywords')).toBe(0);
    });

    it('hands over all the waiting packs that it is asked for, however many', async () => {
      const counts = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`${i}`.padEnd(400, 'k'), 1]));
      for (let batch = 0; batch < 120; batch++) await shard.commit(counted(counts));
      await shard.allTime.coalesce('keywords', 110, coalesce);
      expect(await shard.allTime.waiting('keywords')).toBe(11);
      await shard.allTime.coalesce('keywords', 100, coalesce);
      expect(await shard.allTime.waiting('keywords')).toBe(1);
      expect(await shard.allTime.lookup('keywords', Object.keys(counts))).toEqual(Array(60).fill(120));
    });

    it('trims the rarest only past the cap, and remembers the largest count dropped', async () => {
      await shard.commit(counted({ a: 9, b: 7, c: 4, d: 1 }));
      await shard.allTime.flush('keywords');
      await shard.allTime.trim('keywords', 4, 2);
      expect((await shard.boards())[0].error).toBe(0);
      await shard.allTime.trim('keywords', 3, 2);
      expect(await shard.allTime.lookup('keywords', ['a', 'b', 'c', 'd'])).toEqual([9, 7, 0, 0]);
      expect(await shard.boards()).toMatchObject([{ total: 21, error: 4 }]);
    });

    it('replaces tallies once, and discards the loser', async () => {
      await shard.commit(counted({ a: 1 }));
      const [{ version }] = await shard.boards();
      const remove = await shard.tallies.list('keywords');
      const [winner, loser] = ['winner', 'loser'].map((id) => ({ ...remove[0], id }));
      expect(await shard.tallies.replace({ board: 'keywords', remove, add: [winner] })).toBe(false);

      for (const { id } of [winner, loser]) await shard.tallies.stage(id, 0, Uint8Array.of(1));
      expect(await shard.tallies.replace({ board: 'keywords', remove, add: [winner], retainedFrom: 5 })).toBe(
        true,
      );
      expect(await shard.tallies.replace({ board: 'keywords', remove, add: [loser] })).toBe(false);
      // As after a lost reply.
      expect(await shard.tallies.replace({ board: 'keywords', remove, add: [winner] })).toBe(false);

      expect(await shard.tallies.list('keywords')).toEqual([winner]);
      const pieces = await Promise.all(
        [remove[0], winner, loser].map(({ id }) => shard.tallies.piece(id, 0)),
      );
      expect(pieces.map((piece) => piece?.length)).toEqual([undefined, 1, undefined]);
      expect(await shard.boards()).toMatchObject([
        { retainedFrom: 5, version: expect.not.stringContaining(version) },
      ]);
    });

    it('discards a staged tally, but not a listed one, and none while the shard is held', async () => {
      await shard.commit(counted({ a: 1 }));
      const [listed] = await shard.tallies.list('keywords');
      const staged = { ...listed, id: 'staged' };
      await shard.tallies.stage(staged.id, 0, Uint8Array.of(1));
      const leftByDiscarding = async () => {
        for (const { id } of [listed, staged]) await shard.tallies.discard(id);
        return Promise.all([listed, staged].map(async ({ id }) => Boolean(await shard.tallies.piece(id, 0))));
      };

      await shard.snapshots.take('erasure');
      expect(await leftByDiscarding()).toEqual([true, true]);
      await shard.snapshots.release('erasure');
      expect(await leftByDiscarding()).toEqual([true, false]);
      expect(await shard.tallies.replace({ board: 'keywords', remove: [listed], add: [staged] })).toBe(false);
    });

    it('releases archive segments only from where the backlog begins', async () => {
      for (const [first, to] of [
        [0, 10],
        [10, 20],
        [20, 30],
      ])
        await shard.commit(segment(first, to));
      expect((await shard.outbox.segments('x', 1)).map(({ to }) => to)).toEqual([10]);
      expect(await shard.outbox.release('x', 5, 15)).toBe(false);
      expect(await shard.outbox.release('x', 0, 15)).toBe(true);
      expect(await shard.outbox.backlog()).toEqual([
        { stream: 'x', from: 15, to: 30, bytes: 6, since: 1_773_000_000_010 },
      ]);
      expect((await shard.outbox.segments('x', 99)).map(({ data }) => [...data])).toEqual([
        [10, 0, 255],
        [20, 0, 255],
      ]);
      expect(await shard.outbox.release('x', 15, 40)).toBe(true);
      expect([await shard.outbox.backlog(), await shard.outbox.segments('x', 99)]).toEqual([[], []]);
    });

    it('keeps large archive segments in order among small ones, and none of a refused commit', async () => {
      const sizes = [3, 2 << 20, 5, 300_000];
      for (const [index, size] of sizes.entries()) {
        const archive = {
          stream: 'x',
          segment: { from: index, to: index + 1, at: 1, data: Buffer.alloc(size, index) },
        };
        expect(await shard.commit({ ...from('stale', 'p'), archive })).toBe(false);
        expect(
          await shard.commit({ ...from(index > 0 ? `p${index - 1}` : null, `p${index}`), archive }),
        ).toBe(true);
      }
      const read = async (maxBytes: number, after?: number) =>
        (await shard.outbox.segments('x', maxBytes, after)).map(({ data }) => [data.length, data.at(-1)]);
      expect(await read(Infinity)).toEqual(sizes.map((size, index) => [size, index]));
      expect(await read(6, 2)).toEqual([
        [5, 2],
        [300_000, 3],
      ]);
      expect(await shard.outbox.backlog()).toMatchObject([{ bytes: sizes.reduce((a, b) => a + b) }]);
    });

    it('keeps changes while they are watched, and tells when some are gone', async () => {
      await shard.commit(counted({ before: 1 }));
      const { cursor } = await shard.allTime.changes('keywords', null);
      await shard.commit(counted({ a: 2 }));
      const changes = await shard.allTime.changes('keywords', cursor);
      expect([changes.increments.flatMap(unpackIncrements), changes.missed]).toEqual([
        [{ keyword: 'a', count: 2 }],
        false,
      ]);
      expect(await shard.allTime.changes('keywords', changes.cursor)).toMatchObject({
        increments: [],
        missed: false,
      });
      await Promise.all(Array.from({ length: 201 }, () => shard.commit(counted({ b: 1 }))));
      expect((await shard.allTime.changes('keywords', changes.cursor)).missed).toBe(true);
    });

    it('gives a claim to its first owner, again and again, and says when a bucket is full', async () => {
      const claim = (...pairs: string[]) =>
        shard.claim({ bucket: 'b', ttl: 60, cap: 2, claims: pairs.map(([key, owner]) => ({ key, owner })) });
      expect(await claim('a1', 'a2', 'b2')).toEqual({ granted: [true, false, true], full: false });
      expect(await claim('a2', 'a1', 'c1', 'c2')).toEqual({ granted: [false, true, true, true], full: true });
    });

    it('swaps documents only from their expected content, and bounds logs', async () => {
      const { documents } = store;
      const swaps = [
        await documents.swap('d', 'x', '1'),
        await documents.swap('d', null, ''),
        await documents.swap('d', null, '2'),
      ];
      expect([...swaps, await documents.swap('d', '', '3'), await documents.get('d')]).toEqual([
        false,
        true,
        false,
        true,
        '3',
      ]);
      await documents.append('log', ['1', '2'], 3);
      await documents.append('log', ['3', '4'], 3);
      expect([await documents.tail('log', 9), await documents.tail('log', 1)]).toEqual([
        ['4', '3', '2'],
        ['4'],
      ]);
    });
  });
}
