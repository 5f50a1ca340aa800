import { randomUUID } from 'node:crypto';
import { asBuffer } from '../../bytes/buffer.js';
import { CHANGES_KEPT, checksPositions, type Commit, newVersion, WATCH_SECONDS } from '../store.js';
import { type Link, runScript } from './redis-link.js';
import { listed } from './redis-tallies.js';
import type { ShardKeys } from './shard-keys.js';

/** A segment of this size bypasses Lua, which would hold Redis for 20 ms a megabyte. */
const STAGED_BYTES = 256 * 1024;
const STAGED_SECONDS = 60;

export async function runCommit(link: Link, names: ShardKeys, commit: Commit): Promise<boolean> {
  const segment = commit.archive && asBuffer(commit.archive.segment.data);
  if (!segment || segment.length < STAGED_BYTES) return runCommitScript(link, names, commit);
  const staged = names.staged(randomUUID());
  try {
    // The list is made with an empty item and an expiry first, so that it cannot outlast a crash.
    await runScript(link, 'gather', [staged], [0, STAGED_SECONDS, '']);
    await link.call((redis) => redis.rpushx(staged, segment));
    return await runCommitScript(link, names, commit, staged);
  } finally {
    await link.call((redis) => redis.unlink(staged)).catch(() => undefined);
  }
}

async function runCommitScript(
  link: Link,
  names: ShardKeys,
  commit: Commit,
  staged?: string,
): Promise<boolean> {
  const { boards, archive } = commit;
  const blobs = boards.flatMap(({ tallies, increments }) => [
    ...tallies.flatMap(({ pieces }) => pieces),
    ...increments,
  ]);
  if (archive && !staged) blobs.push(archive.segment.data);
  const { keys, plan } = planOf(commit, names, staged);
  return (await runScript(link, 'commit', keys, [plan, ...blobs.map(asBuffer)])) === 1;
}

/** The keys and the plan that commit.lua takes. Numbers that are stored go as strings, since Lua would print them with 14 digits. */
function planOf(
  { positions, boards, archive, counters = {} }: Commit,
  names: ShardKeys,
  staged: string | undefined,
): { keys: string[]; plan: string } {
  const keys = [names.positions, names.boards, names.counters, names.outbox];
  // Lua counts from 1, so the new length is the key's index.
  const declare = (key: string): number => keys.push(key);
  const plan = JSON.stringify({
    version: newVersion(),
    checkPositions: checksPositions(),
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
        staged: staged && declare(staged),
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
