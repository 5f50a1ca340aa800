import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import type { BoardRules } from '../moderation/board-rules.js';
import { passing, type Screen } from '../moderation/screen.js';
import { badParameter } from '../runtime/errors/problem.js';
import type { Board } from '../state/boards.js';
import type { Documents, KeywordCount } from '../state/store.js';
import { byCount, compareKeywords } from '../state/tally/keyword-order.js';
import { ShardedCounts } from './counting/all-time-counts.js';
import { ModeratedCounts } from './counting/moderated-counts.js';

/** Where the next page of `/counts` begins. Shard -1 stands for the keywords with aliases, which come first. */
export interface CountsCursor {
  board: string;
  shard: number;
  cursor: string | null;
  /** Set when the store's page was longer than ours: the size that it was read with, and how far it was used. */
  within?: { size: number; after: string };
}

/** A page may stay short rather than scan on through keywords that are not shown. */
const MAX_SCANS = 20;
const [NONCE_BYTES, TAG_BYTES] = [12, 16];

/** One page of all-time counts. `board.shards` must be all of the store's, so that their numbers hold. */
export async function readCountsPage(
  board: Board,
  rules: BoardRules,
  start: CountsCursor,
  limit: number,
  screen?: Screen,
): Promise<{ items: KeywordCount[]; next: CountsCursor | null }> {
  const items: KeywordCount[] = [];
  let at = start;
  for (let scans = 0; at.shard < board.shards.length && items.length < limit && scans < MAX_SCANS; scans++) {
    const room = limit - items.length;
    const { found, cursor, size } = await scan(board, rules, at, room);
    const rest = found.filter(
      (item) => rules.mayShow(item) && compareKeywords(item.keyword, at.within?.after ?? '') > 0,
    );
    const unused = (await passing(screen, rest)).sort((a, b) => compareKeywords(a.keyword, b.keyword));
    items.push(...unused.slice(0, room));
    if (unused.length > room) at = { ...at, within: { size, after: unused[room - 1].keyword } };
    else at = { board: at.board, shard: cursor === null ? at.shard + 1 : at.shard, cursor };
  }
  return { items: items.sort(byCount), next: at.shard < board.shards.length ? at : null };
}

async function scan(
  board: Board,
  rules: BoardRules,
  at: CountsCursor,
  room: number,
): Promise<{ found: KeywordCount[]; cursor: string | null; size: number }> {
  const counts = new ShardedCounts(board);
  if (at.shard < 0) {
    const merged = await new ModeratedCounts(counts, rules).counted([...rules.groups.keys()]);
    return { found: merged.filter(({ count }) => count > 0), cursor: null, size: room };
  }
  // Redis takes the size as a hint. A page that is read again may have grown, so prefer one that fits.
  for (let size = at.within?.size ?? room; ; size = Math.floor(size * 0.8)) {
    const { items, cursor } = await board.shards[at.shard].allTime.scan(board.board, at.cursor, size);
    if (items.length > room && cursor !== null && size > 1 && !at.within) continue;
    const found = await counts.firstFoundIn(at.shard, items);
    return { found: found.filter(({ keyword }) => !rules.isMerged(keyword)), cursor, size };
  }
}

/** Encrypts cursors: one may hold a keyword that is blocked or too rare to show. */
export class CursorCipher {
  constructor(private readonly documents: Documents) {}

  async encrypt(value: CountsCursor): Promise<string> {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv('aes-256-gcm', await this.key(), nonce);
    const body = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64url');
  }

  async decrypt(cursor: string): Promise<CountsCursor> {
    const [key, bytes] = [await this.key(), Buffer.from(cursor, 'base64url')];
    try {
      const decipher = createDecipheriv('aes-256-gcm', key, bytes.subarray(0, NONCE_BYTES), {
        authTagLength: TAG_BYTES,
      });
      decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      return JSON.parse(
        Buffer.concat([
          decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES)),
          decipher.final(),
        ]).toString(),
      ) as CountsCursor;
    } catch {
      throw badParameter('cursor', cursor, 'it is not one that this service gave');
    }
  }

  /** Kept in the store, so that any process can go on from another's cursor. */
  private async key(): Promise<Buffer> {
    const stored = await this.documents.get('cursor-key');
    if (stored) return Buffer.from(stored, 'base64');
    await this.documents.swap('cursor-key', null, randomBytes(32).toString('base64'));
    return this.key();
  }
}
