import { asBuffer } from '../../runtime/bytes/buffer.js';
import type { Clock } from '../../runtime/time/clock.js';
import {
  type BoardState,
  type Erased,
  newVersion,
  type Replacement,
  STAGING_SECONDS,
  type Tallies,
  type Tally,
  type TallyInfo,
} from '../store.js';
import type { EmbeddedSnapshots } from './embedded-snapshots.js';
import { type KeySpace, numberKey } from './key-space.js';

interface Staged {
  pieces: number[];
  expires: number;
}

const SWEEP_MS = 60_000;

export class EmbeddedTallies implements Tallies {
  private readonly staged: KeySpace;
  private readonly allPieces: KeySpace;
  private sweptAt = -Infinity;

  constructor(
    private readonly shard: KeySpace,
    private readonly clock: Clock,
    private readonly snapshots: EmbeddedSnapshots,
  ) {
    this.staged = shard.child('staged');
    this.allPieces = shard.child('pieces');
  }

  list(board: string): Promise<TallyInfo[]> {
    return this.shard.engine.read(() => this.listed(board));
  }

  piece(id: string, index: number): Promise<Uint8Array | null> {
    return this.shard.engine.read(() => this.pieces(id).get(numberKey(index)) ?? null);
  }

  stage(id: string, index: number, piece: Uint8Array): Promise<void> {
    return this.shard.engine.write(() => {
      const pieces = [...new Set([...(this.staged.getJson<Staged>(id)?.pieces ?? []), index])];
      this.staged.putJson(id, { pieces, expires: this.clock() + STAGING_SECONDS * 1000 });
      this.pieces(id).put(numberKey(index), asBuffer(piece));
    });
  }

  discard(id: string): Promise<void> {
    return this.shard.engine.write(() => {
      if (this.snapshots.holder() === undefined) this.dropStaged(id);
    });
  }

  replace({ board, remove, add, retainedFrom = 0, snapshot, erased }: Replacement): Promise<boolean> {
    return this.shard.engine.write(() => {
      const index = this.index(board);
      const [positions, move] = [this.shard.child('positions'), erased?.move];
      const valid =
        this.snapshots.holder() === snapshot &&
        (!move || (positions.get(move.source)?.toString() ?? null) === move.expected) &&
        remove.every(({ id }) => index.get(id)) &&
        add.every(({ id, pieces }) => this.staged.getJson<Staged>(id)?.pieces.length === pieces);
      if (valid) {
        for (const { id, pieces } of remove) {
          index.delete(id);
          for (let piece = 0; piece < pieces; piece++) this.pieces(id).delete(numberKey(piece));
        }
        for (const info of add) {
          index.putJson(info.id, info);
          this.staged.delete(info.id);
        }
        updateBoard(this.shard, board, (state) => ({
          retainedFrom: Math.max(state.retainedFrom, retainedFrom),
        }));
        if (move) positions.put(move.source, Buffer.from(move.next));
        if (erased) this.subtract(board, erased);
      } else for (const { id } of add) this.dropStaged(id);
      this.discardExpired();
      return valid;
    });
  }

  /** Only within a write. */
  add(board: string, tallies: Tally[]): void {
    const index = this.index(board);
    for (const { info, pieces } of tallies) {
      index.putJson(info.id, info);
      pieces.forEach((piece, number) => this.pieces(info.id).put(numberKey(number), asBuffer(piece)));
    }
  }

  /** Within a read or a write. */
  listed(board: string): TallyInfo[] {
    return this.index(board).jsonValues<TallyInfo>();
  }

  private subtract(board: string, erased: Erased): void {
    const pending = this.shard.child('pending').child(board);
    for (const pack of erased.increments) pending.push(asBuffer(pack));
    // Recent increments would keep the erased keywords. A watcher finds them missed.
    this.shard.child('changes').child(board).clear();
    const left = this.listed(board);
    const first = left.reduce((time, { from }) => Math.min(time, from), Infinity);
    const last = left.reduce((time, { to }) => Math.max(time, to - 1), 0);
    const { total } = updateBoard(this.shard, board, (state) => ({
      total: state.total - erased.total,
      error: state.error + erased.error,
      ...(left.length > 0 && {
        oldest: state.retainedFrom > 0 ? state.oldest : Math.max(state.oldest, first),
        newest: Math.min(state.newest, last),
      }),
    }));
    if (total > 0 || left.length > 0 || pending.length > 0) return;
    this.shard.child('boards').delete(board);
    this.shard.child('counts').child(board).clear();
  }

  /** What a killed process has staged. */
  private discardExpired(): void {
    if (Math.abs(this.clock() - this.sweptAt) < SWEEP_MS) return;
    this.sweptAt = this.clock();
    for (const { key, value } of this.staged.entries())
      if ((JSON.parse(value.toString()) as Staged).expires <= this.sweptAt) this.dropStaged(key.toString());
  }

  private dropStaged(id: string): void {
    for (const piece of this.staged.getJson<Staged>(id)?.pieces ?? [])
      this.pieces(id).delete(numberKey(piece));
    this.staged.delete(id);
  }

  private index(board: string): KeySpace {
    return this.shard.child('tallies').child(board);
  }

  private pieces(id: string): KeySpace {
    return this.allPieces.child(id);
  }
}

/** Changes a board's state and gives it a new version. Only within a write. */
export function updateBoard(
  shard: KeySpace,
  board: string,
  change: (state: BoardState) => Partial<BoardState>,
): BoardState {
  const boards = shard.child('boards');
  const fresh = { board, total: 0, oldest: 2 ** 32, newest: 0, error: 0, retainedFrom: 0, version: '' };
  const state = boards.getJson<BoardState>(board) ?? fresh;
  const next = { ...state, ...change(state), version: newVersion() };
  boards.putJson(board, next);
  return next;
}
