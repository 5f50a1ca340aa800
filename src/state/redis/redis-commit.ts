import { asBuffer } from '../../runtime/bytes/buffer.js';
import { blobsOf, CHANGES_KEPT, type Commit, newVersion, WATCH_SECONDS } from '../store.js';
import { type Link, runScript } from './redis-link.js';
import { listed } from './redis-tallies.js';
import type { ShardKeys } from './shard-keys.js';

/** Gives the number of the shard's writes, this one included, or null if a position has moved. */
export async function runCommit(link: Link, names: ShardKeys, commit: Commit): Promise<number | null> {
  const blobs = blobsOf(commit.boards, commit.archive?.segment.data);
  const { keys, plan } = planOf(commit, names);
  return (await runScript<number>(link, 'commit', keys, [plan, ...blobs.map(asBuffer)])) || null;
}

/** The keys and the plan that commit.lua takes. Numbers that are stored go as strings, since Lua would print them with 14 digits. */
function planOf(
  { positions, boards, archive, counters = {} }: Commit,
  names: ShardKeys,
): { keys: string[]; plan: string } {
  const keys = [names.positions, names.boards, names.counters, names.outbox, names.expiry];
  // Lua counts from 1, so the new length is the key's index.
  const declare = (key: string): number => keys.push(key);
  const plan = JSON.stringify({
    version: newVersion(),
    changesKept: CHANGES_KEPT,
    watchSeconds: WATCH_SECONDS,
    positions: positions.map((move) => ({
      ...move,
      expected: move.expected ?? false,
      key: declare(names.expiringPosition(move.source)),
    })),
    boards: boards.map(({ board, total, oldest, newest, tallies, increments, error }) => ({
      name: board,
      keys: {
        tallies: declare(names.tallies(board)),
        pending: declare(names.pending(board)),
        watched: declare(names.watched(board)),
        changes: declare(names.changes(board)),
      },
      total: String(total),
      error: error ? String(error) : undefined,
      oldest: String(oldest),
      newest: String(newest),
      tallies: tallies.map(({ info }) => listed(info, declare(names.tally(info.id)))),
      packs: increments.length,
    })),
    archive: archive && {
      stream: archive.stream,
      keys: {
        entries: declare(names.segments(archive.stream)),
        data: declare(names.segmentData(archive.stream)),
      },
      from: String(archive.segment.from),
      to: String(archive.segment.to),
      at: String(archive.segment.at),
      bytes: archive.segment.data.length,
    },
    counters,
  });
  return { keys, plan };
}
