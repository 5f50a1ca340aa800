import { randomInt } from 'node:crypto';
import { type KafkaConnectionSettings, parseTopic } from '../../config/options/kafka.js';
import { KafkaCluster } from '../../connectors/kafka/cluster.js';
import { openProducer, type Producer } from '../../connectors/kafka/producer.js';
import type { Destination, OutgoingMessage } from './destination.js';

/** One message a chunk. */
export class KafkaDestination implements Destination {
  private producer?: Producer;

  constructor(private readonly settings: KafkaConnectionSettings) {}

  /** Without the brokers, since any of a cluster's may be given. */
  get name(): string {
    return `the topic ${this.settings.topic[0]}`;
  }

  async identity(): Promise<string> {
    // The producer tells a broker that is away from one that refuses.
    await this.connected();
    const [cluster, topic] = [new KafkaCluster(this.settings), parseTopic(this.settings.topic[0]).name];
    const { clusterId } = await cluster.metadata.describe(topic).finally(() => cluster.close());
    return `kafka ${clusterId} ${topic}`;
  }

  async choosePartition(): Promise<number> {
    return randomInt((await this.connected()).partitions);
  }

  async send({ data, headers, partition = 0 }: OutgoingMessage, signal: AbortSignal): Promise<void> {
    const producer = await this.connected();
    // Closing is what ends the producer's own retries.
    const close = (): void => void this.close();
    signal.throwIfAborted();
    signal.addEventListener('abort', close);
    try {
      await producer.send([{ value: data, headers, partition: partition % producer.partitions }]);
    } catch (error) {
      await this.close();
      throw error;
    } finally {
      signal.removeEventListener('abort', close);
    }
  }

  async close(): Promise<void> {
    const { producer } = this;
    this.producer = undefined;
    await producer?.close();
  }

  private async connected(): Promise<Producer> {
    return (this.producer ??= await openProducer(this.settings, this.settings.topic[0]));
  }
}
