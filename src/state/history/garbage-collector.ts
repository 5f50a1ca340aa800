import type { Clock } from '../../runtime/time/clock.js';
import type { Shard, Store } from '../store.js';
import type { Generations } from './generations.js';
import type { HistoryFolder } from './history-folder.js';
import { pieceOfFile } from './history-tallies.js';

export interface CollectorParts {
  /** The store itself, in which a moved piece is its reference. */
  store: Store;
  folder: HistoryFolder;
  generations: Generations;
  clock: Clock;
}

/** Each needless file's path, and when it was first found so. In the store, since a command may not last that long. */
const DOCUMENT = 'history-garbage';
const FILES_AT_ONCE = 8;

/**
 * Deletes the files that the store does not refer to: those of tallies that were merged, erased or dropped, and those
 * that a killed process left. A file waits for `graceMs` first, because a Redis that crashes may come back without
 * its latest writes, and refer to it again. Returns when the next waiting file is due.
 */
export async function collectGarbage(parts: CollectorParts, graceMs: number): Promise<number> {
  const { store, folder, generations, clock } = parts;
  const stored = await store.documents.get(DOCUMENT);
  const since = JSON.parse(stored ?? '{}') as Record<string, number>;
  const garbage = await findGarbage(parts, folder.owned, survivesDiscard);
  await generations.verify();
  const now = clock();
  const safeUntil = await generations.advance(now, graceMs);

  const isDue = (file: string): boolean => graceMs === 0 || (since[file] ?? now) <= safeUntil;
  for (const due = garbage.filter(isDue); due.length > 0;) {
    await Promise.all(
      due.splice(0, FILES_AT_ONCE).map((file) => folder.use((target) => target.remove(file))),
    );
  }
  const waiting = garbage.filter((file) => !isDue(file)).map((file) => [file, since[file] ?? now] as const);
  const next = JSON.stringify(Object.fromEntries(waiting));
  if (next !== (stored ?? '{}')) await store.documents.swap(DOCUMENT, stored, next);
  return waiting.reduce((first, [, at]) => Math.min(first, at + graceMs), Infinity);
}

/** Whether the history has files that the store has never heard of, as an older copy has not. */
export async function hasUnknownFiles(parts: CollectorParts): Promise<boolean> {
  const known = JSON.parse((await parts.store.documents.get(DOCUMENT)) ?? '{}') as Record<string, number>;
  return (await findGarbage(parts, [parts.folder.name!], isStored)).some((file) => !(file in known));
}

async function findGarbage(
  { store, folder }: CollectorParts,
  within: string[],
  keep: typeof isStored,
): Promise<string[]> {
  const garbage: string[] = [];
  for (const [index, shard] of store.shards.entries()) {
    const files: { path: string; name: string }[] = [];
    for (const path of within.map((part) => `${part}/${index}`))
      for (const name of await folder.use((target) => target.list(path))) files.push({ path, name });
    const lists = await Promise.all((await shard.boards()).map(({ board }) => shard.tallies.list(board)));
    const listed = new Set(lists.flat().map(({ id }) => id));
    for (const { path, name } of files) {
      const piece = pieceOfFile(name);
      if (piece && !listed.has(piece.id) && !(await keep(shard, piece.id, piece.index)))
        garbage.push(`${path}/${name}`);
    }
  }
  return garbage;
}

async function isStored({ tallies }: Shard, id: string, index: number): Promise<boolean> {
  return (await tallies.piece(id, index)) !== null;
}

/**
 * A tally that is not listed may be staged, by a move that is dead or only slow. Once it is discarded, that move can
 * never succeed. If its piece is still there, the move had just finished, or an erasure is under way.
 */
async function survivesDiscard(shard: Shard, id: string, index: number): Promise<boolean> {
  if (!(await isStored(shard, id, index))) return false;
  await shard.tallies.discard(id);
  return isStored(shard, id, index);
}
