import { boardCommit, rowsOf } from '../../../test/support/engine.js';
import { describeRankings } from '../../../test/support/ranking-properties.js';
import { describeSnapshots } from '../../../test/support/snapshot-properties.js';
import { describeStore } from '../../../test/support/store-conformance.js';
import { KeySpace } from '../embedded/key-space.js';
import { MemoryStore } from './memory-store.js';

const open = async (shards: number) => new MemoryStore(shards);

describeStore('memory', open);
describeSnapshots('memory', open, 20);
describeRankings('memory', open, 40);

describe('what the embedded stores forget', () => {
  let now = 0;
  const shardOf = () => new MemoryStore(1, () => now).shards[0];

  it('forgets a position, a claim and an abandoned piece when their time is up', async () => {
    const shard = shardOf();
    const claim = (owner: string) =>
      shard.claim({ bucket: 'b', ttl: 60, cap: 9, claims: [{ key: 'k', owner }] });
    await shard.commit({
      positions: [{ source: 'key', expected: null, next: '1', ttl: 60 }],
      boards: [boardCommit(rowsOf({ a: 1 }, 5))],
    });
    await claim('first');
    await shard.tallies.stage('abandoned', 0, Uint8Array.of(1));

    now += 3_600_000;
    await shard.tallies.replace({ board: 'keywords', remove: [], add: [] });
    expect(await shard.position('key')).toBeNull();
    expect((await claim('second')).granted).toEqual([true]);
    expect(await shard.tallies.piece('abandoned', 0)).toBeNull();
  });

  it('clears expired claims without reading every bucket at each call', async () => {
    const shard = shardOf();
    const claim = (bucket: string) =>
      shard.claim({ bucket, ttl: 60, cap: 9, claims: [{ key: 'k', owner: 'o' }] });
    const reads = jest.spyOn(KeySpace.prototype, 'jsonValues');
    for (let i = 0; i < 2500; i++) await claim(`early ${i}`);
    now += 61_000;
    for (let i = 0; i < 10; i++) await claim(`late ${i}`);
    now += 61_000;
    await claim('last');
    expect(reads.mock.results.map(({ value }) => value.length)).toEqual([0, 2500, 1501, 501, 10]);
    reads.mockRestore();
  });
});
