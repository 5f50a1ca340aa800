import type { BoardState, ClaimRequest, Commit, Shard } from '../store.js';
import type { Durability } from './durability.js';
import type { RecentWrites } from './recent-writes.js';
import { RedisAllTime } from './redis-all-time.js';
import { runCommit } from './redis-commit.js';
import { type Link, runScript } from './redis-link.js';
import { RedisOutbox } from './redis-outbox.js';
import { BOARD_FIELDS, boardsOf, countersOf, RedisSnapshots } from './redis-snapshots.js';
import { RedisTallies } from './redis-tallies.js';
import type { ShardKeys } from './shard-keys.js';
import { WriteCounter } from './write-counter.js';

export class RedisShard implements Shard {
  readonly tallies: RedisTallies;
  readonly allTime: RedisAllTime;
  readonly outbox: RedisOutbox;
  readonly snapshots: RedisSnapshots;
  readonly writes: WriteCounter;

  constructor(
    private readonly link: Link,
    readonly keys: ShardKeys,
    private readonly durability: Durability,
    recent: RecentWrites,
    onLoss: () => void,
  ) {
    this.writes = new WriteCounter(keys.boards, onLoss);
    this.tallies = new RedisTallies(link, keys, recent);
    this.allTime = new RedisAllTime(link, keys);
    this.outbox = new RedisOutbox(link, keys, recent);
    this.snapshots = new RedisSnapshots(link, keys);
  }

  async commit(commit: Commit): Promise<boolean> {
    const run = async (): Promise<boolean> =>
      (await this.writes.observe(() => runCommit(this.link, this.keys, commit))) !== null;
    // A refused commit waits too: it may be the repeat of one that ran but was not acknowledged.
    if (!(await (commit.durable ? this.durability.guard([this.keys.probe], run) : run()))) return false;
    this.tallies.remember(commit.boards);
    if (commit.archive) this.outbox.remember(commit.archive.stream, commit.archive.segment);
    return true;
  }

  /** Fails if a commit would. */
  async check(): Promise<void> {
    await runScript(this.link, 'probe', [this.keys.probe, this.keys.positions], []);
    await this.durability.check(this.keys.probe);
  }

  /** Deletes the marks and claims whose time is up. */
  async expire(): Promise<void> {
    let due: Buffer[] = [];
    do due = await runScript(this.link, 'expire', [this.keys.expiry, ...due.map(String)], []);
    while (due.length > 0);
  }

  async position(source: string): Promise<string | null> {
    const [lasting, expiring] = await this.link.call((redis) =>
      Promise.all([redis.hget(this.keys.positions, source), redis.get(this.keys.expiringPosition(source))]),
    );
    return lasting ?? expiring;
  }

  async positions(): Promise<Map<string, string>> {
    return new Map(Object.entries(await this.hash(this.keys.positions)));
  }

  async boards(names?: string[]): Promise<BoardState[]> {
    if (!names) return boardsOf(await this.hash(this.keys.boards));
    const fields = names.flatMap((name) => BOARD_FIELDS.map((field) => `${name}:${field}`));
    const values = await this.link.call((redis) => redis.hmget(this.keys.boards, ...fields));
    return boardsOf(
      Object.fromEntries(values.flatMap((value, at) => (value === null ? [] : [[fields[at], value]]))),
    );
  }

  async counters(): Promise<Record<string, number>> {
    return countersOf(await this.hash(this.keys.counters));
  }

  async claim({ bucket, ttl, cap, claims }: ClaimRequest): ReturnType<Shard['claim']> {
    const args = [ttl, cap, ...claims.flatMap(({ key, owner }) => [key, owner])];
    const keys = [this.keys.claims(bucket), this.keys.expiry];
    const digits = (await runScript<Buffer>(this.link, 'claim', keys, args)).toString();
    return { granted: [...digits].map((digit) => digit !== '0'), full: digits.includes('2') };
  }

  private hash(key: string): Promise<Record<string, string>> {
    return this.link.call((redis) => redis.hgetall(key));
  }
}
