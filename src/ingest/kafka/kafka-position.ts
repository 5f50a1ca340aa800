import type { Partition } from '../../connectors/kafka/partition-requests.js';
import { Problem } from '../../runtime/errors/problem.js';
import { sourceName } from '../position.js';
import type { Position } from '../source.js';
import type { Detection } from './layout-detector.js';

const VERSION = 1;

/** All that the store keeps of a partition. It changes only in a commit, together with the counts. */
export interface KafkaPosition {
  topicId: string;
  /** The next offset to read. */
  offset: number;
  /** The leader epoch of the record before it, or of the leader that gave the offset. No older leader is believed. */
  epoch?: number;
  /** One for each offset read, used or not, and more for a message of several lines. */
  lines: number;
  /** The offset and line at which this numbering began. */
  since: [offset: number, line: number];
  /** With `--kafka-start latest`: how many partitions the topic had at the first start. Later ones are read whole. */
  skipped?: number;
  /** The format that was detected, and the encoding. */
  reading?: Detection;
  /** The count by which `misfitsAfter` tells stray messages from a topic in another encoding. */
  misfits?: number;
  incidents?: Record<string, number>;
  lastIncident?: string;
}

export const partitionName = ({ topic, partition }: Partition): string => `${topic}/${partition}`;

export const sourceOf = ({ topic, partition }: Partition): string =>
  sourceName('kafka', `${topic}#${partition}`);

export function partitionOfSource(source: string): Partition | undefined {
  const [, topic, partition] = /^kafka:(.+)#(\d+)$/.exec(source) ?? [];
  return topic ? { topic, partition: Number(partition) } : undefined;
}

/** A line of this stream is the same record on any replay, into this store or a new one. */
export function streamName(partition: Partition, { topicId, since }: KafkaPosition): string {
  return `${sourceOf(partition)}:${topicId}:${since.join(':')}`;
}

export function encodeKafkaPosition({ lines, ...checkpoint }: KafkaPosition): Position {
  return { checkpoint: JSON.stringify({ version: VERSION, ...checkpoint }), lines };
}

export function decodeKafkaPosition({ checkpoint, lines }: Position): KafkaPosition {
  const { version, ...position } = JSON.parse(checkpoint) as KafkaPosition & { version: number };
  if (version <= VERSION) return { ...position, lines };
  throw new Problem(
    'store_mismatch',
    'A newer Hotsearch wrote the Kafka positions in this store. Upgrade this one.',
  );
}
