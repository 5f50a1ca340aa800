import type { ArchiveSettings } from '../config/options/archive.js';
import type { BoardsSettings } from '../config/options/board.js';
import { isPrivateBoard } from '../etl/count/catalog.js';
import { meaningsOf } from '../etl/count/meaning.js';
import { Problem } from '../runtime/errors/problem.js';
import type { Clock } from '../runtime/time/clock.js';
import { noteDefinitions } from '../state/board-definitions.js';
import { agreeOnIds } from '../state/board-ids.js';
import { agreeOnMeanings } from '../state/board-meanings.js';
import { notePrivacy } from '../state/boards.js';
import { agreeOnArchive, archiveOf } from '../state/remembered-archive.js';
import { claimHome } from '../state/store-home.js';
import { type Store, UnfitStore } from '../state/store.js';

/** Where a store lies changes only when Redis restarts or fails over. */
const HOME_EVERY_MS = 10_000;

export type TermsSettings = BoardsSettings & Partial<ArchiveSettings>;

/** What the processes that count into one store must share: its archive, and each board's meaning and privacy. */
export class StoreTerms {
  /** Of this process's config boards, as of the last `agree`. */
  boardIds: Record<string, string> = {};
  private readonly meanings: Record<string, string>;
  private archive?: ReturnType<typeof archiveOf>;
  private starts = true;
  private homeAt = -Infinity;

  constructor(
    private readonly store: Store,
    private readonly settings: TermsSettings,
    private readonly clock: Clock,
  ) {
    this.meanings = meaningsOf(settings);
  }

  /** Makes the store remember this process's terms, or throws an UnfitStore that names the difference. */
  async agree(): Promise<void> {
    const { store, settings, clock } = this;
    const archive = await (this.archive ??= archiveOf(settings));
    if (archive && Math.abs(clock() - this.homeAt) >= HOME_EVERY_MS) {
      await claimHome(store);
      this.homeAt = clock();
    }
    await Promise.all([
      agreeOnArchive(store.documents, archive, this.starts),
      agreeOnMeanings(store, this.meanings),
    ]);
    this.boardIds = await agreeOnIds(store, this.meanings);
    if (this.starts) {
      await noteDefinitions(store, settings);
      const stated = [...settings.boards].filter(([, board]) => (board.field ?? board.private) !== undefined);
      await notePrivacy(
        store.documents,
        new Map(stated.map(([name]) => [name, isPrivateBoard(name, settings)])),
      );
    }
    this.starts = false;
  }

  /** For a process that starts. A store that is away is no reason not to: each commit asks again. */
  async agreeIfThere(): Promise<void> {
    await this.agree().catch((error: unknown) => {
      if (error instanceof UnfitStore || !(error instanceof Problem && error.temporary)) throw error;
    });
  }
}
