import { Inject, Injectable } from '@nestjs/common';
import { type Caller, requireTrust } from '../api/access/caller.js';
import type { BoardSummary } from '../client/answers.js';
import { SETTINGS } from '../config/config.module.js';
import type { BoardsSettings } from '../config/options/board.js';
import type { RankingOptionSettings } from '../config/options/ranking.js';
import { knownBoards } from '../etl/count/catalog.js';
import { unknownBoard } from '../ranking/board-directory.js';
import { publicView, type Query, type Question } from '../ranking/parameters.js';
import { RankingService } from '../ranking/ranking.service.js';
import { quoted } from '../runtime/errors/printable.js';
import { Recent } from '../runtime/time/recent.js';
import { KEYWORDS_BOARD, readPrivacy } from '../state/boards.js';
import { STORE } from '../state/state.module.js';
import type { Store } from '../state/store.js';
import { TrendsService } from '../trends/trends.service.js';

type Answer<Asked extends Question> = Awaited<ReturnType<(RankingService & TrendsService)[Asked]>>;

/** The one way from a route, resolver or feed to a board, so that none can skip the checks on its caller. */
@Injectable()
export class BoardsService {
  private readonly defined: string[];
  private readonly storedPrivacy: Recent<Map<string, boolean>>;

  constructor(
    private readonly ranking: RankingService,
    private readonly trends: TrendsService,
    @Inject(SETTINGS) private readonly settings: RankingOptionSettings & BoardsSettings,
    @Inject(STORE) store: Store,
  ) {
    this.defined = knownBoards(settings);
    this.storedPrivacy = new Recent(() => readPrivacy(store.documents));
  }

  async list(caller: Caller): Promise<BoardSummary[]> {
    const boards = await this.summaries();
    return caller.refusal ? boards.filter((board) => !board.private) : boards;
  }

  async ask<Asked extends Question>(question: Asked, query: Query, caller: Caller): Promise<Answer<Asked>> {
    return (await this.answer(question, await this.permit(query, caller))) as Answer<Asked>;
  }

  /** Gives the query as the caller may ask it. What differs is in the query, so caches and feeds keep callers apart. */
  async permit<Asked extends Query>(query: Asked, caller: Caller): Promise<Asked> {
    if (!caller.refusal) return query;
    const board = query.board ?? KEYWORDS_BOARD;
    if (await this.isPrivate(board)) {
      await this.requireBoard(board);
      requireTrust(caller, `The private board ${quoted(board)}`);
    }
    return { ...query, ...publicView(this.settings) };
  }

  /** For an answer that is made to be published: the token shows no more of it. */
  async permitPublic<Asked extends Query>(query: Asked, caller: Caller): Promise<Asked> {
    return { ...(await this.permit(query, caller)), ...publicView(this.settings) };
  }

  private answer(question: Question, query: Query): Promise<Answer<Question>> {
    return question === 'trending' ? this.trends.trending(query) : this.ranking[question](query);
  }

  /** Where this process's config is silent, another's can close a built-in board, and open a board of its own. */
  private async isPrivate(board: string): Promise<boolean> {
    const { field, private: stated } = this.settings.boards.get(board) ?? {};
    if ((field ?? stated) !== undefined) return this.ranking.isPrivate(board);
    const stored = (await this.storedPrivacy.get()).get(board);
    return this.defined.includes(board) ? this.ranking.isPrivate(board) || stored === true : (stored ?? true);
  }

  /** The hint names no private board. */
  private async requireBoard(board: string): Promise<void> {
    if (this.defined.includes(board) || (await this.ranking.boards()).some(({ name }) => name === board))
      return;
    throw unknownBoard(
      board,
      this.defined.filter((name) => !this.ranking.isPrivate(name)),
    );
  }

  private async summaries(): Promise<BoardSummary[]> {
    const boards = await this.ranking.boards();
    return Promise.all(
      boards.map(async (board) => ({ ...board, private: await this.isPrivate(board.name) })),
    );
  }
}
