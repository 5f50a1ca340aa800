import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { type Admin, Kafka, logLevel } from 'kafkajs';
import type { KafkaBroker, KafkaCluster } from '../../scripts/servers/kafka-cluster.js';
import { eventually } from './eventually.js';

const GROUPS_TOPIC = '__consumer_offsets';
const SETTLE_MS = 180_000;

interface Listing {
  brokers: { id: number }[];
  topics: {
    topic: string;
    partitions: { leader: number; replicas: { id: number }[]; isrs: { id: number }[] }[];
  }[];
}

/** Looks at a cluster and changes it, with clients that are not ours: kcat, and kafkajs's own. */
export class ClusterAdmin {
  constructor(private readonly cluster: KafkaCluster) {}

  /** Makes a topic of one partition, led by the first of these brokers. */
  async createTopic(topic: string, replicas: number[]) {
    const topics = [{ topic, replicaAssignment: [{ partition: 0, replicas }] }];
    await this.use((admin) => admin.createTopics({ topics, waitForLeaders: false }));
    await this.inSync();
  }

  async send(topic: string, lines: string[], seed: KafkaBroker) {
    await kcat(seed, ['-P', '-t', topic, '-X', 'enable.idempotence=true'], `${lines.join('\n')}\n`);
  }

  async partitions(topic: string, seed = this.cluster.brokers[0]) {
    return (await list(seed)).topics.find((each) => each.topic === topic)!.partitions;
  }

  /** The offset that the next message will get, by partition. */
  async endOffsets(topic: string) {
    const offsets = await this.use((admin) => admin.fetchTopicOffsets(topic));
    return new Map(offsets.map(({ partition, high }) => [partition, Number(high)]));
  }

  /** Every group has the same one, since their topic has one partition. */
  async coordinator(group: string) {
    await this.use((admin) => admin.describeGroups([group]));
    return this.cluster.brokers[(await this.partitions(GROUPS_TOPIC))[0].leader];
  }

  /** Resolves once the partition lies on exactly these brokers. */
  async reassign(topic: string, partition: number, replicas: number[]) {
    const topics = [{ topic, partitionAssignment: [{ partition, replicas }] }];
    await this.use((admin) => admin.alterPartitionReassignments({ topics }));
    await eventually(async () => {
      const found = (await this.partitions(topic))[partition].replicas;
      return found.map(({ id }) => id).join() === replicas.join();
    }, SETTLE_MS);
  }

  /** Waits until the other brokers no longer list this one. Its partitions then have other leaders. */
  async fenced(broker: KafkaBroker) {
    for (const other of this.cluster.brokers.filter((each) => each !== broker)) {
      await eventually(
        async () => (await list(other)).brokers.every(({ id }) => id !== broker.id),
        SETTLE_MS,
      );
    }
  }

  /** Waits until each broker says that all are alive and every replica is in sync. */
  async inSync() {
    const { brokers } = this.cluster;
    await eventually(async () => {
      const listings = await Promise.all(brokers.map(list));
      const partitions = listings.map(({ topics }) =>
        topics.sort((a, b) => a.topic.localeCompare(b.topic)).flatMap((topic) => topic.partitions),
      );
      return (
        listings.every((listing) => listing.brokers.length === brokers.length) &&
        new Set(partitions.map((each) => each.map(({ leader }) => leader).join())).size === 1 &&
        partitions.flat().every(({ replicas, isrs }) => isrs.length === replicas.length)
      );
    }, SETTLE_MS);
  }

  private async use<T>(work: (admin: Admin) => Promise<T>) {
    const admin = new Kafka({ brokers: this.cluster.address.split(','), logLevel: logLevel.NOTHING }).admin();
    await admin.connect();
    return work(admin).finally(() => admin.disconnect());
  }
}

const list = async (broker: KafkaBroker): Promise<Listing> => JSON.parse(await kcat(broker, ['-L', '-J']));

async function kcat({ address }: KafkaBroker, args: string[], input = '') {
  const running = promisify(execFile)('kcat', ['-b', address, ...args]);
  running.child.stdin!.on('error', () => undefined).end(input);
  return (await running).stdout;
}
