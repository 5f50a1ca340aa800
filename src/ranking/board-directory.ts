import type { BoardsSettings } from '../config/options/board.js';
import type { ReadingSettings } from '../config/options/reading.js';
import {
  isDefined,
  isPrivateBoard,
  keywordNormaliser,
  knownBoards,
  ranksSearches,
} from '../etl/count/catalog.js';
import { meansSearches } from '../etl/count/meaning.js';
import { BoardRules } from '../moderation/board-rules.js';
import type { Rules } from '../moderation/rules.js';
import { didYouMean } from '../runtime/errors/nearest.js';
import { quoted } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import { Recent } from '../runtime/time/recent.js';
import { readMeanings } from '../state/board-meanings.js';
import { type Board, KEYWORDS_BOARD, readBoards, readVisibleBoards } from '../state/boards.js';
import type { Store } from '../state/store.js';

/** The boards that the settings define or the store holds, with their options and rules. */
export class BoardDirectory {
  private readonly known: string[];
  private readonly meanings: Recent<Map<string, string>>;
  private readonly compiled = new WeakMap<Rules, Map<string, BoardRules>>();

  constructor(
    private readonly store: Store,
    private readonly settings: ReadingSettings & BoardsSettings,
  ) {
    this.known = knownBoards(settings);
    this.meanings = new Recent(() => readMeanings(store.documents));
  }

  /** Those with records, and the default one in any case. */
  async list(): Promise<Board[]> {
    const boards = await readVisibleBoards(this.store);
    const names = new Set([
      ...this.known.filter((name) => boards.has(name) || name === KEYWORDS_BOARD),
      ...[...boards.keys()].sort(),
    ]);
    return [...names].map((name) => boards.get(name) ?? emptyBoard(name));
  }

  async find(name = KEYWORDS_BOARD): Promise<Board> {
    const boards = await readVisibleBoards(this.store);
    if (boards.has(name) || this.known.includes(name)) return boards.get(name) ?? emptyBoard(name);
    throw unknownBoard(name, this.known);
  }

  /** Hidden boards by their names, empty if they have no records. */
  async hidden(names: string[]): Promise<Board[]> {
    if (names.length === 0) return [];
    const boards = await readBoards(this.store);
    return names.map((name) => boards.get(name) ?? emptyBoard(name));
  }

  isPrivate(name: string): boolean {
    return isPrivateBoard(name, this.settings);
  }

  /** Whether its keywords are what people typed. If neither the settings nor the store tell, they may be. */
  async ranksSearches(name: string): Promise<boolean> {
    if (isDefined(name, this.settings)) return ranksSearches(name, this.settings);
    const meaning = (await this.meanings.get()).get(name);
    return meaning === undefined || meansSearches(meaning);
  }

  rulesFor(name: string, rules: Rules): BoardRules {
    const byBoard = this.compiled.get(rules) ?? this.compiled.set(rules, new Map()).get(rules)!;
    if (!byBoard.has(name)) {
      const minCount = this.settings.boards.get(name)?.minCount ?? 0;
      const normalise = keywordNormaliser(name, this.settings);
      byBoard.set(name, new BoardRules(rules, name, normalise, minCount, ranksSearches(name, this.settings)));
    }
    return byBoard.get(name)!;
  }
}

export function unknownBoard(name: string, known: string[]): Problem {
  const hint = didYouMean(name, known) || (known.length > 0 ? ` There are: ${known.join(', ')}.` : '');
  return new Problem('unknown_board', `There is no board ${quoted(name)}.${hint}`);
}

function emptyBoard(board: string): Board {
  return { board, total: 0, oldest: 0, newest: 0, error: 0, retainedFrom: 0, version: '', shards: [] };
}
