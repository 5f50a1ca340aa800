import type { StoreSettings } from '../../config/options/store.js';
import { isHistoryDown } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { Backoff, pause } from '../../runtime/retry/backoff.js';
import type { WorkerPool } from '../../runtime/threads/worker-pool.js';
import type { Clock } from '../../runtime/time/clock.js';
import { Zone } from '../../runtime/time/zone.js';
import { BACKLOG_MS, Flusher } from '../all-time/flusher.js';
import {
  type Board,
  configuredName,
  familyOf,
  isHiddenBoard,
  KEYWORDS_BOARD,
  parentBoard,
  readBoards,
} from '../boards.js';
import { IdleWatch } from '../idle-watch.js';
import type { Shard, Store, TallyInfo } from '../store.js';
import { ageReference, grainsInFamily, Slicer } from '../tally/slicer.js';
import { SampleRewriter } from '../visitors/sample-rewriter.js';
import { isSampleBoard, SAMPLE_GRAINS, SAMPLE_RETENTION, sampleBoard } from '../visitors/sample.js';
import { isSmall, type Merge, planMerges } from './merge-plan.js';
import { type RewriteLimits, TallyRewriter } from './tally-rewriter.js';

export type CompactionSettings = Pick<
  StoreSettings,
  'grains' | 'maxSliceKeywords' | 'maxKeywords' | 'retention'
> & {
  timezone: string;
};

export interface CompactorParts {
  store: Store;
  settings: CompactionSettings;
  pool: WorkerPool;
  clock?: Clock;
  limits?: RewriteLimits;
}

/** Records of the last seconds are still arriving, so their slices are left alone. */
const OPEN_SECONDS = 2;
/** Trimming a tenth below the cap makes trims, each of which raises the error, rare. */
const KEPT_SHARE = 0.9;

const LEAST_MEMBER_KEYWORDS = 10_000;

const PASS_INTERVAL_MS = 1000;
/** A board whose newest record is older than this is being filled from a backlog. */
const BEHIND_SECONDS = 60;
/** With this many tallies, merging is not put off. */
const MAX_PUT_OFF = 3000;

/** Merges of a board that run side by side. Small ones mostly wait for the store, which joins their writes. */
const [AT_ONCE, SMALL_AT_ONCE] = [2, 16];
const BOARDS_AT_ONCE = 16;

/** Keeps the state small: merges tallies as they age, drops rare keywords, applies the retention. */
export class Compactor {
  private readonly zone: Zone;
  private readonly idle: IdleWatch;
  /** By board: a version that needs nothing more. Age counts from a board's newest record, so only a change can end that. */
  private readonly settled = new Map<string, string>();
  private families = new Map<string, Family>();
  /** The last pass met a backlog, whose end the flush is waiting for. */
  private putOff = false;

  constructor(private readonly parts: CompactorParts) {
    this.zone = new Zone(parts.settings.timezone);
    this.idle = new IdleWatch(parts.store, parts.clock ?? Date.now);
  }

  /** Compacts the store until `signal` aborts. A failure only delays compaction, and is logged once. */
  async run(logger: Logger, signal: AbortSignal): Promise<void> {
    const backoff = new Backoff({
      retryIf: () => true,
      firstPauseMs: PASS_INTERVAL_MS,
      onFailure: (message) => logger.warn({}, `Compaction waits: ${message}`),
    });
    while (!signal.aborted) {
      this.putOff = false;
      // The backoff gives up only when `signal` aborts.
      await backoff.retry(() => this.pass({ signal, settle: false }), signal).catch(() => undefined);
      await pause(this.putOff ? BACKLOG_MS / 2 : PASS_INTERVAL_MS, signal);
    }
  }

  /**
   * Does all that is due. Any number of processes may run it at once. Unless told to `settle`, it puts off
   * what can wait while this process reads a backlog.
   */
  async pass({ signal, settle = true }: { signal?: AbortSignal; settle?: boolean } = {}): Promise<void> {
    const look = async (): Promise<boolean> => {
      const boards = [...(await readBoards(this.parts.store)).values()];
      this.families = familiesOf(boards);
      const due = boards.filter(({ board, version }) => settle || this.settled.get(board) !== version);
      // Boards go side by side, so that their waits for the store overlap.
      await inAnyOrder(due, BOARDS_AT_ONCE, (board) => this.compactBoard(board, settle, signal), signal);
      return due.length === 0;
    };
    await (settle ? look() : this.idle.run(look));
  }

  private async compactBoard(
    { board, newest, version, shards }: Board,
    settle: boolean,
    signal?: AbortSignal,
  ): Promise<boolean> {
    const { clock = Date.now } = this.parts;
    let done = newest < clock() / 1000;
    for (const shard of shards) {
      // A backup or an erasure is reading the shard, which would refuse the results.
      if (await shard.snapshots.held()) {
        done = false;
        continue;
      }
      const flusher = Flusher.of(shard.allTime, board);
      const parent = Flusher.of(shard.allTime, parentBoard(board));
      const busy = !settle && parent.underBacklog;
      this.putOff ||= busy;
      // Rankings wait for a flush and not for merges, so it goes first. If it fails, merges may still free memory.
      if (!settle && !busy) await parent.flush().catch(() => undefined);
      // While a backlog is read, its slices are still filling, and merging them now would be done twice.
      const filling =
        busy &&
        newest < clock() / 1000 - BEHIND_SECONDS &&
        (await shard.tallies.list(board)).length < MAX_PUT_OFF;
      const [merged] = await Promise.all([
        !filling && this.compactTallies(shard, board, ageReference(newest, clock()), signal),
        (busy ? Promise.resolve() : flusher.flush()).then(() => this.trim(shard, board)),
      ]);
      done &&= merged && !busy;
    }
    if (done) this.settled.set(board, version);
    return done;
  }

  private async trim({ allTime }: Shard, board: string): Promise<void> {
    const { store, settings } = this.parts;
    // A family's members divide one allowance by their counts.
    const family = this.families.get(configuredName(board));
    const share = family?.total ? (family.totals.get(parentBoard(board)) ?? 0) / family.total : 1;
    const most = Math.max(
      settings.maxKeywords * share,
      Math.min(settings.maxKeywords, LEAST_MEMBER_KEYWORDS),
    );
    const cap = Math.ceil(most / store.shards.length);
    await allTime.trim(board, cap, Math.ceil(cap * KEPT_SHARE));
  }

  /** Answers whether nothing is left for later. */
  private async compactTallies(
    shard: Shard,
    board: string,
    reference: number,
    signal?: AbortSignal,
  ): Promise<boolean> {
    const { settings, pool, limits, clock = Date.now } = this.parts;
    // Samples of visitors have slices, a format and a retention of their own, and bound their size themselves.
    const ofSamples = isSampleBoard(board);
    const grains = grainsInFamily(
      settings.grains,
      this.families.get(configuredName(board))?.totals.size ?? 0,
    );
    const slicer = new Slicer(this.zone, ofSamples ? SAMPLE_GRAINS : grains, reference);
    const rewriter = new TallyRewriter(shard.tallies, board, pool, limits);
    let allSamples: Promise<TallyInfo[]> | undefined;
    const merge = async ({ inputs, slice }: Merge): Promise<boolean> => {
      if (!ofSamples) return rewriter.merge(inputs, slice);
      const share =
        parentBoard(board) === KEYWORDS_BOARD
          ? 1
          : shareOf(
              { inputs, slice },
              await (allSamples ??= shard.tallies.list(sampleBoard(KEYWORDS_BOARD))),
            );
      return new SampleRewriter(shard.tallies, board, pool).merge(inputs, slice, share);
    };
    const openFrom = clock() / 1000 - OPEN_SECONDS;
    const horizon =
      reference - Math.min((settings.retention ?? Infinity) / 1000, ofSamples ? SAMPLE_RETENTION : Infinity);

    for (let changed = true; changed && !signal?.aborted;) {
      const tallies = await shard.tallies.list(board);
      const expired = tallies.filter(({ to }) => to <= horizon);
      const merges = planMerges(tallies, slicer, openFrom);
      const oversized = tallies.filter(
        ({ from, keywords }) =>
          !ofSamples &&
          keywords > settings.maxSliceKeywords &&
          slicer.grainOf(from) === settings.grains.at(-1),
      );
      if (expired.length > 0) {
        const retainedFrom = expired.reduce((latest, { to }) => Math.max(latest, to), 0);
        changed = await shard.tallies.replace({ board, remove: expired, add: [], retainedFrom });
      } else if (merges.length > 0) {
        const large = merges.filter((each) => !isSmall(each));
        changed = await inAnyOrder(merges.filter(isSmall), SMALL_AT_ONCE, merge, signal);
        changed = (await inAnyOrder(large, AT_ONCE, merge, signal)) || changed;
      } else if (oversized.length === 0) {
        return tallies.every(({ to }) => to <= openFrom);
      } else {
        changed = await inAnyOrder(
          oversized,
          AT_ONCE,
          (tally) => rewriter.trim(tally, settings.maxSliceKeywords),
          signal,
        );
      }
    }
    return false;
  }
}

interface Family {
  total: number;
  /** By member. */
  totals: Map<string, number>;
}

function familiesOf(boards: Board[]): Map<string, Family> {
  const families = new Map<string, Family>();
  for (const { board, total } of boards) {
    const name = familyOf(board)?.family;
    if (name === undefined || isHiddenBoard(board)) continue;
    const family = families.get(name) ?? families.set(name, { total: 0, totals: new Map() }).get(name)!;
    family.total += total;
    family.totals.set(board, total);
  }
  return families;
}

/** The share that a merge's searches have of all those in its slice. */
function shareOf({ inputs, slice }: Merge, all: TallyInfo[]): number {
  const within = ({ from, to, total }: TallyInfo): number =>
    (total * Math.max(0, Math.min(to, slice.to) - Math.max(from, slice.from))) / (to - from);
  const sum = (tallies: TallyInfo[]): number =>
    tallies.reduce((searches, tally) => searches + within(tally), 0);
  return Math.min(1, sum(inputs) / sum(all) || 1);
}

/** Works through `jobs` from a random one, so that processes seldom do the same job. */
async function inAnyOrder<Job>(
  jobs: Job[],
  atOnce: number,
  run: (job: Job) => Promise<boolean>,
  signal?: AbortSignal,
): Promise<boolean> {
  const start = Math.floor(Math.random() * jobs.length);
  const queue = [...jobs.slice(start), ...jobs.slice(0, start)];
  let changed = false;
  const work = async (): Promise<void> => {
    while (queue.length > 0 && !signal?.aborted)
      if (await run(queue.pop()!).catch(skipIfHistoryIsDown)) changed = true;
  };
  await Promise.all(Array.from({ length: atOnce }, work));
  return changed;
}

/** Old tallies can wait for it. Recent ones, which do not need it, must go on being merged. */
function skipIfHistoryIsDown(error: unknown): false {
  if (isHistoryDown(error)) return false;
  throw error;
}
