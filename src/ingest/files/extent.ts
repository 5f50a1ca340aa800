import { parentBoard } from '../../state/boards.js';
import {
  type BoardCommit,
  type PositionMove,
  type Shard,
  shardIndex,
  type Store,
} from '../../state/store.js';
import type { Interval } from '../../state/tally/slicer.js';
import { sourceKind, sourceName } from '../position.js';
import type { Batch } from '../source.js';

const VERSION = 1;

/** Where a file's counts lie, so that `erase --reimport` can tell whether it takes them all. */
export interface Extent {
  /** For each board, from the first record to just after the last. */
  boards: Record<string, Interval>;
  /** False if the file's first lines were counted by a release that kept no extents. */
  whole: boolean;
}

/** It is stored as an origin, with the lines read as its sequence, so that a restore brings it to the file's shard. */
const nameOf = (source: string): string => sourceName('origin', `extent ${source}`);

export async function readExtent({ shards }: Store, source: string): Promise<Extent> {
  const stored = await shards[shardIndex(source, shards.length)].position(nameOf(source));
  return stored ? (JSON.parse(stored) as Extent) : { boards: {}, whole: false };
}

/** What a batch of a file must commit along with its counts. Other sources have no extent. */
export async function extentMoves(
  shard: Shard,
  batch: Batch,
  commits: BoardCommit[],
): Promise<PositionMove[]> {
  if (sourceKind(batch.source) !== 'file') return [];
  const source = nameOf(batch.source);
  const expected = await shard.position(source);
  const { boards, whole } = expected ? (JSON.parse(expected) as Extent) : { boards: {}, whole: !batch.from };
  const next = { version: VERSION, sequence: batch.to.lines, whole, boards: including(boards, commits) };
  return [{ source, expected, next: JSON.stringify(next) }];
}

/** A hidden board is erased with its parent, and so is noted under that. */
export function including(
  boards: Extent['boards'],
  spans: Pick<BoardCommit, 'board' | 'oldest' | 'newest'>[],
): Extent['boards'] {
  const wider = new Map(Object.entries(boards));
  for (const { board, oldest, newest } of spans) {
    const { from = Infinity, to = 0 } = wider.get(parentBoard(board)) ?? {};
    wider.set(parentBoard(board), { from: Math.min(from, oldest), to: Math.max(to, newest + 1) });
  }
  return Object.fromEntries(wider);
}
