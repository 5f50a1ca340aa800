import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { NO_ARCHIVE } from '../config/options/archive.js';
import type { RedisWait, StoreAddressSettings } from '../config/options/store.js';
import { Problem } from '../runtime/errors/problem.js';
import { type Logger, silentLogger } from '../runtime/logging/logger.js';
import { History, type StoreWithHistory } from './history/history.js';
import { archiveOptionsOf, forgetArchive } from './remembered-archive.js';
import { claimHome } from './store-home.js';
import { identityOf, OtherIdentity, readIdentity, verifyIdentity } from './store-identity.js';
import { type Store, UnfitStore } from './store.js';

const DEFAULT_DATA = 'hotsearch-data';
const LMDB_FILE = 'hotsearch.mdb';

/** Holds the id of the backup that is being restored, and is empty otherwise. */
export const RESTORE_DOCUMENT = 'restore';

export type StoreAddress = StoreAddressSettings & {
  timezone: string;
  redisWait?: RedisWait;
  archive?: string;
  adopt?: boolean;
};

export interface OpenOptions {
  logger?: Logger;
  /** Fails with the Problem `not_found` instead of making a new store. */
  existing?: boolean;
  /** Opens a store whose restore has not finished, to go on with it. */
  restoring?: boolean;
  /** Opens a Redis that is away at present, instead of failing. */
  patient?: boolean;
  /** Opens a Redis that may evict keys, to get the data out. */
  rescuing?: boolean;
  /** Only reads what the store remembers, whatever the settings. */
  peeking?: boolean;
}

/** Opens the store that the settings name, and makes it if it is new. Without `--shards`, it has its own. */
export async function openStore(
  settings: StoreAddress,
  options: OpenOptions = {},
): Promise<StoreWithHistory> {
  const { logger = silentLogger, existing, restoring } = options;
  const history = new History(await openBareStore(settings, options), {
    settings,
    logger,
    clock: Date.now,
    restoring,
  });
  try {
    const writes = !existing && !restoring;
    await followOrders(history, settings, logger);
    await history.open(writes);
    return history.store;
  } catch (error) {
    await history.store.close();
    throw error;
  }
}

/** `--archive none` and `--adopt` change what the store remembers. They act once, so the store must be there. */
async function followOrders(
  history: History,
  { archive, adopt }: StoreAddress,
  logger: Logger,
): Promise<void> {
  const former = archive === NO_ARCHIVE && (await forgetArchive(history.store.documents));
  if (former) logger.warn({}, `No process of this store archives to ${former} any more (--archive none).`);
  if (!adopt) return;
  await claimHome(history.store, { adopt });
  await history.adopt();
}

async function openBareStore(settings: StoreAddress, options: OpenOptions): Promise<Store> {
  const { logger, patient, restoring } = options;
  const { store, prepare } = await connect(settings, options);
  try {
    await prepare();
    if (!restoring && (await store.documents.get(RESTORE_DOCUMENT))) {
      throw new Problem('store_mismatch', `A restore into ${store.location} has not finished. Run it again.`);
    }
    return store;
  } catch (error) {
    if (patient && error instanceof Problem && error.temporary && !(error instanceof UnfitStore)) {
      logger?.warn({}, `${error.message} Waiting for it.`);
      return store;
    }
    await store.close();
    if (error instanceof OtherIdentity && !settings.shards)
      return openBareStore({ ...settings, shards: error.stored.shards }, options);
    throw error;
  }
}

/**
 * The options that the store was made with, as a user would type them: `stored` for `resolveSettings`. There are
 * none if the store is new or cannot be read; opening it then says why.
 */
export async function storedOptions(settings: StoreAddress): Promise<Record<string, unknown>> {
  let store: Store | undefined;
  try {
    ({ store } = await connect({ ...settings, redisWait: undefined }, { existing: true, peeking: true }));
    const identity = await readIdentity(store.documents);
    if (!identity) return {};
    const { timezone, grains } = identity;
    return { timezone, grains, ...(await archiveOptionsOf(store.documents, settings.archive)) };
  } catch {
    return {};
  } finally {
    await store?.close();
  }
}

async function connect(
  settings: StoreAddress,
  options: OpenOptions,
): Promise<{ store: Store; prepare(): Promise<void> }> {
  const { data = DEFAULT_DATA, redis, namespace, shards = 1 } = settings;
  if (settings.data && redis) throw new Problem('invalid_option', 'Give either --data or --redis, not both.');
  if (!redis && settings.redisWait !== undefined)
    throw new Problem('invalid_option', '--redis-wait needs --redis. The embedded store has no replicas.');
  if (redis) {
    const { RedisStore } = await import('./redis/redis-store.js');
    const store = new RedisStore({ ...settings, ...options, redis });
    const prepare = async (): Promise<void> => {
      if (!options.existing) void store.keepUp();
      await store.documents.get('identity');
    };
    return { store, prepare };
  }
  const path = join(data, LMDB_FILE);
  if (options.existing && !existsSync(path))
    throw new Problem('not_found', `There is no store in ${data}. Name one with --data or --redis.`);
  const { LmdbStore } = await import('./lmdb/lmdb-store.js');
  const store = new LmdbStore(path, namespace, shards);
  return {
    store,
    prepare: () => verifyIdentity(store.documents, identityOf(settings, shards), store.location, options),
  };
}
