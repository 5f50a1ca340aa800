import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { Random } from '../../mock/random.js';
import type { KafkaBroker, KafkaCluster } from '../../scripts/servers/kafka-cluster.js';
import { runCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import type { ClusterAdmin } from '../support/kafka-admin.js';
import type { History } from './audit.js';
import { BALLAST_BYTES, type Feed, SHARE_MS } from './feed.js';
import { type Fleet, PARTITIONS, RECOVERY_MS } from './fleet.js';
import type { ChaosStore } from './stores.js';

export interface Stage {
  random: Random;
  fleet: Fleet;
  feed: Feed;
  topic: string;
  kafka: KafkaCluster;
  admin: ClusterAdmin;
  store: ChaosStore;
  history: History;
}

export type Fault = keyof typeof FAULTS;

const OUTAGE_MS = 3000;
/** LMDB overwrites its first two pages in place, which a full disk still allows. */
const LMDB_META_BYTES = 2 * 4096;

/** Each begins with all workers at work, and sends at least one share of the records. */
export const FAULTS = {
  kill: (stage: Stage) => midstream(stage, () => stage.fleet.kill(stage.random.pick(stage.fleet.workers))),

  /** It wakes with records in hand that the others have counted since, and tries to commit them. */
  async pause(stage: Stage) {
    const { fleet, feed, random } = stage;
    const sleeper = random.pick(fleet.workers);
    await midstream(stage, async () => sleeper.process.kill('SIGSTOP'));
    await fleet.counted(
      feed.total,
      fleet.workers.filter((worker) => worker !== sleeper),
    );
    sleeper.process.kill('SIGCONT');
  },

  'broker restart': (stage: Stage) => againstLeader(stage, (broker) => midstream(stage, broker.restart)),

  'broker kill': (stage: Stage) =>
    againstLeader(stage, async (broker) => {
      await depose(stage, broker, broker.kill);
      await broker.restart();
    }),

  'broker freeze': (stage: Stage) => againstLeader(stage, (broker) => depose(stage, broker, broker.freeze)),

  /** A worker starts while the deposed leader still answers as if it led. */
  'broker cut off': (stage: Stage) =>
    againstLeader(stage, async (broker) => {
      const { fleet, feed } = stage;
      await depose(stage, broker, broker.cutOff);
      await fleet.restartOne(broker.address);
      await feed.share();
      await fleet.counted(feed.total);
    }),

  /** A partition leaves its leader, which deletes its copy, and then comes back to it as a follower. */
  async reassignment(stage: Stage) {
    const { admin, topic, kafka, random } = stage;
    const partition = random.below(PARTITIONS);
    const { leader } = (await admin.partitions(topic))[partition];
    const others = kafka.brokers.map(({ id }) => id).filter((id) => id !== leader);
    await midstream(stage, () => admin.reassign(topic, partition, others));
    await admin.reassign(topic, partition, [...others, leader]);
    await admin.inSync();
  },

  /** Redis loses commits whose records may be in the archive already. In a cluster, some nodes do. */
  async 'redis rollback'({ fleet, feed, store, random }: Stage) {
    const spared = store.nodes.length > 1 && random.below(2) === 0 ? random.pick(store.nodes) : undefined;
    const nodes = store.nodes.filter((node) => node !== spared);
    for (const node of nodes) await node.command('SAVE');
    await feed.share();
    await fleet.counted(feed.total);
    await setTimeout(random.below(2000));
    await Promise.all(nodes.map((node) => node.kill().then(node.restart)));
    // Nothing more is sent: the workers have to notice on partitions that are idle.
    await fleet.counted(feed.total);
  },

  /** Far more arrives than a worker may hold while Redis is frozen. One that read on would grow by all of it. */
  async 'redis freeze'(stage: Stage) {
    const { fleet, feed, store } = stage;
    await feed.share();
    await fleet.counted(feed.total);
    const before = fleet.memory();
    await midstream(stage, async () => store.nodes.forEach((node) => node.freeze()));
    await feed.ballast();
    await setTimeout(OUTAGE_MS);
    const growth = Math.max(...fleet.memory().map((bytes, index) => bytes - before[index]));
    for (const node of store.nodes) node.thaw();
    const report = `a worker grew by ${growth >> 20} MiB while ${BALLAST_BYTES >> 20} MiB waited for the store`;
    // A bounded worker grows too: its threads may start now, and V8 lets 64 MiB of dead buffers gather.
    if (growth > BALLAST_BYTES / 2) throw new Error(`memory: ${report}`);
    console.error(`    ${report}`);
    await fleet.counted(feed.total);
  },

  'script flush': (stage: Stage) => midstream(stage, () => onEveryNode(stage, 'SCRIPT', 'FLUSH')),

  'redis disconnect': (stage: Stage) =>
    midstream(stage, () => onEveryNode(stage, 'CLIENT', 'KILL', 'TYPE', 'normal')),

  async 'lost reply'({ feed, store }: Stage) {
    let cut = false;
    void store.cutNextCommit!().then(() => (cut = true));
    await feed.share();
    await eventually(() => cut, RECOVERY_MS);
  },

  resharding: (stage: Stage) => midstream(stage, () => stage.store.moveSlot!(anyShard(stage))),

  failover: (stage: Stage) => midstream(stage, () => stage.store.failOver!(anyShard(stage))),

  /** Of the archive and the history, and of the store if it is embedded. It lasts until a worker says so. */
  async 'full disk'({ fleet, feed, random, store }: Stage) {
    await fleet.limitFileSize((store.nodes.length > 0 ? 0 : LMDB_META_BYTES) + random.below(200));
    await feed.share();
    await eventually(async () => {
      const statuses = await fleet.statuses();
      return statuses.some(({ problems, archive }) => problems.length > 0 || archive?.trouble);
    }, RECOVERY_MS);
    await fleet.limitFileSize('unlimited');
  },

  /** A backup is taken in mid-flow, and more is counted and archived. Then the store is lost, and restored. */
  async restore(stage: Stage) {
    const { fleet, feed, store } = stage;
    const file = join(tempDir(), 'chaos.backup');
    await feed.share();
    await feed.during(succeed(['backup', file, ...store.flags]));
    await feed.share();
    await fleet.counted(feed.total);
    await fleet.stop('SIGKILL');
    await store.wipe();
    await succeed(['restore', file, ...store.flags, ...stage.history.flags]);
  },
};

/** Strikes at a random moment while a share of the records arrives. */
async function midstream({ feed, random }: Stage, strike: () => unknown) {
  await Promise.all([feed.share(), setTimeout(random.below(SHARE_MS)).then(strike)]);
}

/** Picks the leader of a partition, and afterwards waits until the cluster is whole again. */
async function againstLeader(
  { admin, topic, kafka, random }: Stage,
  fault: (broker: KafkaBroker) => Promise<void>,
) {
  const broker = kafka.brokers[random.pick(await admin.partitions(topic)).leader];
  await fault(broker).finally(broker.heal);
  await admin.inSync();
}

/** The workers have to count what the new leader is given while the old one is still broken. */
async function depose(stage: Stage, broker: KafkaBroker, strike: () => unknown) {
  const { admin, fleet, feed } = stage;
  await midstream(stage, strike);
  await admin.fenced(broker);
  await feed.share();
  await fleet.counted(feed.total);
}

const anyShard = ({ random }: Stage) => `{${random.below(PARTITIONS)}}`;

const onEveryNode = ({ store }: Stage, ...command: string[]) =>
  Promise.all(store.nodes.map((node) => node.command(...command)));

async function succeed(args: string[]) {
  const { status, stderr } = await runCli(args);
  if (status !== 0) throw new Error(`${args[0]} ended with ${status}: ${stderr}`);
}
