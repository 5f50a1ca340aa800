import { isHiddenBoard, parentBoard, readVisibleBoards } from '../../state/boards.js';
import type { Snapshot } from '../../state/snapshot.js';
import type { Store } from '../../state/store.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { BoardEraser } from './board-eraser.js';
import { TallySearch } from './tally-erasure.js';
import { eraseVisitors } from './visitors.js';

/**
 * Of the keywords that no board of searches counts any more, erases what else a shard's snapshot has: samples, clicks
 * and the like. Gives those keywords.
 */
export async function eraseUncounted(
  store: Store,
  snapshot: Snapshot,
  candidates: string[],
  isOfSearches: (board: string) => boolean,
): Promise<string[]> {
  const keywords = await uncounted(store, snapshot, candidates, isOfSearches);
  if (keywords.length === 0) return [];
  for (const board of snapshot.state.boards) {
    const name = board.state.board;
    if (!isHiddenBoard(name) || !isOfSearches(name)) continue;
    if (isSampleBoard(name)) await eraseVisitors(snapshot, parentBoard(name), { keywords });
    else await new BoardEraser(snapshot, board, false).erase({ keywords });
  }
  return keywords;
}

/** Read after the snapshot was taken, so whoever else has a trace in it has a count by now. */
async function uncounted(
  store: Store,
  snapshot: Snapshot,
  keywords: string[],
  isOfSearches: (board: string) => boolean,
): Promise<string[]> {
  const counted = new Set<string>();
  for (const board of [...(await readVisibleBoards(store)).keys()].filter(isOfSearches)) {
    for (const { allTime } of store.shards)
      (await allTime.lookup(board, keywords)).forEach((count, at) => count > 0 && counted.add(keywords[at]));
  }
  for (const { state, tallies } of snapshot.state.boards) {
    // All-time counts that have dropped their rarest keywords do not tell.
    if (state.error === 0 || isHiddenBoard(state.board) || !isOfSearches(state.board)) continue;
    for (const tally of tallies) {
      const totals = new TallySearch(snapshot, tally).totals(keywords);
      for (const { keyword } of (await snapshot.unlessDamaged(state.board, tally, totals)) ?? [])
        counted.add(keyword);
    }
  }
  return keywords.filter((keyword) => !counted.has(keyword));
}
