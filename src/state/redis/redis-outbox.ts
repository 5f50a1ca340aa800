import { Problem } from '../../runtime/errors/problem.js';
import type { Backlog, Outbox, Segment } from '../store.js';
import type { RecentWrites } from './recent-writes.js';
import { type Link, runScript } from './redis-link.js';
import type { ShardKeys } from './shard-keys.js';

export class RedisOutbox implements Outbox {
  constructor(
    private readonly link: Link,
    private readonly keys: ShardKeys,
    private readonly recent: RecentWrites,
  ) {}

  /** Of a commit. */
  remember(stream: string, { from, to, at, data }: Segment): void {
    this.recent.add(this.keys.segments(stream), [from, to, at, data.length].join(' '), data);
  }

  async backlog(): Promise<Backlog[]> {
    return backlogOf(await this.link.call((redis) => redis.hgetall(this.keys.outbox)));
  }

  /** It uses no script, since Lua would hold Redis for 20 ms a megabyte. So it starts again if a release comes between. */
  async segments(stream: string, maxBytes: number, after = -1): Promise<Segment[]> {
    const [entriesKey, dataKey] = this.lists(stream);
    const readEntries = (last: number): Promise<string[]> =>
      this.link.call((redis) => redis.lrange(entriesKey, 0, last));
    for (;;) {
      const entries = await readEntries(-1);
      const chosen = chooseSegments(entries, maxBytes, after);
      if (chosen.length === 0) return [];
      const own = chosen.map(({ index }) => this.recent.take(entriesKey, entries[index]));
      const [first, last] = [chosen[0].index, chosen.at(-1)!.index];
      const isOwn = own.every((data) => data !== undefined);
      const data = isOwn ? own : await this.link.call((redis) => redis.lrangeBuffer(dataKey, first, last));
      if (!isOwn && (await readEntries(last)).join() !== entries.slice(0, last + 1).join()) continue;
      if (data.length < chosen.length)
        throw new Problem(
          'store_mismatch',
          `Redis has lost the key ${dataKey}. Set maxmemory-policy noeviction.`,
        );
      return chosen.map(({ from, to, at }, i) => ({ from, to, at, data: data[i] }));
    }
  }

  async release(stream: string, from: number, to: number): Promise<boolean> {
    const keys = [this.keys.outbox, ...this.lists(stream)];
    return (await runScript(this.link, 'release', keys, [stream, from, to])) === 1;
  }

  private lists(stream: string): string[] {
    return [this.keys.segments(stream), this.keys.segmentData(stream)];
  }
}

/** The oldest segments that end after a line, until they reach a size. An entry is "from to at bytes". */
function chooseSegments(
  entries: string[],
  maxBytes: number,
  after: number,
): (Omit<Segment, 'data'> & { index: number })[] {
  const chosen = [];
  for (let index = 0, size = 0; index < entries.length && (chosen.length === 0 || size < maxBytes); index++) {
    const [from, to, at, bytes] = entries[index].split(' ').map(Number);
    if (chosen.length === 0 && to <= after) continue;
    chosen.push({ index, from, to, at });
    size += bytes;
  }
  return chosen;
}

/** Reads the hash `outbox`. */
export function backlogOf(streams: Record<string, string>): Backlog[] {
  return Object.entries(streams).map(([stream, json]) => {
    const { from, to, bytes, since } = JSON.parse(json) as Record<string, string | number>;
    return { stream, from: Number(from), to: Number(to), bytes: Number(bytes), since: Number(since) };
  });
}
