import { Leases } from '../leases.js';
import { claimHome } from '../store-home.js';
import type { Replacement, TallyInfo } from '../store.js';
import { ageReference } from '../tally/slicer.js';
import { SAMPLE_BOARD, SAMPLES_STAY } from '../visitors/sample.js';
import { collectGarbage, type CollectorParts, hasUnknownFiles } from './garbage-collector.js';
import type { HistoryTallies } from './history-tallies.js';

export interface MoverParts extends CollectorParts {
  /** By shard. */
  tallies: HistoryTallies[];
}

export interface PassOptions {
  signal?: AbortSignal;
  /** Do all that is due now, as a command must before it ends. */
  settle?: boolean;
}

interface OldTally {
  shard: number;
  board: string;
  info: TallyInfo;
}

/** How often files are listed without a known reason: another process may have been killed in a move. */
const COLLECT_EVERY_MS = 10 * 60_000;

/** Decides when tallies go to the history, and when its garbage is collected. Any number may run at once. */
export class Mover {
  private readonly leases: Leases;
  /** The ids of the tallies that are known to lie in the history. */
  private readonly moved = new Set<string>();
  /** The ids of the tallies that were old enough at the last pass. */
  private seen = new Set<string>();
  private collectAt = 0;

  constructor(private readonly parts: MoverParts) {
    this.leases = new Leases(parts.store.documents, 'history-lease', parts.clock);
  }

  /**
   * Unless told to `settle`, it leaves the work to a process that is already at it, and gives compaction until the
   * next pass to merge a new tally with others.
   */
  async pass({ signal, settle = true }: PassOptions): Promise<void> {
    const { store, folder, clock } = this.parts;
    await folder.register();
    if (!folder.name) return;
    await claimHome(store);
    const old = await this.findOld();
    const due = old.filter(({ info: { id } }) => !this.moved.has(id) && (settle || this.seen.has(id)));
    this.seen = new Set(old.map(({ info }) => info.id));
    // A moved tally that is gone has left garbage.
    for (const id of this.moved) if (!this.seen.has(id) && this.moved.delete(id)) this.collectAt = 0;

    const shouldCollect = (): boolean => settle || clock() >= this.collectAt;
    if (due.length === 0 && !shouldCollect() && !folder.failure) return;
    await this.checkOwner();
    const work = async (): Promise<void> => {
      for (const tally of due) if (!signal?.aborted) await this.move(tally, signal);
      if (shouldCollect() && !signal?.aborted) await this.collect((await store.rollbackMs?.()) ?? 0);
    };
    await (settle ? work() : this.leases.hold('history', work));
  }

  /** Throws unless the history can be reached, and belongs to this store and not to one that this is a copy of. */
  async checkOwner(): Promise<void> {
    const { folder, generations } = this.parts;
    await folder.check();
    if (folder.owned.length > 0) await generations.verify();
    // Of a store that release 0.2 left, only the files can tell.
    else if (await hasUnknownFiles(this.parts)) throw generations.outdated();
  }

  /** Moves those of the tallies about to be added that are old enough, so that they never pile up in the store. */
  async moveStaged(shard: number, { board, add }: Replacement): Promise<void> {
    const { folder, tallies } = this.parts;
    if (!folder.name || add.length === 0) return;
    const horizon = (await this.horizons()).get(board) ?? 0;
    for (const info of add) if (info.to <= horizon) await tallies[shard].moveStaged(info);
  }

  async collect(graceMs: number): Promise<void> {
    const nextDue = await collectGarbage(this.parts, graceMs);
    this.collectAt = Math.min(nextDue, this.parts.clock() + COLLECT_EVERY_MS);
  }

  private async move({ shard, board, info }: OldTally, signal?: AbortSignal): Promise<void> {
    const { store, tallies } = this.parts;
    // A backup or an erasure holds the shard, so the move would be refused.
    if (await store.shards[shard].snapshots.held()) return;
    // A move that fails leaves garbage, and one that succeeds calls for a new generation.
    this.collectAt = 0;
    const id = await tallies[shard].move(board, info, signal);
    if (id) this.moved.add(id);
  }

  /** Oldest first. */
  private async findOld(): Promise<OldTally[]> {
    const old: OldTally[] = [];
    for (const [board, horizon] of await this.horizons()) {
      const lists = await Promise.all(this.parts.tallies.map((tallies) => tallies.list(board)));
      lists.forEach((list, shard) => {
        for (const info of list) if (info.to <= horizon) old.push({ shard, board, info });
      });
    }
    return old.sort((a, b) => a.info.to - b.info.to);
  }

  /** By board: the time up to which slices move. As for grains and retention, age counts from its newest record. */
  private async horizons(): Promise<Map<string, number>> {
    const { store, folder, clock } = this.parts;
    const states = (await Promise.all(store.shards.map((shard) => shard.boards()))).flat();
    const ageOf = (board: string): number =>
      Math.min(folder.afterMs / 1000, board === SAMPLE_BOARD ? SAMPLES_STAY : Infinity);
    return new Map(
      states
        .sort((a, b) => a.newest - b.newest)
        .map(({ board, newest }) => [board, ageReference(newest, clock()) - ageOf(board)]),
    );
  }
}
