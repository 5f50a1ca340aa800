import { randomUUID } from 'node:crypto';
import { asBuffer } from '../../runtime/bytes/buffer.js';
import { idOfPack } from '../all-time/increments.js';
import {
  type AllTimeCounts,
  type CountsPage,
  type KeywordCount,
  newVersion,
  STAGING_SECONDS,
  TRIM_STEP,
  WATCH_SECONDS,
} from '../store.js';
import { byCount } from '../tally/keyword-order.js';
import { type Link, runScript } from './redis-link.js';
import type { ShardKeys } from './shard-keys.js';

/** Redis holds a request or a reply whole. This many are about 2 MB. */
const PACKS_A_CALL = 50;

function pairs(reply: Buffer[]): KeywordCount[] {
  return Array.from({ length: reply.length / 2 }, (_, i) => ({
    keyword: reply[2 * i].toString(),
    count: Number(reply[2 * i + 1].toString()),
  }));
}

/** A cursor is ZSCAN's own, and the server that gave it. */
export async function scanCounts(
  link: Link,
  key: string,
  cursor: string | null,
  limit: number,
): Promise<CountsPage> {
  const [, start = '0', givenBy = ''] = /^(\d{1,19})(?:@(\w*))?$/.exec(cursor ?? '') ?? [];
  const [next, server, reply] = await runScript<[Buffer, Buffer, Buffer[]]>(
    link,
    'scan',
    [key],
    [start, givenBy, limit],
  );
  return { items: pairs(reply), cursor: next.toString() === '0' ? null : `${next}@${server}` };
}

/** One sorted set a board. */
export class RedisAllTime implements AllTimeCounts {
  constructor(
    private readonly link: Link,
    private readonly keys: ShardKeys,
  ) {}

  async head(board: string, depth: number): Promise<KeywordCount[]> {
    await this.flush(board);
    return pairs(await runScript<Buffer[]>(this.link, 'head', [this.keys.counts(board)], [depth])).sort(
      byCount,
    );
  }

  async lookup(board: string, keywords: string[]): Promise<number[]> {
    if (keywords.length === 0) return [];
    await this.flush(board);
    return (await this.link.call((redis) => redis.zmscore(this.keys.counts(board), keywords))).map(Number);
  }

  async scan(board: string, cursor: string | null, limit: number): Promise<CountsPage> {
    await this.flush(board);
    return scanCounts(this.link, this.keys.counts(board), cursor, limit);
  }

  async trim(board: string, cap: number, keep: number): Promise<void> {
    if ((await this.link.call((redis) => redis.zcard(this.keys.counts(board)))) <= cap) return;
    const keys = [this.keys.counts(board), this.keys.boards, this.keys.snapshot];
    while ((await runScript(this.link, 'trim', keys, [board, keep, TRIM_STEP, newVersion()])) === TRIM_STEP);
  }

  async changes(board: string, cursor: number | null): ReturnType<AllTimeCounts['changes']> {
    const keys = [this.keys.changes(board), this.keys.watched(board), this.keys.boards];
    const args = [board, cursor ?? -1, WATCH_SECONDS];
    const [latest, ...increments] = await runScript<[number, ...Buffer[]]>(this.link, 'changes', keys, args);
    return { increments, cursor: latest, missed: cursor !== null && increments.length !== latest - cursor };
  }

  waiting(board: string): Promise<number> {
    return this.link.call((redis) => redis.llen(this.keys.pending(board)));
  }

  async coalesce(board: string, limit: number, sum: Parameters<AllTimeCounts['coalesce']>[2]): Promise<void> {
    const packs: Buffer[] = [];
    // The first pack's id tells the script whether the list moved between pages.
    for (let from = 0; from < limit && packs.length === from; from += PACKS_A_CALL) {
      const to = Math.min(from + PACKS_A_CALL, limit) - 1;
      packs.push(
        ...(await this.link.call((redis) => redis.lrangeBuffer(this.keys.pending(board), from, to))),
      );
    }
    if (packs.length === 0) return;
    const ends = [packs[0], packs.at(-1)!].map(idOfPack);
    const summed = await sum(packs);
    const keys = [this.keys.pending(board), await this.gather(summed), this.keys.snapshot];
    await runScript(this.link, 'coalesce', keys, [packs.length, ...ends, summed.length, board]);
  }

  /** With nothing to flush it runs no script, so that reads go on while the slot migrates. */
  async flush(board: string, waiting?: number): Promise<void> {
    const keys = [this.keys.pending(board), this.keys.counts(board), this.keys.snapshot];
    for (let left = waiting ?? (await this.waiting(board)); left > 0;) {
      left = Math.min(left - 1, await runScript<number>(this.link, 'flush', keys, [board]));
    }
  }

  /** Stores the packs in a new list, and gives its key. */
  private async gather(packs: Uint8Array[]): Promise<string> {
    const key = this.keys.staged(randomUUID());
    for (let from = 0; from < packs.length; from += PACKS_A_CALL) {
      const page = packs.slice(from, from + PACKS_A_CALL).map(asBuffer);
      await runScript(this.link, 'gather', [key], [from, STAGING_SECONDS, ...page]);
    }
    return key;
  }
}
