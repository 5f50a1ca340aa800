import type { BoardsSettings } from '../../config/options/board.js';
import { readingOptions, type ReadingSettings } from '../../config/options/reading.js';
import { resolveSettings } from '../../config/settings.js';
import { isDefined, keywordNormaliser, ranksSearches } from '../../etl/count/catalog.js';
import { meansSearches } from '../../etl/count/meaning.js';
import type { CountedFile } from '../../ingest/files/counted-files.js';
import { storedSpellings } from '../../moderation/stored-spellings.js';
import { Verdicts } from '../../moderation/verdicts.js';
import { ListingStore } from '../../publish/listings/listing-store.js';
import { markErasure } from '../../ranking/erasure-watch.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import { Zone } from '../../runtime/time/zone.js';
import { forgetId } from '../../state/board-ids.js';
import { readMeanings } from '../../state/board-meanings.js';
import {
  configuredName,
  isHiddenBoard,
  isWithin,
  KEYWORDS_BOARD,
  parentBoard,
  readBoards,
} from '../../state/boards.js';
import { forgetEmptyMembers } from '../../state/family-values.js';
import type { Damage } from '../../state/history/damage.js';
import { Snapshot } from '../../state/snapshot.js';
import type { Shard, Store, TallyInfo } from '../../state/store.js';
import type { Interval } from '../../state/tally/slicer.js';
import { SampleRewriter } from '../../state/visitors/sample-rewriter.js';
import { isSampleBoard, sampleBoard } from '../../state/visitors/sample.js';
import { BoardEraser, type BoardOutcome, type BoardScope } from './board-eraser.js';
import { filesTouched, isCovered, type Share, sharesOf } from './coverage.js';
import { Identities } from './identities.js';
import type { Ledger } from './ledger.js';
import type { Scope } from './scope.js';
import { claimsToDrop, filesToForget, forgetFiles, rejectsToDrop } from './traces.js';

export type EraseSettings = BoardsSettings & Pick<ReadingSettings, 'timezone' | 'simplify'>;

export interface Outcome {
  boards: Map<string, BoardOutcome>;
  rejects: number;
  /** Slices that could not be read. They keep the keywords, or go without leaving the all-time counts. */
  damaged: Damage[];
  files: string[];
  /** Files that lose counts too, and are not counted anew. */
  otherFiles: string[];
  /** Retention has dropped the slices before this time, so their part of the all-time counts stays. */
  retainedFrom?: number;
  /** Boards on which some of a person's counts stay, or may. */
  doubtful: Set<string>;
}

interface Run {
  dryRun: boolean;
  /** What a person has added to the keywords that stay. */
  ledger?: Ledger;
}

/** A shard that meets a failover or a migration within this time goes on by itself. */
const RETRY_FOR_MS = 60_000;

/** Takes counts out of a store while workers run. It can be repeated, which finishes a run that was cut short. */
export class Eraser {
  constructor(
    private readonly store: Store,
    private readonly settings: EraseSettings,
    private readonly scope: Scope,
  ) {}

  /** Throws if the scope cannot be erased exactly. */
  async check(): Promise<void> {
    const files = await filesToForget(this.store, this.scope.reimport ?? []);
    if (files.length > 0) await this.checkCoverage(files);
    if (this.scope.interval) this.checkEdges(await this.talliesOf(await this.boards()));
  }

  async run({ dryRun, ledger }: Run): Promise<Outcome> {
    const { store, scope } = this;
    const boards = await this.boards();
    const identities = await Identities.read(store.documents, this.settings);
    const members = scope.person ? identities.membersOf(scope.person) : [];
    const files = await filesToForget(store, scope.reimport ?? []);
    const rejects = await rejectsToDrop(store.documents, scope, files);
    const outcome: Outcome = {
      boards: new Map(),
      rejects: rejects.length,
      damaged: [],
      doubtful: new Set(ledger?.plan.doubtful),
      files: files.map(({ position }) => position.path),
      otherFiles: scope.keywords ? [] : await filesTouched(store, scope, files),
    };
    // Now, since a second run would not know a board that is gone; and again below, for a list stored meanwhile.
    if (!dryRun) await this.eraseListings(boards, members);
    for (const shard of store.shards) {
      await new Backoff({ timeoutMs: RETRY_FOR_MS }).retry(async () => {
        await this.eraseShard(shard, boards, identities, { dryRun, ledger }, outcome);
        if (!dryRun) await markErasure(store.documents);
      });
    }
    const sole = new Set(scope.keywords);
    for (const { board, keyword } of ledger?.owedBy(({ board }) => !isHiddenBoard(board)) ?? []) {
      const isGone = members.includes(board) || identities.rowsOf(scope.person!, board).includes(keyword);
      if (!isGone && !sole.has(keyword)) outcome.doubtful.add(board);
    }
    if (dryRun) return outcome;
    await this.eraseListings(boards, members);
    await store.documents.remove('rejects', rejects);
    const erased = this.spelt(KEYWORDS_BOARD) ?? [];
    await new Verdicts(store.documents).save(new Map(erased.map((keyword) => [keyword, undefined])));
    if (!scope.keywords) await store.dropClaims((buckets) => claimsToDrop(buckets, scope));
    if (!scope.keywords || scope.person) await forgetEmptyMembers(store, scope.board);
    for (const board of members) await store.dropClaims((buckets) => claimsToDrop(buckets, { board }));
    if (scope.board && !scope.keywords && !scope.interval) await forgetId(store.documents, scope.board);
    // Last, because a worker that watches one of these files counts it again at once.
    await forgetFiles(store, files);
    return outcome;
  }

  /** The scope's keywords as a board has stored them. */
  private spelt(board: string): string[] | undefined {
    const normalise = keywordNormaliser(board, this.settings);
    const { keywords, person } = this.scope;
    // That a person searched for "404" says nothing of the status 404.
    if (person) return ranksSearches(board, this.settings) ? keywords : [];
    const spellings = keywords?.flatMap((keyword) => storedSpellings(keyword, normalise));
    // In a tally, the empty keyword stands for the rare ones that were dropped.
    return spellings && [...new Set(spellings)].filter(Boolean);
  }

  private async boards(): Promise<string[]> {
    const { board } = this.scope;
    const names = [...(await readBoards(this.store)).keys()].filter((name) => !isSampleBoard(name));
    return names.filter((name) => !board || isWithin(name, board));
  }

  private async eraseListings(boards: string[], members: string[]): Promise<void> {
    const { interval } = this.scope;
    for (const board of boards.filter((name) => !isHiddenBoard(name))) {
      const spelt = members.includes(board) ? undefined : this.spelt(KEYWORDS_BOARD);
      if (spelt?.length !== 0) await new ListingStore(this.store.documents, board).erase(spelt, interval);
    }
  }

  private async eraseShard(
    shard: Shard,
    names: string[],
    identities: Identities,
    { dryRun, ledger }: Run,
    outcome: Outcome,
  ): Promise<void> {
    const { interval, person } = this.scope;
    const members = person ? identities.membersOf(person) : [];
    const meanings = await readMeanings(this.store.documents);
    const snapshot = await Snapshot.take(shard);
    try {
      await ledger?.refresh();
      const boards = snapshot.state.boards.filter(({ state }) => names.includes(state.board));
      this.checkEdges(boards.flatMap(({ tallies }) => tallies));
      for (const board of boards) {
        const { board: name, retainedFrom } = board.state;
        // The config that defines a board may not be at hand, and then the store tells whether it ranks searches.
        const ofSearches =
          !isDefined(name, this.settings) && meansSearches(meanings.get(configuredName(name)) ?? '');
        const parent = parentBoard(name);
        const spelt = members.includes(parent)
          ? undefined
          : this.spelt(ofSearches ? KEYWORDS_BOARD : parent)?.concat(
              person ? identities.rowsOf(person, parent) : [],
            );
        const isOwing = Boolean(ledger?.owedBy((count) => count.board === name).length);
        if (spelt?.length === 0 && !isOwing) continue;
        // Visitors go first: once their board is gone, a second run would not look for them.
        if (!isHiddenBoard(name) && !dryRun && spelt?.length !== 0)
          await eraseVisitors(snapshot, name, { keywords: spelt, interval });
        const done = await new BoardEraser(snapshot, board, dryRun, ledger).erase({
          keywords: spelt,
          interval,
        });
        const { count = 0, tallies = 0, error = 0 } = outcome.boards.get(name) ?? {};
        outcome.boards.set(name, {
          count: count + done.count,
          tallies: tallies + done.tallies,
          error: error + done.error,
        });
        if (interval && interval.from < retainedFrom)
          outcome.retainedFrom = Math.max(outcome.retainedFrom ?? 0, retainedFrom);
      }
      await snapshot.verify();
      outcome.damaged.push(...snapshot.leftOut);
    } finally {
      await snapshot.release();
    }
  }

  private async talliesOf(boards: string[]): Promise<TallyInfo[]> {
    const lists = this.store.shards.flatMap(({ tallies }) => boards.map((board) => tallies.list(board)));
    return (await Promise.all(lists)).flat();
  }

  /** A file that is counted anew must have no counts left, or those would be counted twice. */
  private async checkCoverage(files: CountedFile[]): Promise<void> {
    const { store, scope } = this;
    const boards = [...(await readBoards(store)).values()].filter(({ board }) => !isSampleBoard(board));
    const settings = { ...resolveSettings(readingOptions), ...this.settings };
    const shares: Share[] = [];
    for (const file of files) shares.push(...(await sharesOf(store, boards, file, settings)));
    const retainedFrom = (name: string): number =>
      boards.find(({ board }) => board === name)?.retainedFrom ?? 0;
    const left = shares.find((share) => !isCovered(share, scope, retainedFrom(share.board)));
    if (!left) return;

    const expired = shares.find(({ board, from }) => from < retainedFrom(board));
    const all = {
      from: Math.min(...shares.map(({ from }) => from)),
      to: Math.max(...shares.map(({ to }) => to)),
    };
    const flags = this.flagsOf(wholeSlices(all, await this.talliesOf(boards.map(({ board }) => board))));
    const doubt = left.anywhere
      ? 'An earlier release counted it, and the file does not show when its records were, so they may be at any time. '
      : '';
    const isOnOneBoard = shares.every(({ board }) => board === left.board);
    const advice = expired
      ? `Some are past --retention, and go only with all of their board: ${isOnOneBoard ? 'give' : 'first erase, with no --reimport,'} --board ${expired.board}.`
      : `To erase them all, give ${flags}${scope.board || scope.keywords ? ', and no --board or --keyword' : ''}.`;
    throw new Problem(
      'invalid_option',
      `This would leave counts of ${printable(left.path)}, which would then be counted twice. ${doubt}${advice}`,
    );
  }

  /** A slice has no times within it, so it goes whole or not at all. More than was asked for never goes. */
  private checkEdges(tallies: TallyInfo[]): void {
    const { interval } = this.scope;
    if (!interval) return;
    const wider = wholeSlices(interval, tallies);
    if (wider.from === interval.from && wider.to === interval.to) return;
    throw new Problem(
      'invalid_option',
      `Counts of that time are kept in longer slices, which cannot be split. To erase those whole, give ${this.flagsOf(wider)}.`,
    );
  }

  private flagsOf({ from, to }: Interval): string {
    const zone = new Zone(this.settings.timezone);
    return `--from ${zone.format(from)} --to ${zone.format(to)}`;
  }
}

/** The shortest interval around this one that cuts none of the tallies. */
function wholeSlices(interval: Interval, tallies: TallyInfo[]): Interval {
  const wider = { ...interval };
  for (const { from, to } of tallies.filter(({ from, to }) => from < interval.to && to > interval.from)) {
    wider.from = Math.min(wider.from, from);
    wider.to = Math.max(wider.to, to);
  }
  return wider.from === interval.from && wider.to === interval.to ? wider : wholeSlices(wider, tallies);
}

async function eraseVisitors(
  snapshot: Snapshot,
  parent: string,
  { keywords, interval }: BoardScope,
): Promise<void> {
  const { tallies, state } = snapshot;
  const board = sampleBoard(parent);
  let done = await new SampleRewriter(tallies, board, new WorkerPool(0)).erase(
    { keywords, ...interval },
    async (sample, rewrite) => (await snapshot.unlessDamaged(board, sample, rewrite)) ?? true,
  );
  // With its last sample the board goes too, since its name may hold a member's value.
  const total = state.boards.find((each) => each.state.board === board)?.state.total;
  if (done && total && (await tallies.list(board)).length === 0)
    done = await tallies.replace({ board, remove: [], add: [], erased: { total, error: 0, increments: [] } });
  if (!done)
    throw new Problem('busy', 'The store lost or changed visitors during the erasure. Run it again.');
}
