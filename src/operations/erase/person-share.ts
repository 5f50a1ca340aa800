import type { BoardSettings, BoardsSettings } from '../../config/options/board.js';
import { ranksSearches } from '../../etl/count/catalog.js';
import { fieldsOfBoard } from '../../etl/count/definitions.js';
import { fieldNamed } from '../../etl/parse/field-names.js';
import type { Row } from '../../etl/table/rows.js';
import type { Zone } from '../../runtime/time/zone.js';
import { configuredName, isHiddenBoard, readBoards } from '../../state/boards.js';
import type { Store } from '../../state/store.js';
import { type ArchivedRows, SEARCHED } from './archived-rows.js';
import { Reckoning } from './reckoning.js';
import type { RowCount } from './recount.js';

/** What a person's archived rows have added to the boards. */
export interface PersonShare {
  counts: RowCount[];
  /** Searches that nobody else made, of which no trace is to stay. */
  sole: string[];
  /** Searches that no other row has, and whose counts are not those that these rows gave them. */
  unexplained: string[];
  /** Boards that may keep some of the person's counts, since the archive does not tell which those are. */
  doubtful: string[];
}

const searchesIn = (row: Row): string[] => SEARCHED.map((column) => row.get(column)).filter(Boolean);

/** Masked rows no longer show what such a board made of them. */
const readsMasked = (board: BoardSettings = {}): boolean =>
  board.once === 'address' ||
  fieldsOfBoard(board).some((name) => fieldNamed('search', name) === 'ip') ||
  Boolean(board.where?.some(({ field }) => ['session', 'deviceId'].includes(fieldNamed('search', field))));

/**
 * Counts the archive with and without the person, and holds that against the store. Where the boards have counted by
 * several `configs`, a keyword loses the least that any of them gives the person, so that nobody else's count goes.
 */
export async function shareOf(
  store: Store,
  archive: ArchivedRows,
  configs: BoardsSettings[],
  zone: Zone,
): Promise<PersonShare> {
  const theirs: Row[][] = [];
  await archive.visit((own) => own.length > 0 && theirs.push(own));
  const reckonings = await Promise.all(configs.map((config) => Reckoning.begin(store, config, zone, theirs)));
  const searches = new Set(theirs.flat().flatMap(searchesIn));
  if (theirs.length > 0) {
    await archive.visit((_, others) => {
      for (const reckoning of reckonings) reckoning.add(others, 'others');
      for (const row of others) for (const keyword of searchesIn(row)) searches.delete(keyword);
    });
  }
  for (const reckoning of reckonings) for (const rows of theirs) reckoning.add(rows, 'own');

  const [unexplained, doubtful] = [new Set<string>(), new Set<string>()];
  let counts: RowCount[] = [];
  for (const board of (await readBoards(store)).keys()) {
    const isOfSearches = !isHiddenBoard(board) && ranksSearches(board, configs[0]);
    const counted = reckonings.flatMap(({ sums }) => [...(sums.get(board)?.keys() ?? [])]);
    const keywords = [...new Set([...counted, ...(isOfSearches ? searches : [])])];
    if (keywords.length === 0) continue;
    const stored = await Promise.all(store.shards.map(({ allTime }) => allTime.lookup(board, keywords)));
    const isBlind =
      archive.isMasked && configs.some(({ boards }) => readsMasked(boards.get(configuredName(board))));
    const believed = new Map<string, Reckoning>();
    keywords.forEach((keyword, index) => {
      const all = reckonings
        .map((reckoning) => ({ reckoning, ...reckoning.sumsOf(board, keyword) }))
        .sort((a, b) => a.own - b.own);
      const [{ reckoning, own }] = all;
      const others = Math.min(...all.map((each) => each.others));
      const count = stored.reduce((sum, each) => sum + each[index], 0);
      if (isOfSearches && all.some((each) => each.others > 0)) searches.delete(keyword);
      if (count === 0) return;
      if (isOfSearches && count !== own && searches.has(keyword)) unexplained.add(keyword);
      // A board with less than the archive lacks some rows, and nothing tells whose.
      const isUnsure = isBlind || count < own + others;
      const most = all.at(-1)!.own;
      const mayKeep = isUnsure ? most > 0 : most > own && count > own + others;
      if (mayKeep && !isHiddenBoard(board)) doubtful.add(board);
      if (!isUnsure) believed.set(keyword, reckoning);
    });
    for (const reckoning of reckonings) {
      counts = counts.concat(
        reckoning.counts.filter((each) => each.board === board && believed.get(each.keyword) === reckoning),
      );
    }
  }
  return {
    counts,
    sole: [...searches].filter((keyword) => !unexplained.has(keyword)),
    unexplained: [...unexplained],
    doubtful: [...doubtful],
  };
}
