import type { BoardSettings, BoardsSettings } from '../../config/options/board.js';
import { ranksSearches } from '../../etl/count/catalog.js';
import { fieldsOfBoard } from '../../etl/count/definitions.js';
import { fieldNamed } from '../../etl/parse/field-names.js';
import type { Row } from '../../etl/table/rows.js';
import type { Zone } from '../../runtime/time/zone.js';
import { configuredName, isHiddenBoard, readBoards } from '../../state/boards.js';
import type { Store } from '../../state/store.js';
import { type ArchivedRows, SEARCHED, type Table } from './archived-rows.js';
import { erasedWithoutRows } from './erasure-log.js';
import type { Counted } from './provenance.js';
import { Reckoning } from './reckoning.js';
import type { RowCount } from './recount.js';

/** What a person's archived rows have added to the boards. */
export interface PersonShare {
  /** The archive's files that have the rows. */
  files: string[];
  /** How many rows there are. */
  rows: number;
  /** How many of them take no counts with them, since the store is not known to have counted them. */
  foreign: number;
  counts: RowCount[];
  /** The visits that those counts are of, on boards with `once`. */
  visits: string[];
  /** Searches that nobody else had made. */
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
  settled: string[],
): Promise<PersonShare> {
  const tables: (Table & { rows: Row[] })[] = [];
  await archive.visit((rows, _, table) => rows.length > 0 && tables.push({ ...table, rows }));
  const rowsThat = (counted: Counted): Row[][] =>
    tables.filter((table) => table.counted === counted).map(({ rows }) => rows);
  const theirs = rowsThat('yes');
  const reckonings = await Promise.all(
    configs.map((config) => Reckoning.begin(store, config, zone, theirs, settled)),
  );
  const searches = new Set(theirs.flat().flatMap(searchesIn));
  if (theirs.length > 0) {
    await archive.visit((_, others, { counted }) => {
      if (counted === 'no') return;
      for (const reckoning of reckonings) reckoning.add(others, 'others');
      for (const row of others) for (const keyword of searchesIn(row)) searches.delete(keyword);
    });
  }
  for (const reckoning of reckonings) for (const rows of theirs) reckoning.add(rows, 'own');

  const unexplained = new Set<string>();
  const doubtful = new Set(await boardsWithCountsOf(rowsThat('perhaps'), store, configs[0], zone));
  const erasedAt = await erasedWithoutRows(store.documents);
  let counts: RowCount[] = [];
  for (const { board, error } of (await readBoards(store)).values()) {
    const isOfSearches = !isHiddenBoard(board) && ranksSearches(board, configs[0]);
    const counted = reckonings.flatMap(({ sums }) => [...(sums.get(board)?.keys() ?? [])]);
    const keywords = [...new Set([...counted, ...(isOfSearches ? searches : [])])];
    if (keywords.length === 0) continue;
    const stored = await Promise.all(store.shards.map(({ allTime }) => allTime.lookup(board, keywords)));
    const isBlind =
      archive.isMasked && configs.some(({ boards }) => readsMasked(boards.get(configuredName(board))));
    const erased = new Set(
      reckonings
        .flatMap((reckoning) => reckoning.counts)
        .filter(
          (each) => each.board === board && each.spots.some(({ time }) => time <= erasedAt(each.keyword)),
        )
        .map(({ keyword }) => keyword),
    );
    const believed = new Map<string, Reckoning>();
    keywords.forEach((keyword, index) => {
      const all = reckonings
        .map((reckoning) => ({ reckoning, ...reckoning.sumsOf(board, keyword) }))
        .sort((a, b) => a.own - b.own);
      const [{ reckoning, own }] = all;
      const others = Math.min(...all.map((each) => each.others));
      const count = stored.reduce((sum, each) => sum + each[index], 0);
      if (isOfSearches && all.some((each) => each.others > 0)) searches.delete(keyword);
      const isSole = isOfSearches && searches.has(keyword);
      if (count === 0) {
        // All-time counts drop their rarest keywords, which slices may still have.
        if (error === 0 || own === 0 || erased.has(keyword)) return;
        if (others === 0) believed.set(keyword, reckoning);
        else if (!isHiddenBoard(board)) doubtful.add(board);
        return;
      }
      if (isSole && count !== own) unexplained.add(keyword);
      const isMixed = count !== own + others && all.some((each) => each.isMixed);
      // A board with less than the archive lacks some rows, and nothing tells whose.
      const isUnsure = isMixed || erased.has(keyword) || count < own + others;
      const most = all.at(-1)!.own;
      const mayKeep = isUnsure || isBlind ? most > 0 : most > own && count > own + others;
      if ((mayKeep || isMixed) && !isHiddenBoard(board)) doubtful.add(board);
      if (!isUnsure && (!isBlind || (isSole && count === own))) believed.set(keyword, reckoning);
    });
    for (const reckoning of reckonings) {
      counts = counts.concat(
        reckoning.counts.filter((each) => each.board === board && believed.get(each.keyword) === reckoning),
      );
    }
  }
  const rows = tables.reduce((sum, table) => sum + table.rows.length, 0);
  return {
    files: tables.flatMap(({ file }) => file ?? []),
    rows,
    foreign: rows - theirs.flat().length,
    counts,
    visits: [...new Set([...settled, ...reckonings.flatMap(({ ownVisits }) => ownVisits)])],
    sole: [...searches].filter((keyword) => !unexplained.has(keyword)),
    unexplained: [...unexplained],
    doubtful: [...doubtful],
  };
}

/** The boards that have counts where these rows would have added some. */
async function boardsWithCountsOf(
  rows: Row[][],
  store: Store,
  config: BoardsSettings,
  zone: Zone,
): Promise<string[]> {
  if (rows.length === 0) return [];
  const boards: string[] = [];
  for (const [board, sums] of (await Reckoning.begin(store, config, zone, rows)).sums) {
    const stored = await Promise.all(
      store.shards.map(({ allTime }) => allTime.lookup(board, [...sums.keys()])),
    );
    if (!isHiddenBoard(board) && stored.flat().some((count) => count > 0)) boards.push(board);
  }
  return boards;
}
