import { type KafkaConnectionSettings, parseTopic, type TopicItem } from '../../config/options/kafka.js';
import { Problem } from '../../runtime/errors/problem.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import type { BrokerConnection } from './broker-connection.js';
import type { BrokerLink } from './broker-link.js';
import { KafkaCluster } from './cluster.js';
import { ERROR_CODE, errorType, isRetriable, kafkaProblem } from './errors.js';
import { errorOfCode, murmur2 } from './kafkajs.js';
import { type Leader, produceBatch } from './partition-requests.js';
import { encodeBatches, type Message, sealBatch, type Sequence } from './records/batch-encoder.js';
import { createTopic } from './topic-requests.js';

export type { Message };

const NEW_TOPIC_PARTITIONS = 3;
const CREATION_TIMEOUT_MS = 20_000;
/** How long a batch is retried: enough for a broker to restart. */
const DELIVERY_TIMEOUT_MS = 120_000;
/** The broker has forgotten this producer, and has not taken the batch. */
const FORGOTTEN = new Set(['UNKNOWN_PRODUCER_ID', 'OUT_OF_ORDER_SEQUENCE_NUMBER', 'INVALID_PRODUCER_EPOCH']);

const isForgotten = (error: unknown): boolean => FORGOTTEN.has(errorType(error) ?? '');

export interface Producer {
  partitions: number;
  /**
   * Resolves once Kafka has every message. Calls may overlap; a partition gets its messages in their order.
   * A key chooses the partition as Java's producer would, and the rest are dealt out in turn.
   */
  send(messages: Message[]): Promise<void>;
  /** Fails whatever is still being sent. */
  close(): Promise<void>;
}

/** Creates the topic if it is missing. Fails at once if no broker answers; later sends wait for one. */
export async function openProducer(
  settings: KafkaConnectionSettings,
  topicOption: TopicItem,
): Promise<Producer> {
  const topic = parseTopic(topicOption).name;
  const cluster = new KafkaCluster(settings);
  const partitions = await ensureTopic(cluster, topic).catch((error) => {
    cluster.close();
    throw error;
  });
  const writers = Array.from({ length: partitions }, (_, partition) => {
    return new PartitionWriter(cluster.leader({ topic, partition }));
  });
  let turn = Math.floor(Math.random() * partitions);
  const partitionOf = ({ partition, key }: Message): number =>
    partition ?? (key === undefined ? turn++ : murmur2(Buffer.from(key)) & 0x7fffffff) % partitions;

  return {
    partitions,
    async send(messages) {
      const shares = writers.map((): Message[] => []);
      for (const message of messages) {
        const share = shares[partitionOf(message)];
        if (!share)
          throw new Problem('source_unavailable', `${topic} has no partition ${message.partition}.`);
        share.push(message);
      }
      await Promise.all(
        writers.map((writer, index) => writer.write(encodeBatches(shares[index], Date.now()))),
      );
    },
    async close() {
      cluster.close();
    },
  };
}

/** Answers how many partitions the topic has. */
async function ensureTopic({ metadata }: KafkaCluster, topic: string): Promise<number> {
  let answered = false;
  // Once some broker has answered, a controller that is down will soon be replaced.
  const retryIf = (error: unknown): boolean =>
    (answered || errorType(error) !== undefined) && isRetriable(error);
  return new Backoff({ retryIf, timeoutMs: CREATION_TIMEOUT_MS }).retry(async () => {
    const { leaders, controller, address } = await metadata.describe(topic);
    answered = true;
    if (leaders.length > 0) return leaders.length;
    await metadata
      .linkTo(controller ?? address)
      .use((connection) => createTopic(connection, topic, NEW_TOPIC_PARTITIONS));
    // It takes a moment to show in the metadata.
    throw kafkaProblem(errorOfCode(ERROR_CODE.noLeader), address);
  });
}

/** Appends batches to one partition, one at a time and in order, so that a retry never doubles one. */
class PartitionWriter {
  private readonly backoff = new Backoff({
    retryIf: (error) => isRetriable(error) || isForgotten(error),
    timeoutMs: DELIVERY_TIMEOUT_MS,
  });
  private sequence: Sequence | undefined;
  private last: Promise<unknown> = Promise.resolve();

  constructor(private readonly leader: BrokerLink<Leader>) {}

  write(batches: Buffer[]): Promise<void> {
    const written = this.last.then(async () => {
      for (const batch of batches) await this.append(batch);
    });
    this.last = written.catch(() => undefined);
    return written;
  }

  private async append(batch: Buffer): Promise<void> {
    try {
      await this.backoff.retry(() =>
        this.leader.use((connection, leader) => this.attempt(connection, leader, batch)),
      );
    } catch (error) {
      // The broker may have it after all, and would take the next batch for its repeat.
      this.sequence = undefined;
      throw error;
    }
  }

  private async attempt(connection: BrokerConnection, leader: Leader, batch: Buffer): Promise<void> {
    const sequence = (this.sequence ??= await newSequence(connection));
    const count = sealBatch(batch, sequence);
    try {
      await produceBatch(connection, leader, batch);
    } catch (error) {
      if (isForgotten(error)) this.sequence = undefined;
      if (errorType(error) !== 'DUPLICATE_SEQUENCE_NUMBER') throw error;
    }
    sequence.first = (sequence.first + count) % 2 ** 31;
  }
}

async function newSequence({ broker }: BrokerConnection): Promise<Sequence> {
  const given = await broker.initProducerId({
    transactionalId: null,
    transactionTimeout: DELIVERY_TIMEOUT_MS,
  });
  return { producerId: Number(given.producerId), producerEpoch: given.producerEpoch, first: 0 };
}
