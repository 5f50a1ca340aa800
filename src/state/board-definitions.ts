import type { BoardSettings, BoardsSettings } from '../config/options/board.js';
import { readVisibleBoards } from './boards.js';
import type { Documents, Store } from './store.js';
import { updateDocument } from './update-document.js';

/** The configs of the processes that count, with which one that lacks them can tell what a record has added. */
export const BOARD_DEFINITIONS = 'board-definitions';

const VERSION = 1;

/** The part of a board's definition that decides whether a record counts, and may change while the board has counts. */
type Rule = Pick<BoardSettings, 'once' | 'period' | 'where'>;

export interface Definitions extends BoardsSettings {
  /** By board: the other rules that it has counted by. Nothing tells which record came under which. */
  otherRules: Map<string, Rule[]>;
}

/** The `where` of a board with a field is a part of its meaning, and so cannot change. */
const ruleOf = ({ field, once, period, where }: BoardSettings = {}): Rule => ({
  once,
  period: once && period,
  where: field ? undefined : where,
});

/** The definitions once a process with `ours` has counted too. A board that `ours` lacks still has its counts. */
export function joinDefinitions(known: Definitions | null, ours: BoardsSettings): Definitions {
  if (!known) return { boards: ours.boards, captures: ours.captures, otherRules: new Map() };
  const boards = new Map([...[...known.boards].filter(([, { field }]) => field), ...ours.boards]);
  const otherRules = new Map<string, Rule[]>();
  for (const name of new Set([...known.boards.keys(), ...known.otherRules.keys(), ...boards.keys()])) {
    // A built-in board counts by default where a config leaves it out.
    const last = known.boards.get(name) ?? (boards.get(name)?.field ? boards.get(name) : {});
    const rules = [ruleOf(last), ...(known.otherRules.get(name) ?? [])];
    const distinct = new Map(rules.map((rule) => [JSON.stringify(rule), rule]));
    distinct.delete(JSON.stringify(ruleOf(boards.get(name))));
    if (distinct.size > 0) otherRules.set(name, [...distinct.values()]);
  }
  return { boards, captures: (ours.captures.length > 0 ? ours : known).captures, otherRules };
}

/** Configs that between them have every rule of every board, the latest first. */
export function variantsOf({ boards, captures, otherRules }: Definitions): BoardsSettings[] {
  const variants = [{ boards, captures }];
  for (const [name, rules] of otherRules) {
    const board = boards.get(name);
    rules.forEach(({ once, period, where }, index) => {
      const variant = (variants[index + 1] ??= { boards: new Map(boards), captures });
      variant.boards.set(name, { ...board, once, period, where: board?.field ? board.where : where });
    });
  }
  return variants;
}

function parse(stored: string): Definitions {
  const { boards, captures, otherRules } = JSON.parse(stored) as Pick<BoardsSettings, 'captures'> & {
    boards: [string, BoardSettings][];
    otherRules?: [string, Rule[]][];
  };
  return { boards: new Map(boards), captures, otherRules: new Map(otherRules) };
}

/** Null if release 0.2 has counted, and no process with a config since. */
export async function readDefinitions(documents: Documents): Promise<Definitions | null> {
  const stored = await documents.get(BOARD_DEFINITIONS);
  return stored ? parse(stored) : null;
}

export async function noteDefinitions(store: Store, ours: BoardsSettings): Promise<void> {
  await updateDocument(store.documents, BOARD_DEFINITIONS, async (stored) => {
    // That a process has no config says nothing of how the counts before it came about.
    if (!stored && ours.boards.size === 0 && (await readVisibleBoards(store)).size > 0) return undefined;
    const { boards, captures, otherRules } = joinDefinitions(stored ? parse(stored) : null, ours);
    return JSON.stringify({ version: VERSION, boards: [...boards], captures, otherRules: [...otherRules] });
  });
}
