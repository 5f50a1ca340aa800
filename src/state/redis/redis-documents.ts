import type { Documents } from '../store.js';
import { type Link, runScript } from './redis-link.js';

export class RedisDocuments implements Documents {
  constructor(
    private readonly link: Link,
    private readonly namespace: string,
  ) {}

  readonly documentKey = (name: string): string => `${this.namespace}:document:${name}`;
  readonly logKey = (name: string): string => `${this.namespace}:log:${name}`;

  get(name: string): Promise<string | null> {
    return this.link.call((redis) => redis.get(this.documentKey(name)));
  }

  async swap(name: string, expected: string | null, next: string): Promise<boolean> {
    const args = expected === null ? [next] : [next, expected];
    return (await runScript(this.link, 'swap', [this.documentKey(name)], args)) === 1;
  }

  async append(log: string, entries: string[], keep: number): Promise<void> {
    if (entries.length === 0) return;
    const key = this.logKey(log);
    await this.link.call((redis) =>
      Promise.all([redis.lpush(key, ...entries), redis.ltrim(key, 0, keep - 1)]),
    );
  }

  tail(log: string, limit: number): Promise<string[]> {
    return this.link.call((redis) => redis.lrange(this.logKey(log), 0, limit - 1));
  }

  async remove(log: string, entries: string[]): Promise<void> {
    const key = this.logKey(log);
    await this.link.call((redis) => Promise.all(entries.map((entry) => redis.lrem(key, 0, entry))));
  }
}
