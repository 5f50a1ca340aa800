import { randomUUID } from 'node:crypto';
import { rename, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { REJECTS_KEPT } from '../../ingest/rejects.js';
import { RULE_CHANGES_KEPT } from '../../moderation/rules.service.js';
import { LISTINGS_KEPT, listingsName } from '../../publish/listings/listing-store.js';
import { type Logger, silentLogger } from '../../runtime/logging/logger.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import { INCREMENTS_PER_PACK, packCounts } from '../../state/all-time/increments.js';
import { BOARD_DEFINITIONS } from '../../state/board-definitions.js';
import { BOARD_IDS } from '../../state/board-ids.js';
import { BOARD_MEANINGS } from '../../state/board-meanings.js';
import { PRIVATE_BOARDS, PUBLIC_BOARDS, readVisibleBoards, sumCounters } from '../../state/boards.js';
import { FAMILY_VALUES } from '../../state/family-values.js';
import type { Damage } from '../../state/history/damage.js';
import { archiveForBackup } from '../../state/remembered-archive.js';
import { Snapshot } from '../../state/snapshot.js';
import type { Identity } from '../../state/store-identity.js';
import { ARCHIVE_DOCUMENT, type BoardState, type Documents, type Store } from '../../state/store.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { ERASURES_KEPT } from '../erase/erasure-log.js';
import { BACKUP_FORMAT, encodeFrame, type Frame } from './backup-format.js';
import { gapsOf, standInFor } from './gaps.js';
import { checkBackup, readHeader } from './restore.js';
import { writeWhole } from './whole-file.js';

const DOCUMENTS = [
  'rules',
  'cursor-key',
  PUBLIC_BOARDS,
  PRIVATE_BOARDS,
  BOARD_MEANINGS,
  BOARD_DEFINITIONS,
  BOARD_IDS,
  FAMILY_VALUES,
];
const LOGS = { rules: RULE_CHANGES_KEPT, rejects: REJECTS_KEPT, erasures: ERASURES_KEPT };
/** A backup that meets a failover or a migration within this time starts again. */
const RETRY_FOR_MS = 30_000;
const SEGMENT_PAGE_BYTES = 4 * 1024 * 1024;

/**
 * Writes the whole store to a file, which appears only once it is complete. Ingestion may go on: each shard is
 * copied from a snapshot, so its counts, its positions and its records for the archive are of one moment.
 * Gives the slices that it lacks, as when their files in the history are damaged.
 */
export async function backUp(
  store: Store,
  identity: Identity,
  path: string,
  logger: Logger = silentLogger,
): Promise<Damage[]> {
  const backoff = new Backoff({
    timeoutMs: RETRY_FOR_MS,
    onFailure: (message) => logger.warn({}, `${message} The backup starts again.`),
  });
  return backoff.retry(async () => {
    const leftOut: Damage[] = [];
    async function* bytes(): AsyncGenerator<Buffer> {
      for await (const frame of storeFrames(store, identity, logger)) {
        if (frame.entry.kind === 'left-out') leftOut.push(frame.entry.damage);
        yield encodeFrame(frame);
      }
    }
    await writeWhole(path, async (append) => {
      await pipeline(bytes(), createGzip({ level: 1, chunkSize: 1 << 20 }), append);
      if (leftOut.length > 0) await keepIfWhole(path, logger);
    });
    if (leftOut.length === 0 && (await readHeader(`${path}.whole`)))
      await rm(`${path}.whole`, { force: true });
    return leftOut;
  });
}

/** The earlier backup may be the only copy of what this one lacks. */
async function keepIfWhole(path: string, logger: Logger): Promise<void> {
  const earlier = await checkBackup(path).catch(() => null);
  if (earlier?.leftOut.length !== 0) return;
  await rename(path, `${path}.whole`);
  logger.warn({}, `The earlier backup is whole, and is kept as ${path}.whole until the next whole one.`);
}

async function* storeFrames(
  store: Store,
  { timezone, grains }: Identity,
  logger: Logger,
): AsyncGenerator<Frame> {
  yield { entry: { kind: 'hotsearch-backup', format: BACKUP_FORMAT, id: randomUUID(), timezone, grains } };
  const counters = [];
  for (const [index, shard] of store.shards.entries()) {
    const snapshot = await Snapshot.take(shard);
    try {
      yield* shardFrames(snapshot, index, logger);
      await snapshot.verify();
      counters.push(snapshot.state.counters);
    } finally {
      await snapshot.release();
    }
  }
  for (const damage of await gapsOf(store)) yield { entry: { kind: 'left-out', damage } };
  yield { entry: { kind: 'counters', counters: sumCounters(counters) } };
  yield* documentFrames(store.documents, [...(await readVisibleBoards(store)).keys()].map(listingsName));
  yield { entry: { kind: 'end' } };
}

async function* shardFrames(snapshot: Snapshot, shard: number, logger: Logger): AsyncGenerator<Frame> {
  for (const { state, tallies } of snapshot.state.boards) {
    const { board } = state;
    yield { entry: { kind: 'board', shard, state } };
    yield* countFrames(snapshot, shard, state, logger);
    for (const stored of tallies) {
      const read = await snapshot.unlessDamaged(board, stored, snapshot.pieces(stored));
      if (!read && isSampleBoard(board)) continue;
      const { info, pieces } = read ? { info: stored, pieces: read } : standInFor(stored);
      for (const [index, data] of pieces.entries())
        yield { entry: { kind: 'piece', shard, board, id: info.id, index }, data };
      yield { entry: { kind: 'tally', shard, board, info } };
    }
  }
  for (const damage of snapshot.leftOut) yield { entry: { kind: 'left-out', damage } };
  for (const [source, position] of snapshot.state.positions)
    yield { entry: { kind: 'position', source, position } };
  yield* segmentFrames(snapshot);
}

async function* countFrames(
  snapshot: Snapshot,
  shard: number,
  state: BoardState,
  logger: Logger,
): AsyncGenerator<Frame> {
  let sum = 0;
  for await (const items of snapshot.counts(state.board, INCREMENTS_PER_PACK)) {
    for (const data of packCounts(items)) yield { entry: { kind: 'counts', shard, state }, data };
    sum = items.reduce((total, { count }) => total + count, sum);
  }
  // A board may keep no all-time counts, or have dropped its rarest.
  if (sum === state.total || sum === 0 || state.error > 0 || !Number.isSafeInteger(sum)) return;
  await snapshot.verify();
  logger.warn(
    {},
    `The all-time counts of ${state.board} add up to ${sum}, and its total is ${state.total}. ` +
      'If an older Hotsearch is ingesting, stop it and back up again.',
  );
}

/** The archiver is not held up: what it has released since the snapshot is in the archive, and need not be here. */
async function* segmentFrames({ shard, state }: Snapshot): AsyncGenerator<Frame> {
  for (const { stream, from: archivedTo, to: end } of state.backlog) {
    // A stream is named after its source, and a restore puts both in one shard.
    const named = [...state.positions.keys()].filter((source) => stream.startsWith(source));
    const source = named.sort((a, b) => b.length - a.length).at(0) ?? stream;
    for (let after = archivedTo; after < end;) {
      const page = await shard.outbox.segments(stream, SEGMENT_PAGE_BYTES, after);
      for (const { data, ...segment } of page.filter(({ to }) => to <= end)) {
        yield { entry: { kind: 'segment', source, stream, archivedTo, segment }, data };
      }
      after = page.at(-1)?.to ?? end;
    }
  }
}

async function* documentFrames(documents: Documents, listings: string[]): AsyncGenerator<Frame> {
  for (const name of [...DOCUMENTS, ...listings]) {
    const text = await documents.get(name);
    if (text !== null) yield { entry: { kind: 'document', name, text } };
  }
  const archive = await archiveForBackup(documents);
  if (archive) yield { entry: { kind: 'document', name: ARCHIVE_DOCUMENT, text: archive } };
  for (const [name, keep] of [
    ...Object.entries(LOGS),
    ...listings.map((each) => [each, LISTINGS_KEPT] as const),
  ]) {
    const entries = (await documents.tail(name, keep)).reverse();
    if (entries.length > 0) yield { entry: { kind: 'log', name, keep, entries } };
  }
}
