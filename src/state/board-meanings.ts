import { configuredName, readVisibleBoards } from './boards.js';
import { type Documents, type Store, UnfitStore } from './store.js';
import { updateDocument } from './update-document.js';

/** By board: what its counts mean, spelt as its definition in a config file. */
export const BOARD_MEANINGS = 'board-meanings';

const parse = (stored: string | null): Map<string, string> =>
  new Map(Object.entries(JSON.parse(stored ?? '{}') as Record<string, string>));

export const readMeanings = async (documents: Documents): Promise<Map<string, string>> =>
  parse(await documents.get(BOARD_MEANINGS));

/**
 * Makes the store remember what each of these boards ranks, and refuses another meaning for one that has counts.
 * Nothing needs forgetting: a board that has been erased has no counts, and so takes any meaning.
 */
export async function agreeOnMeanings(store: Store, meanings: Record<string, string>): Promise<void> {
  if (Object.keys(meanings).length === 0) return;
  await updateDocument(store.documents, BOARD_MEANINGS, async (stored) => {
    const known = parse(stored);
    const differing = Object.keys(meanings).filter((board) => known.get(board) !== meanings[board]);
    if (differing.length === 0) return undefined;
    const counted = new Set([...(await readVisibleBoards(store)).keys()].map(configuredName));
    const board = differing.find((name) => known.has(name) && counted.has(name));
    if (board) {
      throw new UnfitStore(
        `The board "${board}" has counts of ${known.get(board)}, and this process would add those of ${meanings[board]}. ` +
          `Give the new board another name, or erase the old one with "hotsearch erase --board ${board}".`,
      );
    }
    return JSON.stringify({ ...Object.fromEntries(known), ...meanings });
  });
}
