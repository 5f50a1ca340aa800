import { Cluster, type Redis } from 'ioredis';
import type { Logger } from '../../runtime/logging/logger.js';
import { UnfitStore } from '../store.js';
import type { Durability } from './durability.js';
import type { Link } from './redis-link.js';
import { parseInfo, type ServerInfo } from './server-info.js';

const INCIDENTS = {
  store_went_back:
    'Redis has come back without its latest writes. Kafka and files are read again; check the rules and erasures.',
  keys_evicted: 'Redis has evicted keys, so counts and rules may be missing. Restore a backup.',
};

const UNKNOWN_POLICY =
  'Redis does not answer INFO, so its maxmemory-policy cannot be checked. Under allkeys-* it would delete counts unnoticed.';

export type StoreIncident = keyof typeof INCIDENTS;

export const mastersOf = (redis: Redis | Cluster): Redis[] =>
  redis instanceof Cluster ? redis.nodes('master') : [redis];

/** Looks at the masters' settings, which can change at any time, and collects the incidents of the store. */
export class RedisMonitor {
  /** Incidents that the store has no record of yet. */
  readonly unrecorded = new Set<StoreIncident>();
  /** The masters as they were last seen, by run id. */
  private readonly seen = new Map<string, ServerInfo>();
  private notices: string[] = [];

  constructor(
    private readonly location: string,
    private readonly durability: Durability,
    private readonly logger: Logger,
  ) {}

  /** Gives what an operator should know, or throws if a master may evict counts. A master that is away is passed over. */
  async inspect(link: Link): Promise<string[]> {
    const masters = await link.call(async (redis) => {
      const replies = await Promise.all(mastersOf(redis).map(askInfo));
      return replies.filter((reply) => reply !== undefined);
    });
    const notices = [...new Set(masters.flatMap((master) => this.durability.judge(master) ?? []))];
    if (masters.includes(null)) notices.push(UNKNOWN_POLICY);
    const evicting = masters.filter((master) => master !== null).filter((master) => this.evicts(master));
    if (evicting.length > 0) {
      throw new UnfitStore(
        `Redis at ${this.location} has maxmemory-policy ${evicting[0].policy}, so it would delete counts and rules when full. ` +
          'Set noeviction or a volatile-* policy.',
      );
    }
    for (const notice of notices) if (!this.notices.includes(notice)) this.logger.warn({}, notice);
    return (this.notices = notices);
  }

  report(code: StoreIncident): void {
    if (!this.unrecorded.has(code)) this.logger.error({ code }, INCIDENTS[code]);
    this.unrecorded.add(code);
  }

  private evicts(master: ServerInfo): boolean {
    const before = this.seen.get(master.runId) ?? master;
    this.seen.set(master.runId, master);
    if (master.evictedKeys > before.evictedKeys && [before, master].some(evictsAnyKey))
      this.report('keys_evicted');
    return evictsAnyKey(master);
  }
}

const evictsAnyKey = ({ policy }: ServerInfo): boolean => policy.startsWith('allkeys');

/** Null if the master refuses to tell, and undefined if it does not answer. */
const askInfo = (master: Redis): Promise<ServerInfo | null | undefined> =>
  master.info('all').then(parseInfo, (error: Error) => (error.name === 'ReplyError' ? null : undefined));
