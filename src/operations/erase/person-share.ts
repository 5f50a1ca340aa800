import { covers, type Range, union } from '../../archive/line-ranges.js';
import type { BoardSettings, BoardsSettings } from '../../config/options/board.js';
import { ranksSearches } from '../../etl/count/catalog.js';
import { fieldsOfBoard } from '../../etl/count/definitions.js';
import { periodOf } from '../../etl/count/once.js';
import { fieldNamed } from '../../etl/parse/field-names.js';
import type { Row } from '../../etl/table/rows.js';
import type { Zone } from '../../runtime/time/zone.js';
import { configuredName, isHiddenBoard, readBoards } from '../../state/boards.js';
import { decodeValues, FAMILY_VALUES } from '../../state/family-values.js';
import type { Store } from '../../state/store.js';
import { type ArchivedRows, SEARCHED } from './archived-rows.js';
import { Recount, type RowCount } from './recount.js';

/** What a person's archived rows have added to the boards. */
export interface PersonShare {
  counts: RowCount[];
  /** Searches that nobody else made, of which no trace is to stay. */
  sole: string[];
  /** Searches that no other row has, and that have more counts than these rows gave them. */
  unexplained: string[];
  /** Boards that may keep some of the person's counts, since the archive does not tell which those are. */
  doubtful: string[];
}

/** A keyword's count on a board, as the archive has it. */
interface Sums {
  own: number;
  others: number;
}

const searchesIn = (row: Row): string[] => SEARCHED.map((column) => row.get(column)).filter(Boolean);

/** Masked rows no longer show what such a board made of them. */
const readsMasked = (board: BoardSettings = {}): boolean =>
  board.once === 'address' ||
  fieldsOfBoard(board).some((name) => fieldNamed('search', name) === 'ip') ||
  Boolean(board.where?.some(({ field }) => ['session', 'deviceId'].includes(fieldNamed('search', field))));

/** Counts the archive with and without the person, and holds that against the store. */
export async function shareOf(
  store: Store,
  archive: ArchivedRows,
  definitions: BoardsSettings,
  zone: Zone,
): Promise<PersonShare> {
  const theirs: Row[][] = [];
  await archive.visit((own) => own.length > 0 && theirs.push(own));
  const recount = new Recount(definitions, decodeValues(await store.documents.get(FAMILY_VALUES)), zone);
  const spans = await countedSpans(store, definitions, zone);
  const isCounted = (board: string, _: string, time: number): boolean =>
    covers(spans.get(board) ?? [], time, time + 1);

  const sums = new Map<string, Map<string, Sums>>();
  for (const { board, keyword } of theirs.flatMap((rows) => recount.countsOf(rows, isCounted)))
    sums.set(board, (sums.get(board) ?? new Map<string, Sums>()).set(keyword, { own: 0, others: 0 }));
  const isTheirs = (board: string, keyword: string, time: number): boolean =>
    Boolean(sums.get(board)?.has(keyword)) && isCounted(board, keyword, time);
  const visits = new Map<string, RowCount | null>();
  const counts: RowCount[] = [];
  const add = (rows: Row[], side: keyof Sums): void => {
    for (const { visit, ...each } of recount.countsOf(rows, isTheirs)) {
      if (visit && visits.has(visit)) visits.get(visit)?.spots.push(...each.spots);
      else {
        if (visit) visits.set(visit, side === 'own' ? each : null);
        if (side === 'own') counts.push(each);
        sums.get(each.board)!.get(each.keyword)![side] += each.count;
      }
    }
  };
  // The others first: a visit that they share with the person still counts without the person.
  const searches = new Set(theirs.flat().flatMap(searchesIn));
  if (theirs.length > 0) {
    await archive.visit((_, others) => {
      add(others, 'others');
      for (const row of others) for (const keyword of searchesIn(row)) searches.delete(keyword);
    });
  }
  for (const rows of theirs) add(rows, 'own');

  const [unexplained, doubtful] = [new Set<string>(), new Set<string>()];
  for (const board of spans.keys()) {
    const ofBoard = sums.get(board) ?? new Map<string, Sums>();
    const isOfSearches = !isHiddenBoard(board) && ranksSearches(board, definitions);
    const keywords = [...new Set([...ofBoard.keys(), ...(isOfSearches ? searches : [])])];
    if (keywords.length === 0) continue;
    const stored = await Promise.all(store.shards.map(({ allTime }) => allTime.lookup(board, keywords)));
    const isBlind = archive.isMasked && readsMasked(definitions.boards.get(configuredName(board)));
    keywords.forEach((keyword, index) => {
      const { own = 0, others = 0 } = ofBoard.get(keyword) ?? {};
      const count = stored.reduce((sum, each) => sum + each[index], 0);
      if (isOfSearches && others > 0) searches.delete(keyword);
      if (isOfSearches && count > own && searches.has(keyword)) unexplained.add(keyword);
      // A board with less than the archive lacks some rows, and nothing tells whose.
      const isUnsure = isBlind || (count > 0 && others > 0 && count < own + others);
      if (isUnsure && ofBoard.has(keyword) && !isHiddenBoard(board)) doubtful.add(board);
      if (isUnsure || count === 0) ofBoard.delete(keyword);
    });
  }
  return {
    counts: counts.filter(({ board, keyword }) => sums.get(board)!.has(keyword)),
    sole: [...searches].filter((keyword) => !unexplained.has(keyword)),
    unexplained: [...unexplained],
    doubtful: [...doubtful],
  };
}

/** By board: the times that it has counts of. It may be younger than the archive, or have had an interval erased. */
async function countedSpans(
  store: Store,
  { boards }: BoardsSettings,
  zone: Zone,
): Promise<Map<string, Range[]>> {
  const spans = new Map<string, Range[]>();
  for (const { board, shards, retainedFrom } of (await readBoards(store)).values()) {
    const tallies = (await Promise.all(shards.map((shard) => shard.tallies.list(board)))).flat();
    const settings = boards.get(configuredName(board));
    // The rows of a visit may lie anywhere in its period.
    const step = settings?.once ? periodOf(settings) : 1;
    const ranges = tallies.map(({ from, to }): Range => [
      zone.floor(from, step),
      zone.floor(to - 1, step) + step,
    ]);
    spans.set(board, union([[0, retainedFrom], ...ranges]));
  }
  return spans;
}
