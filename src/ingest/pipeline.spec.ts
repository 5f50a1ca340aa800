import { engineOn, listOf } from '../../test/support/engine.js';
import { Aggregator } from '../etl/aggregator.js';
import { detectLayout, messageChunk } from '../etl/detect/detection.js';
import { Problem } from '../runtime/errors/problem.js';
import { readCounters } from '../state/boards.js';
import { MemoryStore } from '../state/memory/memory-store.js';
import { HttpSource } from './http/http-source.js';
import { Pipeline } from './pipeline.js';
import type { Batch } from './source.js';

const line = (keyword: string, session = 's1', time = '115900') =>
  `${session},36.57.1.1,20260310${time}000,${keyword}\n`;

function setUp(flags = {}) {
  const engine = engineOn(new MemoryStore(3), flags);
  const { store, settings, clock } = engine;
  const worker = () => new Pipeline({ store, settings, aggregator: new Aggregator(settings), clock });
  const batch = (source: string, first: number, lines: string[]): Batch => {
    const data = Buffer.from(lines.join(''));
    const layout = detectLayout(
      data,
      { name: source, complete: true, now: clock(), kind: 'message' },
      settings,
    );
    const position = (count: number) => ({ checkpoint: `at ${count}`, lines: count });
    return {
      source,
      from: first ? position(first) : null,
      to: position(first + lines.length),
      chunks: [messageChunk(data, layout, source)],
    };
  };
  /** Makes the next commit fail, before or after it takes effect. */
  const failNextCommit = (when: 'before' | 'after') => {
    const originals = store.shards.map((shard) => shard.commit.bind(shard));
    store.shards.forEach((shard, index) => {
      shard.commit = async (commit) => {
        store.shards.forEach((each, i) => (each.commit = originals[i]));
        if (when === 'after') await originals[index](commit);
        throw new Problem('store_unavailable', 'The connection broke.');
      };
    });
  };
  const http = () => new HttpSource({ intake: worker(), settings, clock, shards: 3 });
  return {
    ...engine,
    worker,
    batch,
    failNextCommit,
    http,
    top: async () => listOf(await engine.ranking.top({})),
  };
}

describe('the pipeline', () => {
  it('counts a batch once, keeps its rejects, and refuses a worker that is behind', async () => {
    const { worker, batch, top, store } = setUp();
    const lines = [line('a'), line(''), line('a')];
    expect(
      await worker()
        .prepare(batch('s', 0, lines))
        .commit(),
    ).toMatchObject({ committed: true, results: [{ accepted: 2, rejected: 1 }] });
    expect(
      await worker()
        .prepare(batch('s', 0, lines))
        .commit(),
    ).toEqual({ committed: false });
    expect([await top(), await worker().position('s')]).toEqual([['a 2'], { checkpoint: 'at 3', lines: 3 }]);
    expect(await readCounters(store)).toEqual({
      accepted: 2,
      rejected: 1,
      filtered: 0,
      'rejected:empty_keyword': 1,
    });
    expect(await worker().rejects.latest(9)).toMatchObject([{ label: 's', line: 2, code: 'empty_keyword' }]);
  });

  it.each(['before', 'after'] as const)(
    'counts once when the connection breaks %s the commit',
    async (when) => {
      const { http, failNextCommit, top } = setUp();
      failNextCommit(when);
      expect(await http().receive({ body: Buffer.from(line('a')), idempotencyKey: 'k' })).toMatchObject({
        accepted: 1,
        repeated: false,
      });
      expect(await top()).toEqual(['a 1']);
    },
  );

  it('counts an Idempotency-Key once across processes, and refuses it for another body', async () => {
    const { http, top } = setUp();
    const [one, two] = [http(), http()];
    const receipts = await Promise.all(
      [one, two, one, two].map((source) =>
        source.receive({ body: Buffer.from(line('a')), idempotencyKey: 'k' }),
      ),
    );
    expect(receipts.map(({ accepted, repeated }) => `${accepted} ${repeated}`).sort()).toEqual([
      '1 false',
      '1 true',
      '1 true',
      '1 true',
    ]);
    await expect(one.receive({ body: Buffer.from(line('b')), idempotencyKey: 'k' })).rejects.toMatchObject({
      status: 422,
    });
    expect(await top()).toEqual(['a 1']);
  });

  it('answers 503, after few attempts, while the store refuses every commit', async () => {
    const { http, store } = setUp();
    let attempts = 0;
    for (const shard of store.shards) shard.commit = async () => ++attempts < 0;
    await expect(http().receive({ body: Buffer.from(line('a')) })).rejects.toMatchObject({ status: 503 });
    expect(attempts).toBeLessThan(7);
  });

  it('tells the sender of a date that it had to guess', async () => {
    const { notices } = await setUp()
      .http()
      .receive({ body: Buffer.from('00:00:07\t29\t[热搜]\t1 1\texample.com/\n') });
    expect(notices).toEqual([expect.stringContaining('2026-03-09')]);
  });

  it('answers each of the requests that share a commit for its own lines', async () => {
    const source = setUp().http();
    const bodies = [line('a'), line('a') + line(''), line('') + line('b') + line('c')];
    const receipts = await Promise.all(bodies.map((body) => source.receive({ body: Buffer.from(body) })));
    expect(receipts.map(({ accepted, errors }) => [accepted, errors.map((error) => error.line)])).toEqual([
      [1, []],
      [1, [2]],
      [2, [1]],
    ]);
  });
});

describe('counting once a visitor', () => {
  const once = (by: string) => setUp({ boards: { keywords: { once: by, period: '10m' } } });

  it('adds 1 for a session that sends a keyword 10,000 times through two workers', async () => {
    const { worker, batch, top } = once('session');
    const flood = Array(2500).fill(line('spam'));
    const send = async (source: string) => {
      for (const first of [0, 2500])
        await worker()
          .prepare(batch(source, first, flood))
          .commit();
    };
    await Promise.all([send('p#0'), send('p#1')]);
    expect(await top()).toEqual(['spam 1']);
  });

  it.each([
    ['session', 'a 3'],
    ['address', 'a 2'],
  ])('counts again for another %s or period', async (by, expected) => {
    const { worker, batch, top } = once(by);
    await worker()
      .prepare(
        batch('s', 0, [line('a', 's1', '114959'), line('a'), line('a', 's1', '115000'), line('a', 's2')]),
      )
      .commit();
    expect(await top()).toEqual([expected]);
  });

  it('still counts a record whose first commit failed, when it is replayed in other batches', async () => {
    const { worker, batch, top, failNextCommit } = once('session');
    const lines = [line('a'), line('b'), line('b'), line('a')];
    failNextCommit('before');
    await expect(
      worker()
        .prepare(batch('s', 0, lines))
        .commit({ signal: AbortSignal.abort() }),
    ).rejects.toThrow('broke');
    for (const [index, text] of lines.entries())
      await worker()
        .prepare(batch('s', index, [text]))
        .commit();
    expect(await top()).toEqual(['a 1', 'b 1']);
  });
});
