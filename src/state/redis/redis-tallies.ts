import { asBuffer } from '../../runtime/bytes/buffer.js';
import {
  type BoardCommit,
  newVersion,
  type Replacement,
  STAGING_SECONDS,
  type Tallies,
  type TallyInfo,
} from '../store.js';
import { isSampleBoard } from '../visitors/sample.js';
import type { RecentWrites } from './recent-writes.js';
import { type Link, runScript } from './redis-link.js';
import type { ShardKeys } from './shard-keys.js';

/** A tally as the scripts take it. `key` is an index into KEYS, and `entry` its member in the board's set. */
export function listed(info: TallyInfo, key: number): { key: number; entry: string; pieces: number } {
  const { id, from, to, total, error, keywords, bytes, pieces } = info;
  return { key, pieces, entry: [id, from, to, total, error, keywords, bytes, pieces].join(' ') };
}

export function infoOf(entry: string): TallyInfo {
  const [id, ...numbers] = entry.split(' ');
  const [from, to, total, error, keywords, bytes, pieces] = numbers.map(Number);
  return { id, from, to, total, error, keywords, bytes, pieces };
}

export class RedisTallies implements Tallies {
  constructor(
    private readonly link: Link,
    private readonly keys: ShardKeys,
    private readonly recent: RecentWrites,
  ) {}

  /** Of a commit. Samples are large, and under a backlog they would take the room of what is needed sooner. */
  remember(boards: BoardCommit[]): void {
    for (const { info, pieces } of boards.flatMap(({ board, tallies }) =>
      isSampleBoard(board) ? [] : tallies,
    ))
      pieces.forEach((piece, index) => this.recent.add(this.keys.tally(info.id), index, piece));
  }

  async list(board: string): Promise<TallyInfo[]> {
    return (await this.link.call((redis) => redis.smembers(this.keys.tallies(board)))).map(infoOf);
  }

  async piece(id: string, index: number): Promise<Uint8Array | null> {
    const key = this.keys.tally(id);
    return this.recent.take(key, index) ?? this.link.call((redis) => redis.hgetBuffer(key, String(index)));
  }

  async stage(id: string, index: number, piece: Uint8Array): Promise<void> {
    await runScript(this.link, 'stage', [this.keys.tally(id)], [index, asBuffer(piece), STAGING_SECONDS]);
  }

  async discard(id: string): Promise<void> {
    await runScript(this.link, 'discard', [this.keys.tally(id), this.keys.snapshot], []);
  }

  async replace({ board, remove, add, retainedFrom = 0, snapshot, erased }: Replacement): Promise<boolean> {
    const names = this.keys;
    for (const { id, pieces } of remove)
      for (let index = 0; index < pieces; index++) this.recent.take(names.tally(id), index);
    const keys = [
      names.tallies(board),
      names.boards,
      names.snapshot,
      names.pending(board),
      names.counts(board),
      names.changes(board),
    ];
    const declare = (info: TallyInfo): object => listed(info, keys.push(names.tally(info.id)));
    const plan = {
      board,
      version: newVersion(),
      retainedFrom: String(retainedFrom),
      snapshot: snapshot ?? false,
      erased: erased && { change: String(-erased.total), error: String(erased.error) },
      move: erased?.move && { ...erased.move, key: keys.push(names.positions) },
      remove: remove.map(declare),
      add: add.map(declare),
    };
    const packs = erased?.increments.map(asBuffer) ?? [];
    return (await runScript(this.link, 'replace', keys, [JSON.stringify(plan), ...packs])) === 1;
  }
}
