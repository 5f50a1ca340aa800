import type { Clock } from '../../runtime/time/clock.js';
import {
  type Backlog,
  type BoardState,
  type ClaimRequest,
  type Commit,
  type PositionMove,
  type Shard,
  type ShardState,
} from '../store.js';
import { EmbeddedAllTime } from './embedded-all-time.js';
import { claimIn, sweepClaimsIn } from './embedded-claims.js';
import { EmbeddedOutbox } from './embedded-outbox.js';
import { EmbeddedSnapshots } from './embedded-snapshots.js';
import { EmbeddedTallies, updateBoard } from './embedded-tallies.js';
import { type KeySpace, numberKey, numberOf } from './key-space.js';

interface ExpiringPosition {
  value: string;
  expires: number;
}

export class EmbeddedShard implements Shard {
  readonly tallies: EmbeddedTallies;
  readonly allTime: EmbeddedAllTime;
  readonly outbox: EmbeddedOutbox;
  readonly snapshots: EmbeddedSnapshots;
  private readonly lasting: KeySpace;
  /** Positions that expire, and the same by time of expiry. */
  private readonly expiring: KeySpace;
  private readonly expiries: KeySpace;
  /** When claims next expire, as far as this process knows. A sweep reads every bucket, so none comes sooner. */
  private sweepAt = 0;

  constructor(
    private readonly space: KeySpace,
    private readonly clock: Clock,
  ) {
    this.snapshots = new EmbeddedSnapshots(space, clock, () => this.state());
    this.tallies = new EmbeddedTallies(space, clock, this.snapshots);
    this.allTime = new EmbeddedAllTime(space, clock, this.snapshots);
    this.outbox = new EmbeddedOutbox(space);
    this.lasting = space.child('positions');
    this.expiring = space.child('marks');
    this.expiries = space.child('mark-expiries');
  }

  commit({ positions, boards, archive, counters = {} }: Commit): Promise<boolean> {
    return this.space.engine.write(() => {
      if (positions.some(({ source, expected }) => this.stored(source) !== expected)) return false;
      for (const position of positions) this.move(position);
      for (const { board, total, oldest, newest, tallies, increments, error = 0 } of boards) {
        this.tallies.add(board, tallies);
        this.allTime.add(board, increments);
        updateBoard(this.space, board, (state) => ({
          total: state.total + total,
          error: state.error + error,
          oldest: Math.min(state.oldest, oldest),
          newest: Math.max(state.newest, newest),
        }));
      }
      if (archive) this.outbox.add(archive.stream, archive.segment);
      const totals = this.storedCounters();
      for (const [name, count] of Object.entries(counters)) totals[name] = (totals[name] ?? 0) + count;
      this.space.putJson('counters', totals);
      return true;
    });
  }

  position(source: string): Promise<string | null> {
    return this.space.engine.read(() => this.stored(source));
  }

  positions(): Promise<Map<string, string>> {
    return this.space.engine.read(() => this.storedPositions());
  }

  boards(names?: string[]): Promise<BoardState[]> {
    const boards = this.space.child('boards');
    return this.space.engine.read(
      () =>
        names?.flatMap((name) => boards.getJson<BoardState>(name) ?? []) ?? boards.jsonValues<BoardState>(),
    );
  }

  counters(): Promise<Record<string, number>> {
    return this.space.engine.read(() => this.storedCounters());
  }

  claim(request: ClaimRequest): ReturnType<Shard['claim']> {
    return this.space.engine.write(() => {
      const now = this.clock();
      // A sweep clears more claims than the call can add.
      if (now >= this.sweepAt) this.sweepAt = sweepClaimsIn(this.space, request.claims.length + 1000, now);
      this.sweepAt = Math.min(this.sweepAt, now + request.ttl * 1000);
      return claimIn(this.space, request, now);
    });
  }

  private state(): ShardState {
    const boards = this.space.child('boards').jsonValues<BoardState>();
    return {
      positions: this.storedPositions(),
      boards: boards.map((state) => ({ state, tallies: this.tallies.listed(state.board) })),
      counters: this.storedCounters(),
      backlog: this.space.child('outbox').jsonValues<Backlog>(),
    };
  }

  private storedPositions(): Map<string, string> {
    return new Map(this.lasting.entries().map(({ key, value }) => [key.toString(), value.toString()]));
  }

  private storedCounters(): Record<string, number> {
    return this.space.getJson<Record<string, number>>('counters') ?? {};
  }

  private stored(source: string): string | null {
    const brief = this.expiring.getJson<ExpiringPosition>(source);
    return (
      this.lasting.get(source)?.toString() ?? (brief && brief.expires > this.clock() ? brief.value : null)
    );
  }

  private move({ source, next, ttl }: PositionMove): void {
    if (ttl === undefined) return this.lasting.put(source, Buffer.from(next));
    const expiryKey = (expires: number): Buffer => Buffer.concat([numberKey(expires), Buffer.from(source)]);
    const earlier = this.expiring.getJson<ExpiringPosition>(source);
    if (earlier) this.expiries.delete(expiryKey(earlier.expires));
    const expires = this.clock() + ttl * 1000;
    this.expiring.putJson(source, { value: next, expires });
    this.expiries.put(expiryKey(expires), Buffer.alloc(0));
    // Forgetting two for each one written keeps up without a timer.
    for (const { key } of this.expiries.entries({ limit: 2 })) {
      if (numberOf(key) > this.clock()) break;
      this.expiries.delete(key);
      this.expiring.delete(key.subarray(8));
    }
  }
}
