import type { BoardSettings, BoardsSettings } from '../config/options/board.js';
import type { Documents } from './store.js';
import { updateDocument } from './update-document.js';

/** The config of the processes that count, with which one that lacks it can tell what a record has added. */
export const BOARD_DEFINITIONS = 'board-definitions';

const VERSION = 1;

function parse(stored: string): BoardsSettings {
  const { boards, captures } = JSON.parse(stored) as Omit<BoardsSettings, 'boards'> & {
    boards: [string, BoardSettings][];
  };
  return { boards: new Map(boards), captures };
}

/** Null if no process has counted since release 0.2. */
export async function readDefinitions(documents: Documents): Promise<BoardsSettings | null> {
  const stored = await documents.get(BOARD_DEFINITIONS);
  return stored ? parse(stored) : null;
}

/** A process without a config changes nothing, and a board that a config no longer has still has its counts. */
export async function noteDefinitions(documents: Documents, ours: BoardsSettings): Promise<void> {
  await updateDocument(documents, BOARD_DEFINITIONS, (stored) => {
    if (stored && ours.boards.size === 0) return undefined;
    const known = stored ? parse(stored) : ours;
    const boards = new Map([...[...known.boards].filter(([, { field }]) => field), ...ours.boards]);
    const { captures } = ours.captures.length > 0 ? ours : known;
    return JSON.stringify({ version: VERSION, boards: [...boards], captures });
  });
}
