import type { KafkaConnectionSettings } from '../../config/options/kafka.js';
import { KafkaCluster } from '../../connectors/kafka/cluster.js';
import { errorType } from '../../connectors/kafka/errors.js';
import type { Partition } from '../../connectors/kafka/partition-requests.js';
import type { Position } from '../source.js';
import { decodeKafkaPosition, type KafkaPosition, partitionOfSource } from './kafka-position.js';
import { inspectLog } from './partition-continuity.js';

export interface PartitionLag {
  source: string;
  offset: number;
  end: number;
  lag: number;
  incidents: Record<string, number>;
  lastIncident: string | null;
}

/** How far each Kafka source among `positions` is behind its partition. */
export async function readLag(
  settings: KafkaConnectionSettings,
  positions: Map<string, Position>,
): Promise<PartitionLag[]> {
  const cluster = new KafkaCluster(settings);
  const rows: PartitionLag[] = [];
  try {
    for (const [source, stored] of positions) {
      const partition = partitionOfSource(source);
      if (!partition) continue;
      const position = decodeKafkaPosition(stored);
      const { offset, incidents = {}, lastIncident = null } = position;
      const { end, next } = await unreadRange(cluster, partition, position);
      rows.push({ source, offset, end, lag: Math.max(end - next, 0), incidents, lastIncident });
    }
  } finally {
    cluster.close();
  }
  return rows;
}

/** A position in words, for when no broker is asked. */
export function describeKafkaPosition(position: Position): string {
  const { offset, lastIncident } = decodeKafkaPosition(position);
  return lastIncident ? `offset ${offset} (${lastIncident})` : `offset ${offset}`;
}

/** Empty if the partition has been deleted. */
async function unreadRange(
  cluster: KafkaCluster,
  partition: Partition,
  position: KafkaPosition,
): Promise<{ next: number; end: number }> {
  const link = cluster.leader(partition);
  try {
    const { log, incident } = await link.use((connection, leader) =>
      inspectLog(connection, leader, position, cluster.metadata),
    );
    return { next: (incident ?? position).offset, end: log.end };
  } catch (error) {
    if (errorType(error) === 'UNKNOWN_TOPIC_OR_PARTITION')
      return { next: position.offset, end: position.offset };
    throw error;
  } finally {
    link.close();
  }
}
