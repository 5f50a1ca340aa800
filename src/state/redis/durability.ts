import type { RedisWait } from '../../config/options/store.js';
import { Problem } from '../../runtime/errors/problem.js';
import { pause } from '../../runtime/retry/backoff.js';
import type { Clock } from '../../runtime/time/clock.js';
import { type Link, runScript } from './redis-link.js';
import { parseInfo, type ServerInfo } from './server-info.js';

/** With `appendfsync everysec`, Redis puts off a write to its file for up to this long. */
const WAIT_MS = 2000;
const POLL_MS = 2;
/** A replica answers every second. One that has been silent for longer is waited for only if there is no other. */
const MAX_LAG_SECONDS = 5;
/** A master that has just lost its last replica may be the one that is cut off, and about to be replaced. */
const MISSED_FOR_MS = 30_000;

const REFUSED = 'Events over HTTP, rules and erasures are refused, since';
const OR_ACCEPT = 'or accept the loss with --redis-wait none. Kafka and files are counted either way.';

export interface DurabilityParts {
  link: Link;
  /** Makes another connection, since WAIT blocks its own. */
  connect(): Link;
  wait: RedisWait | undefined;
  clock: Clock;
}

/**
 * Lets a write be acknowledged only once it would survive `kill -9` of its master, and a failover: the append-only
 * file has it if there is one, and so do the replicas. A master with neither is refused before anything is written.
 */
export class Durability {
  private waitLink?: Link;
  /** By a master's run id: when it last had a replica. */
  private readonly replicatedAt = new Map<string, number>();
  /** The probe keys whose latest wait ran out of time. */
  private readonly late = new Set<string>();

  constructor(private readonly parts: DurabilityParts) {}

  /** Runs `work`, which writes to the masters that have these probe keys, and resolves once its writes are safe. */
  async guard<T>(probes: string[], work: () => Promise<T>): Promise<T> {
    if (this.parts.wait === 'none') return work();
    const masters = await Promise.all(probes.map((probe) => this.admit(probe)));
    const result = await work();
    await Promise.all(probes.map((probe, index) => this.settle(probe, masters[index])));
    return result;
  }

  /** Fails if fewer replicas follow than `--redis-wait` names. */
  async check(probe: string): Promise<void> {
    const { wait } = this.parts;
    if (typeof wait === 'number') await this.replicate(probe, wait, false);
  }

  /** Takes note of a master's state, and tells why it cannot keep a write; null if it can. */
  judge(master: ServerInfo | null): string | null {
    const { wait, clock } = this.parts;
    if (wait === 'none' || (!master && wait)) return null;
    if (!master)
      return `${REFUSED} Redis does not tell whether it keeps them. Allow INFO (+info), name its replicas with --redis-wait, ${OR_ACCEPT}`;
    if (master.replicaLags.length > 0) this.replicatedAt.set(master.runId, clock());
    if (master.appendOnly === true || this.replicasToAwait(master) > 0) return null;
    if (master.appendOnly === 'soon')
      return `${REFUSED} Redis may still be making its append-only file. Try again soon.`;
    return `${REFUSED} a crash of this Redis would lose them. Set "appendonly yes" in its config, ${OR_ACCEPT}`;
  }

  private async admit(probe: string): Promise<ServerInfo | null> {
    const master = await this.masterOf(probe);
    const refusal = this.judge(master);
    if (refusal) throw new Problem('store_unavailable', refusal);
    // While replicas are missing, write nothing more that cannot be acknowledged.
    const replicas = this.replicasToAwait(master);
    if (this.late.has(probe) || (master && master.replicaLags.length < replicas))
      await this.replicate(probe, replicas, false);
    return master;
  }

  private async settle(probe: string, before: ServerInfo | null): Promise<void> {
    const [replicas, forDisk] = [this.replicasToAwait(before), typeof this.parts.wait === 'number'];
    if (replicas > 0 || forDisk) await this.replicate(probe, replicas, forDisk);

    // Redis writes all that waits at once, so any growth of the file holds what waited at the first look.
    const deadline = this.parts.clock() + 2 * WAIT_MS;
    const first = await this.masterOf(probe);
    for (let master = first; ; master = await this.masterOf(probe)) {
      if (master?.lineage !== before?.lineage) throw unsafe('it restarted or failed over meanwhile');
      if (!master?.unwritten || master.appended !== first?.appended) return;
      if (this.parts.clock() > deadline) throw unsafe('its append-only file does not have them');
      await pause(POLL_MS);
    }
  }

  private replicasToAwait(master: ServerInfo | null): number {
    const { wait, clock } = this.parts;
    if (typeof wait === 'number') return wait;
    if (!master) return 0;
    const hadOne = clock() - (this.replicatedAt.get(master.runId) ?? -Infinity) < MISSED_FOR_MS;
    return Math.max(master.replicaLags.filter((lag) => lag <= MAX_LAG_SECONDS).length, Number(hadOne));
  }

  /** Waits until so many replicas have all that the master has, and `forDisk`, until its disk has too. */
  private async replicate(probe: string, replicas: number, forDisk: boolean): Promise<void> {
    this.waitLink ??= this.parts.connect();
    const [, acknowledged, synced] = await this.waitLink.call(async (redis) => {
      // A pipeline does not follow a slot that has moved, so a plain call finds it first.
      await redis.exists(probe);
      // WAIT covers the writes of its own connection, and whatever came before them. A pipeline keeps to one.
      const pipeline = redis.pipeline().set(probe, 1, 'EX', 10).wait(replicas, WAIT_MS);
      if (forDisk) pipeline.call('WAITAOF', 1, 0, WAIT_MS);
      const replies = (await pipeline.exec())!;
      // Redis is older than 7.2, or keeps no append-only file.
      if (forDisk && replies.at(-1)![0]?.message.startsWith('ERR ')) replies.pop();
      for (const [error] of replies) if (error) throw error;
      return replies.map(([, reply]) => reply) as ['OK', number, [master: number, replicas: number]?];
    });
    if (acknowledged >= replicas && synced?.[0] !== 0) return void this.late.delete(probe);
    this.late.add(probe);
    throw unsafe(
      acknowledged < replicas
        ? `only ${acknowledged} of ${replicas} replicas have them (--redis-wait)`
        : 'its disk does not have them (--redis-wait)',
    );
  }

  /** The state of the master that has this key. */
  async masterOf(key: string): Promise<ServerInfo | null> {
    return parseInfo(String(await runScript<Buffer>(this.parts.link, 'info', [key], [])));
  }
}

const unsafe = (reason: string): Problem =>
  new Problem('store_unavailable', `Redis may lose the latest writes: ${reason}. Try again.`);
