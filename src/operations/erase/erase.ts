import { isDeepStrictEqual } from 'node:util';
import { isDefined, keywordNormaliser, ranksSearches } from '../../etl/count/catalog.js';
import { meansSearches } from '../../etl/count/meaning.js';
import { storedSpellings } from '../../moderation/stored-spellings.js';
import { Verdicts } from '../../moderation/verdicts.js';
import { ListingStore } from '../../publish/listings/listing-store.js';
import { markErasure } from '../../ranking/erasure-watch.js';
import { Backoff } from '../../runtime/retry/backoff.js';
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
import type { Store } from '../../state/store.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { BoardEraser, type BoardOutcome } from './board-eraser.js';
import { filesTouched } from './coverage.js';
import { Identities } from './identities.js';
import type { Ledger } from './ledger.js';
import { ScopeCheck } from './scope-check.js';
import type { EraseSettings, Scope } from './scope.js';
import { claimsToDrop, filesToForget, forgetFiles, rejectsToDrop } from './traces.js';
import { eraseUncounted } from './uncounted.js';
import { eraseVisitors } from './visitors.js';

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
  /** A person's searches that nobody else made, of which no trace stays. */
  sole: Set<string>;
}

interface Run {
  dryRun: boolean;
  /** What a person has added to the boards. */
  ledger?: Ledger;
  /** The outcome of earlier plans, which this run adds to. */
  earlier?: Outcome;
}

/** A shard that meets a failover or a migration within this time goes on by itself. */
const RETRY_FOR_MS = 60_000;

/** Takes counts out of a store while workers run. It can be repeated, which finishes a run that was cut short. */
export class Eraser {
  private readonly scopeCheck: ScopeCheck;

  constructor(
    private readonly store: Store,
    private readonly settings: EraseSettings,
    private readonly scope: Scope,
  ) {
    this.scopeCheck = new ScopeCheck(store, settings, scope);
  }

  /** Throws if the scope cannot be erased exactly. */
  async check(): Promise<void> {
    await this.scopeCheck.run(await this.boards());
  }

  async run({ dryRun, ledger, earlier }: Run): Promise<Outcome> {
    const { store, scope } = this;
    const boards = await this.boards();
    const identities = await Identities.read(store.documents, this.settings);
    const members = scope.person ? identities.membersOf(scope.person) : [];
    const files = await filesToForget(store, scope.reimport ?? []);
    const outcome: Outcome = {
      boards: new Map(),
      rejects: 0,
      damaged: [],
      doubtful: new Set(),
      sole: new Set(),
      ...earlier,
      files: files.map(({ position }) => position.path),
      otherFiles: scope.keywords ? [] : await filesTouched(store, scope, files),
    };
    // Now, since a second run would not know a board that is gone; and again below, for a list stored meanwhile.
    if (!dryRun) await this.eraseListings(boards, members, this.spelt(KEYWORDS_BOARD));
    await this.inEachShard(dryRun, outcome, (snapshot) =>
      this.eraseShard(snapshot, boards, identities, { dryRun, ledger }, outcome),
    );
    const sole = !ledger ? [] : dryRun ? ledger.plan.sole : await this.eraseSole(ledger, outcome);
    for (const keyword of sole) outcome.sole.add(keyword);
    for (const board of ledger?.plan.doubtful ?? []) outcome.doubtful.add(board);
    for (const { board, keyword } of ledger?.owedBy(({ board }) => !isHiddenBoard(board)) ?? []) {
      const isGone = members.includes(board) || identities.rowsOf(scope.person!, board).includes(keyword);
      if (!isGone && !outcome.sole.has(keyword)) outcome.doubtful.add(board);
    }
    const rejects = await rejectsToDrop(
      store.documents,
      ledger ? { ...scope, keywords: sole } : scope,
      files,
    );
    outcome.rejects += rejects.length;
    if (dryRun) return outcome;
    const erased = ledger ? sole : this.spelt(KEYWORDS_BOARD);
    const planned = ledger?.plan.counts.map(({ board }) => board) ?? [];
    await this.eraseListings([...new Set([...boards, ...planned])], members, erased);
    await store.documents.remove('rejects', rejects);
    await new Verdicts(store.documents).save(new Map(erased?.map((keyword) => [keyword, undefined])));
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
    if (person) return [];
    const spellings = keywords?.flatMap((keyword) => storedSpellings(keyword, normalise));
    // In a tally, the empty keyword stands for the rare ones that were dropped.
    return spellings && [...new Set(spellings)].filter(Boolean);
  }

  private async boards(): Promise<string[]> {
    const { board } = this.scope;
    const names = [...(await readBoards(this.store)).keys()].filter((name) => !isSampleBoard(name));
    return names.filter((name) => !board || isWithin(name, board));
  }

  private async eraseListings(boards: string[], members: string[], keywords?: string[]): Promise<void> {
    const { interval } = this.scope;
    for (const board of boards.filter((name) => !isHiddenBoard(name))) {
      const spelt = members.includes(board) ? undefined : keywords;
      if (spelt?.length !== 0) await new ListingStore(this.store.documents, board).erase(spelt, interval);
    }
  }

  private async inEachShard(
    dryRun: boolean,
    { damaged }: Outcome,
    work: (snapshot: Snapshot) => Promise<void>,
  ): Promise<void> {
    for (const shard of this.store.shards) {
      await new Backoff({ timeoutMs: RETRY_FOR_MS }).retry(async () => {
        const snapshot = await Snapshot.take(shard);
        try {
          await work(snapshot);
          await snapshot.verify();
          damaged.push(
            ...snapshot.leftOut.filter((each) => !damaged.some((known) => isDeepStrictEqual(known, each))),
          );
        } finally {
          await snapshot.release();
        }
        if (!dryRun) await markErasure(this.store.documents);
      });
    }
  }

  /** Once a person's counts are gone, finds the searches that were theirs alone, and erases their other traces. */
  private async eraseSole({ plan }: Ledger, outcome: Outcome): Promise<string[]> {
    const { store, settings } = this;
    let sole = [...plan.sole, ...plan.unexplained];
    if (sole.length === 0) return sole;
    const meanings = await readMeanings(store.documents);
    // That a person searched for "404" says nothing of the status 404.
    const isOfSearches = (board: string): boolean =>
      this.isStoredAsSearches(board, meanings) || ranksSearches(parentBoard(board), settings);
    await this.inEachShard(false, outcome, async (snapshot) => {
      sole = await eraseUncounted(store, snapshot, sole, isOfSearches);
    });
    return sole;
  }

  /** The config that defines a board may not be at hand, and then the store tells whether it ranks searches. */
  private isStoredAsSearches(board: string, meanings: Map<string, string>): boolean {
    return !isDefined(board, this.settings) && meansSearches(meanings.get(configuredName(board)) ?? '');
  }

  private async eraseShard(
    snapshot: Snapshot,
    names: string[],
    identities: Identities,
    { dryRun, ledger }: Run,
    outcome: Outcome,
  ): Promise<void> {
    const { interval, person } = this.scope;
    const members = person ? identities.membersOf(person) : [];
    const meanings = await readMeanings(this.store.documents);
    await ledger?.refresh();
    const boards = snapshot.state.boards.filter(({ state }) => names.includes(state.board));
    this.scopeCheck.checkEdges(boards.flatMap(({ tallies }) => tallies));
    for (const board of boards) {
      const { board: name, retainedFrom } = board.state;
      const ofSearches = this.isStoredAsSearches(name, meanings);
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
  }
}
