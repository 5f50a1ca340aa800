import { setImmediate } from 'node:timers/promises';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import type { Clock } from '../../runtime/time/clock.js';
import { INCREMENTS_PER_PACK, unpackIncrements } from '../all-time/increments.js';
import {
  type AllTimeCounts,
  type CountsPage,
  CHANGES_KEPT,
  type KeywordCount,
  TRIM_STEP,
  WATCH_SECONDS,
} from '../store.js';
import type { EmbeddedSnapshots } from './embedded-snapshots.js';
import { updateBoard } from './embedded-tallies.js';
import { type KeySpace, numberKey, numberOf } from './key-space.js';
import { countsIn, type SortedCounts } from './sorted-counts.js';

export class EmbeddedAllTime implements AllTimeCounts {
  private readonly watched: KeySpace;

  constructor(
    private readonly shard: KeySpace,
    private readonly clock: Clock,
    private readonly snapshots: EmbeddedSnapshots,
  ) {
    this.watched = shard.child('watched');
  }

  head(board: string, depth: number): Promise<KeywordCount[]> {
    return this.read(board, (counts) => counts.head(depth));
  }

  lookup(board: string, keywords: string[]): Promise<number[]> {
    return this.read(board, (counts) => keywords.map((keyword) => counts.count(keyword)));
  }

  scan(board: string, cursor: string | null, limit: number): Promise<CountsPage> {
    return this.read(board, (counts) => counts.scan(cursor, limit));
  }

  async trim(board: string, cap: number, keep: number): Promise<void> {
    if (await this.shard.engine.read(() => countsIn(this.shard, board).size <= cap)) return;
    const step = (): boolean => {
      const counts = countsIn(this.shard, board);
      if (counts.size <= keep || this.snapshots.holder()) return false;
      const largest = counts.dropRarest(Math.min(TRIM_STEP, counts.size - keep));
      updateBoard(this.shard, board, ({ error }) => ({ error: error + largest }));
      return true;
    };
    while (await this.shard.engine.write(step)) await setImmediate();
  }

  async changes(board: string, cursor: number | null): ReturnType<AllTimeCounts['changes']> {
    const { engine } = this.shard;
    const left = await engine.read(() => this.watchLeft(board));
    if (left < WATCH_SECONDS * 500) {
      await engine.write(() => this.watched.putJson(board, this.clock() + WATCH_SECONDS * 1000));
    }
    return engine.read(() => {
      const log = this.queue('changes', board);
      const [last] = log.entries({ limit: 1, reverse: true });
      const latest = last ? numberOf(last.key) : 0;
      if (cursor === null) return { increments: [], cursor: latest, missed: false };
      const increments = log.entries({ start: numberKey(cursor + 1) }).map(({ value }) => value);
      return { increments, cursor: latest, missed: left <= 0 || increments.length !== latest - cursor };
    });
  }

  /** Only within a write. A small addition is applied at once, which saves a second write to disk. */
  add(board: string, increments: Uint8Array[]): void {
    const small = increments.length === 1 && increments[0].length < INCREMENTS_PER_PACK * 8;
    // A snapshot tells earlier packs from later ones by their order in the queue.
    const direct = small && !this.snapshots.holder();
    for (const pack of increments) {
      if (direct) countsIn(this.shard, board).add(unpackIncrements(pack));
      else this.queue('pending', board).push(asBuffer(pack));
      if (this.watchLeft(board) <= 0) continue;
      const log = this.queue('changes', board);
      log.delete(numberKey(Math.max(0, log.push(asBuffer(pack)) - CHANGES_KEPT)));
    }
  }

  waiting(board: string): Promise<number> {
    return this.shard.engine.read(() => this.queue('pending', board).length);
  }

  async coalesce(board: string, limit: number, sum: Parameters<AllTimeCounts['coalesce']>[2]): Promise<void> {
    const { engine } = this.shard;
    const pending = this.queue('pending', board);
    const old = await engine.read(() => pending.entries({ limit }));
    const packs = await sum(old.map(({ value }) => value));
    await engine.write(() => {
      // Packs from before a snapshot must not be mixed with later ones.
      if (this.snapshots.unflushed(board) > 0) return;
      if (!old.every(({ key, value }) => pending.get(key)?.equals(value))) return;
      for (const { key } of old) pending.delete(key);
      packs.forEach((pack, index) => pending.put(old[old.length - packs.length + index].key, asBuffer(pack)));
    });
  }

  async flush(board: string, waiting?: number): Promise<void> {
    const { engine } = this.shard;
    const pending = this.queue('pending', board);
    const step = (): boolean => {
      const [first] = pending.entries({ limit: 1 });
      if (!first) return false;
      const items = unpackIncrements(first.value);
      this.snapshots.beforeFlush(board, items);
      countsIn(this.shard, board).add(items);
      pending.delete(first.key);
      return true;
    };
    let left = waiting ?? (await this.waiting(board));
    while (left-- > 0 && (await engine.write(step)));
  }

  private async read<T>(board: string, action: (counts: SortedCounts) => T): Promise<T> {
    await this.flush(board);
    return this.shard.engine.read(() => action(countsIn(this.shard, board)));
  }

  private watchLeft(board: string): number {
    return (this.watched.getJson<number>(board) ?? 0) - this.clock();
  }

  private queue(name: 'pending' | 'changes', board: string): KeySpace {
    return this.shard.child(name).child(board);
  }
}
