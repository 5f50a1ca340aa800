import { Problem } from '../../runtime/errors/problem.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import type { Board } from '../../state/boards.js';
import type { Shard, TallyInfo } from '../../state/store.js';
import { Piece } from '../../state/tally/piece.js';
import { isSummary, Summary } from '../../state/tally/summary.js';
import type { Cache } from './cache.js';

/** The cache's place for one piece of a tally. */
export interface Slot {
  readonly shard: Shard;
  readonly info: TallyInfo;
  readonly index: number;
  /** The piece, or only its summary if it lies in the history and no query has needed more. */
  piece?: Piece;
  loading?: Promise<Piece>;
  loadingWhole?: Promise<Piece>;
  usedAt: number;
  /** Compaction has replaced its tally, so only queries under way still need it. */
  retired: boolean;
}

export interface CachedTally extends TallyInfo {
  slots: Slot[];
}

/** Compaction replaced a tally after it was listed. The query starts again from a new list. */
export class TallyReplaced extends Error {}

/**
 * Runs `read` again whenever compaction replaces a tally that it was reading. One merge is over by the second
 * attempt. After a backlog, merges follow each other for seconds, so the pauses add up to about four.
 */
export async function retryIfReplaced<T>(read: (attempt: number) => Promise<T>, attempts = 14): Promise<T> {
  const retryIf = (error: unknown): boolean => error instanceof TallyReplaced;
  try {
    return await new Backoff({ retryIf, maxAttempts: attempts, firstPauseMs: 1 }).retry((failures) =>
      read(failures + 1),
    );
  } catch (error) {
    if (!retryIf(error)) throw error;
    throw new Problem(
      'busy',
      'The tallies changed faster than they could be read. Ask again, or raise --cache-size.',
    );
  }
}

const IN_USE_MS = 10_000;

/** Tallies never change, so their pieces are kept for as long as they are listed and there is room. */
export class TallyCache {
  private readonly lists = new Map<string, { version: string; tallies: Promise<CachedTally[]> }>();
  private readonly known = new Map<string, Map<string, CachedTally>>();
  private readonly loaded = new Set<Slot>();
  private bytes = 0;

  constructor(readonly cache: Cache) {}

  /** Newest first: those are the soonest to be replaced, and so the first to read. */
  list(board: Board): Promise<CachedTally[]> {
    this.makeRoom();
    const cached = this.lists.get(board.board);
    if (cached?.version === board.version) return cached.tallies;
    const tallies = this.fetchList(board);
    this.lists.set(board.board, { version: board.version, tallies });
    tallies.catch(() => this.lists.delete(board.board));
    return tallies;
  }

  /** The piece, or its summary if it has one. */
  load(slot: Slot): Promise<Piece> {
    return (slot.loading ??= this.fetchPiece(slot, true).finally(() => (slot.loading = undefined)));
  }

  loadWhole(slot: Slot): Promise<Piece> {
    return (slot.loadingWhole ??= this.fetchPiece(slot, false).finally(
      () => (slot.loadingWhole = undefined),
    ));
  }

  private async fetchList({ board, shards }: Board): Promise<CachedTally[]> {
    const infos = await Promise.all(shards.map((shard) => shard.tallies.list(board)));
    const before = this.known.get(board) ?? new Map<string, CachedTally>();
    const now = new Map<string, CachedTally>();
    shards.forEach((shard, index) => {
      for (const info of infos[index]) now.set(info.id, before.get(info.id) ?? unloaded(shard, info));
    });
    for (const [id, { slots }] of before) {
      if (now.has(id)) continue;
      this.cache.drop(id);
      for (const slot of slots) {
        slot.retired = true;
        if (this.loaded.delete(slot)) this.bytes -= slot.piece!.byteLength;
      }
    }
    this.known.set(board, now);
    return [...now.values()].sort((a, b) => b.to - a.to);
  }

  private async fetchPiece(slot: Slot, orSummary: boolean): Promise<Piece> {
    const bytes = await slot.shard.tallies.piece(slot.info.id, slot.index, orSummary);
    if (!bytes) {
      this.lists.clear();
      throw new TallyReplaced();
    }
    if (slot.piece && !(slot.piece instanceof Summary)) return slot.piece;
    if (this.loaded.delete(slot)) this.bytes -= slot.piece!.byteLength;
    const piece = (slot.piece = isSummary(bytes) ? new Summary(bytes) : new Piece(bytes));
    slot.usedAt = performance.now();
    if (!slot.retired) {
      this.loaded.add(slot);
      this.bytes += piece.byteLength;
      this.makeRoom();
    }
    return piece;
  }

  /** Idle pieces go first, then the oldest slices. The order of `lru-cache` would lose every piece to one long query. */
  private makeRoom(): void {
    const { room } = this.cache;
    if (this.bytes <= room) return;
    const idleSince = performance.now() - IN_USE_MS;
    const inUse = (slot: Slot): number => Number(slot.usedAt > idleSince);
    for (const slot of [...this.loaded].sort((a, b) => inUse(a) - inUse(b) || a.info.to - b.info.to)) {
      if (this.bytes <= room * 0.9) return;
      this.loaded.delete(slot);
      this.bytes -= slot.piece!.byteLength;
      slot.piece = undefined;
    }
  }
}

function unloaded(shard: Shard, info: TallyInfo): CachedTally {
  const slots = Array.from({ length: info.pieces }, (_, index) => ({
    shard,
    info,
    index,
    usedAt: 0,
    retired: false,
  }));
  // Spread objects would each get a shape of their own, which makes every scan of a list several times slower.
  return Object.assign({ slots }, info);
}
