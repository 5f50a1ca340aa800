import { randomBytes } from 'node:crypto';
import { configuredName, readVisibleBoards } from './boards.js';
import type { Documents, Store } from './store.js';
import { updateDocument } from './update-document.js';

/**
 * By config board: the id under which the archive notes the records that it has counted. A board gets one only while it
 * is empty. One that had counts already has the empty id, since nothing tells which records those were.
 */
export const BOARD_IDS = 'board-ids';

const VERSION = 1;

type Entries = Record<string, { meaning: string; id: string } | undefined>;

const parse = (stored: string | null): Entries =>
  stored ? (JSON.parse(stored) as { boards: Entries }).boards : {};
const encode = (boards: Entries): string => JSON.stringify({ version: VERSION, boards });

export async function agreeOnIds(
  store: Store,
  meanings: Record<string, string>,
): Promise<Record<string, string>> {
  const names = Object.keys(meanings).sort();
  if (names.length === 0) return {};
  const agreed = await updateDocument(store.documents, BOARD_IDS, async (stored) => {
    const known = parse(stored);
    const lacking = names.filter((name) => known[name]?.meaning !== meanings[name]);
    if (lacking.length === 0) return undefined;
    const counted = new Set([...(await readVisibleBoards(store)).keys()].map(configuredName));
    for (const name of lacking)
      known[name] = { meaning: meanings[name], id: counted.has(name) ? '' : randomBytes(6).toString('hex') };
    return encode(known);
  });
  const known = parse(agreed);
  return Object.fromEntries(names.map((name) => [name, known[name]!.id]));
}

/** For a board that has been erased, so that it can be filled anew. */
export async function forgetId(documents: Documents, board: string): Promise<void> {
  await updateDocument(documents, BOARD_IDS, (stored) => {
    const { [board]: entry, ...others } = parse(stored);
    return entry && encode(others);
  });
}
