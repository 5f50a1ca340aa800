import type { BoardState, Documents, Shard, Store } from './store.js';
import { updateDocument } from './update-document.js';

/** The board of searches. It is the default one. */
export const KEYWORDS_BOARD = 'keywords';

/** A board over all the shards that hold part of it. */
export interface Board extends BoardState {
  shards: Shard[];
}

/*
 * A stored name is `BOARD[.KIND][:VALUE]`. With a value, it is a member of the family BOARD: `site:shop`. With a kind, it
 * is a hidden board, which measures the keywords of its parent and which no query names: `keywords.clicks`,
 * `site.clicks:shop`. The value is users' text, and comes last so that nothing in it can be taken for another part.
 */
const partsOf = (name: string): string[] => /^([^.:]*)(?:\.([^:]*))?(.*)$/s.exec(name)!.slice(1);

/** The name in the config: a member's family, and otherwise the board itself or its parent. */
export const configuredName = (name: string): string => partsOf(name)[0];
export const hiddenKind = (name: string): string | undefined => partsOf(name)[1];
export const isHiddenBoard = (name: string): boolean => hiddenKind(name) !== undefined;
export const memberName = (family: string, value: string): string => `${family}:${value}`;

export function parentBoard(name: string): string {
  const [board, , value] = partsOf(name);
  return board + value;
}

export function hiddenBoard(parent: string, kind: string): string {
  const [board, , value] = partsOf(parent);
  return `${board}.${kind}${value}`;
}

export function familyOf(name: string): { family: string; value: string } | undefined {
  const [family, , value] = partsOf(name);
  return value ? { family, value: value.slice(1) } : undefined;
}

/** Whether `name` is that board, one of its members if it is a family, or a hidden board of those. */
export const isWithin = (name: string, board: string): boolean =>
  parentBoard(name) === board || configuredName(name) === board;

export const MAX_VALUE_BYTES = 100;

/** A field's text as the value of a member. Undefined if it cannot be one. */
export function memberValue(text: string): string | undefined {
  const value = text.trim().normalize();
  return Buffer.byteLength(value) > MAX_VALUE_BYTES || /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u.test(value)
    ? undefined
    : value;
}

/** All boards, or those of `names` that have records. */
export async function readBoards(store: Store, names?: string[]): Promise<Map<string, Board>> {
  const statesByShard = await Promise.all(store.shards.map((shard) => shard.boards(names)));
  const boards = new Map<string, Board>();
  statesByShard.forEach((states, index) => {
    for (const state of states) {
      const earlier = boards.get(state.board);
      boards.set(state.board, {
        ...(earlier ? combine(earlier, state) : state),
        shards: [...(earlier?.shards ?? []), store.shards[index]],
      });
    }
  });
  return boards;
}

export async function readVisibleBoards(store: Store): Promise<Map<string, Board>> {
  return new Map([...(await readBoards(store))].filter(([name]) => !isHiddenBoard(name)));
}

/** A board whose times and version are those of itself and of some of its hidden boards together. */
export function spanning(board: Board, hidden: Board[]): Board {
  const filled = [board, ...hidden].filter(({ total }) => total > 0);
  if (hidden.length === 0 || filled.length === 0) return board;
  return {
    ...filled.reduce<BoardState>(combine, { ...filled[0], total: 0 }),
    board: board.board,
    shards: board.shards,
  };
}

function combine(a: BoardState, b: BoardState): BoardState {
  return {
    board: a.board,
    total: a.total + b.total,
    oldest: Math.min(a.oldest, b.oldest),
    newest: Math.max(a.newest, b.newest),
    error: a.error + b.error,
    retainedFrom: Math.max(a.retainedFrom, b.retainedFrom),
    version: `${a.version}.${b.version}`,
  };
}

/** The running totals of all shards. */
export async function readCounters(store: Store): Promise<Record<string, number>> {
  return sumCounters(await Promise.all(store.shards.map((shard) => shard.counters())));
}

export function sumCounters(ofShards: Record<string, number>[]): Record<string, number> {
  const totals: Record<string, number> = { accepted: 0, rejected: 0, filtered: 0 };
  for (const counters of ofShards) {
    for (const [name, count] of Object.entries(counters)) totals[name] = (totals[name] ?? 0) + count;
  }
  return totals;
}

/** What the config of the processes that count says of their boards, for the processes that lack it. */
export const [PUBLIC_BOARDS, PRIVATE_BOARDS] = ['public-boards', 'private-boards'];

/** For each board that a config has named, whether it is private. */
export async function readPrivacy(documents: Documents): Promise<Map<string, boolean>> {
  const lists = await Promise.all([PUBLIC_BOARDS, PRIVATE_BOARDS].map((name) => documents.get(name)));
  const [open, closed] = lists.map((list) => JSON.parse(list ?? '[]') as string[]);
  return new Map([...open, ...closed].map((board) => [board, closed.includes(board)]));
}

/** Takes, for each board that a process defines, whether it is private. Other boards stay as they are. */
export async function notePrivacy(documents: Documents, isPrivate: Map<string, boolean>): Promise<void> {
  for (const name of isPrivate.size > 0 ? [PRIVATE_BOARDS, PUBLIC_BOARDS] : []) {
    const belongs = (board: string): boolean => isPrivate.get(board) !== (name === PUBLIC_BOARDS);
    await updateDocument(documents, name, (stored) => {
      const named = [...new Set([...(JSON.parse(stored ?? '[]') as string[]), ...isPrivate.keys()])];
      return (stored ?? named.some(belongs)) ? JSON.stringify(named.filter(belongs)) : undefined;
    });
  }
}
