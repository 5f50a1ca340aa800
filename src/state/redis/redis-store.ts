import type { Redis } from 'ioredis';
import type { Grain, RedisWait } from '../../config/options/store.js';
import { type Logger, silentLogger } from '../../runtime/logging/logger.js';
import { pause } from '../../runtime/retry/backoff.js';
import { identityOf, verifyIdentity } from '../store-identity.js';
import { incidentCounter, type Store, UnfitStore, type Whereabouts } from '../store.js';
import { Durability } from './durability.js';
import { RecentWrites } from './recent-writes.js';
import { createClient } from './redis-client.js';
import { RedisDocuments } from './redis-documents.js';
import { type Link, RedisLink } from './redis-link.js';
import { mastersOf, RedisMonitor } from './redis-monitor.js';
import { RedisShard } from './redis-shard.js';
import { parseInfo } from './server-info.js';
import { ShardKeys } from './shard-keys.js';

export interface RedisSettings {
  redis: string;
  redisCa?: string;
  redisWait?: RedisWait;
  namespace: string;
  shards?: number;
  timezone: string;
  grains: Grain[];
  /** Refuse to make a new store. */
  existing?: boolean;
  /** Open it whatever its eviction policy, to get the data out. */
  rescuing?: boolean;
  /** Check nothing. */
  peeking?: boolean;
  /** It serves, and so tells the log of settings that limit it. */
  patient?: boolean;
  logger?: Logger;
}

/** Their hash tags, 0 to 11, fall evenly on 2 or 4 masters, and 4, 5 and 3 on three. */
const CLUSTER_SHARDS = 12;
/** How far a replica or the append-only file is taken to lag at most. */
const MAX_LAG_MS = 60_000;
/** By default, Redis takes a snapshot at least this often. */
const MAX_SNAPSHOT_AGE_MS = 3_600_000;
const UPKEEP_MS = 1000;

export class RedisStore implements Store {
  readonly location: string;
  readonly shards: RedisShard[];
  readonly documents: RedisDocuments;
  private readonly link: RedisLink;
  /** `link`, and one more once replicas have been waited for. */
  private readonly links: RedisLink[] = [];
  private readonly durability: Durability;
  private readonly monitor: RedisMonitor;
  private readonly recent = new RecentWrites();
  private readonly closing = new AbortController();

  constructor(private readonly settings: RedisSettings) {
    const { namespace, redisWait: wait, logger = silentLogger } = settings;
    const link = (this.link = this.connect());
    this.location = link.location;
    this.durability = new Durability({ link, connect: () => this.connect(), wait, clock: Date.now });
    this.monitor = new RedisMonitor(this.location, this.durability, settings.patient ? logger : silentLogger);
    const onLoss = (): void => this.monitor.report('store_went_back');
    this.shards = Array.from(
      { length: settings.shards ?? (link.isCluster ? CLUSTER_SHARDS : 1) },
      (_, index) =>
        new RedisShard(link, new ShardKeys(namespace, index), this.durability, this.recent, onLoss),
    );
    this.documents = new RedisDocuments(link, namespace);
  }

  durably<T>(work: () => Promise<T>): Promise<T> {
    const { documents, settings, shards, link } = this;
    // A key's whole name, as a hash tag, gives the slot of that key.
    const probes = [documents.documentKey('rules'), documents.logKey('rejects')]
      .map((key) => `${settings.namespace}:{${key}}:probe`)
      .concat(shards.map(({ keys }) => keys.probe));
    return this.durability.guard(link.isCluster ? probes : probes.slice(-1), async () => {
      const result = await work();
      // This counts as a write, so that its loss would be noticed. A full Redis refuses it, though not an erasure.
      await shards[0].commit({ positions: [], boards: [] }).catch(() => undefined);
      return result;
    });
  }

  /** Buckets are listed nowhere, so this scans the names of all keys. */
  async dropClaims(choose: (buckets: string[]) => string[]): Promise<void> {
    const keyOf = new Map<string, string>();
    const prefixes = this.shards.map(({ keys }) => keys.claims(''));
    const match = new ShardKeys(this.settings.namespace, '*').claims('*');
    await this.link.call(async (redis) => {
      for (const node of mastersOf(redis)) {
        for await (const keys of node.scanStream({ match, count: 5000 }) as AsyncIterable<string[]>) {
          for (const key of keys)
            keyOf.set(key.slice(prefixes.find((prefix) => key.startsWith(prefix))?.length), key);
        }
      }
    });
    for (const bucket of choose([...keyOf.keys()]))
      await this.link.call((redis) => redis.unlink(keyOf.get(bucket)!));
  }

  async check(): Promise<void> {
    await Promise.all(this.shards.map((shard) => shard.check()));
  }

  async notices(): Promise<string[]> {
    try {
      return await this.monitor.inspect(this.link);
    } catch (error) {
      // From now on every call fails, since an answer could be short of what was evicted.
      if (error instanceof UnfitStore) this.link.verifyAgain();
      throw error;
    }
  }

  async whereabouts(): Promise<Whereabouts> {
    const runId = (await this.durability.masterOf(this.documents.documentKey('identity')))?.runId;
    return { address: this.location, signs: [...this.link.addresses, ...(runId ? [runId] : [])] };
  }

  async rollbackMs(): Promise<number> {
    const ages = await this.link.call((redis) => Promise.all(mastersOf(redis).map(snapshotAgeMs)));
    return MAX_LAG_MS + Math.max(...ages);
  }

  /** Until the store is closed: watches Redis, deletes what has expired, and records incidents. */
  async keepUp(): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      await Promise.allSettled([
        this.notices(),
        ...this.shards.flatMap((shard) => [shard.expire(), shard.writes.read(this.link)]),
      ]);
      await this.recordIncidents().catch(() => undefined);
      await pause(UPKEEP_MS, signal);
    }
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.recent.clear();
    await Promise.all(this.links.map((link) => link.close()));
  }

  private connect(): RedisLink {
    const { redis, redisCa } = this.settings;
    this.links.push(new RedisLink(createClient(redis, redisCa), (link) => this.verify(link)));
    return this.links.at(-1)!;
  }

  private async verify(link: Link): Promise<void> {
    const { settings, shards, location } = this;
    if (settings.peeking) return;
    if (!settings.rescuing) await this.monitor.inspect(link);
    // Before anything is counted again, which would hide the loss.
    await Promise.allSettled(shards.map(({ writes }) => writes.read(link)));
    const documents = new RedisDocuments(link, settings.namespace);
    await verifyIdentity(documents, identityOf(settings, shards.length), location, settings);
  }

  private async recordIncidents(): Promise<void> {
    for (const code of this.monitor.unrecorded) {
      await this.shards[0].commit({ positions: [], boards: [], counters: { [incidentCounter(code)]: 1 } });
      this.monitor.unrecorded.delete(code);
    }
  }
}

/** The age of the snapshot that this Redis would start from after a crash; 0 if it would not start from one. */
async function snapshotAgeMs(node: Redis): Promise<number> {
  const info = parseInfo(await node.info().catch(() => ''));
  if (info?.appendOnly) return 0;
  const [, schedule] = (await node.config('GET', 'save').catch(() => [])) as string[];
  if (schedule === '') return 0;
  return info && info.snapshotAgeMs >= 0
    ? Math.min(info.snapshotAgeMs, MAX_SNAPSHOT_AGE_MS)
    : MAX_SNAPSHOT_AGE_MS;
}
