import type { Clock } from '../../runtime/time/clock.js';
import { SNAPSHOT_LEASE_MS } from '../snapshot.js';
import type { CountsPage, ShardState, Snapshots } from '../store.js';
import { type KeySpace, numberKey, numberOf } from './key-space.js';
import { countsIn, keyOf } from './sorted-counts.js';

interface Lease {
  id: string;
  expires: number;
}

export class EmbeddedSnapshots implements Snapshots {
  private readonly space: KeySpace;

  /** `readState` runs within a write. */
  constructor(
    private readonly shard: KeySpace,
    private readonly clock: Clock,
    private readonly readState: () => ShardState,
  ) {
    this.space = shard.child('snapshot');
  }

  take(id: string): Promise<ShardState | null> {
    return this.shard.engine.write(() => {
      if ((this.holder() ?? id) !== id) return null;
      this.space.clear();
      this.lease(id);
      const state = this.readState();
      for (const { board } of state.boards.map(({ state }) => state)) {
        this.space.child('unflushed').putJson(board, this.shard.child('pending').child(board).length);
      }
      return state;
    });
  }

  renew(id: string): Promise<boolean> {
    return this.shard.engine.write(() => this.holder() === id && this.lease(id));
  }

  async release(id: string): Promise<void> {
    await this.shard.engine.write(() => (this.holder() ?? id) === id && this.space.clear());
  }

  held(): Promise<boolean> {
    return this.shard.engine.read(() => this.holder() !== undefined);
  }

  scan(board: string, cursor: string | null, limit: number): Promise<CountsPage> {
    return this.shard.engine.read(() => countsIn(this.shard, board).scan(cursor, limit));
  }

  saved(board: string, keywords: string[]): Promise<(number | null)[]> {
    const saved = this.space.child('counts').child(board);
    return this.shard.engine.read(() =>
      keywords
        .map((keyword) => saved.get(keyOf(Buffer.from(keyword))))
        .map((count) => (count ? numberOf(count) : null)),
    );
  }

  /** The id of the snapshot that holds the shard. This and the rest run within a read or a write. */
  holder(): string | undefined {
    const lease = this.space.getJson<Lease>('lease');
    return lease && lease.expires > this.clock() ? lease.id : undefined;
  }

  /** How many of the waiting packs were committed before the snapshot. */
  unflushed(board: string): number {
    return this.holder() ? (this.space.child('unflushed').getJson<number>(board) ?? 0) : 0;
  }

  /** Saves the counts that the next pack will change, if it came after the snapshot. */
  beforeFlush(board: string, items: { keyword: string }[]): void {
    if (!this.holder()) return;
    const unflushed = this.unflushed(board);
    if (unflushed > 0) return this.space.child('unflushed').putJson(board, unflushed - 1);
    const [saved, counts] = [this.space.child('counts').child(board), countsIn(this.shard, board)];
    for (const { keyword } of items) {
      const key = keyOf(Buffer.from(keyword));
      if (!saved.get(key)) saved.put(key, numberKey(counts.count(keyword)));
    }
  }

  private lease(id: string): true {
    this.space.putJson('lease', { id, expires: this.clock() + SNAPSHOT_LEASE_MS });
    return true;
  }
}
