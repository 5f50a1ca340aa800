import type { BrokerConnection } from '../../connectors/kafka/broker-connection.js';
import { ERROR_CODE, errorType } from '../../connectors/kafka/errors.js';
import { errorOfCode } from '../../connectors/kafka/kafkajs.js';
import type { MetadataClient } from '../../connectors/kafka/metadata-client.js';
import {
  endOfEpoch,
  type Fetched,
  fetchRecords,
  type FetchOptions,
  type Leader,
  listOffset,
} from '../../connectors/kafka/partition-requests.js';
import { firstEpoch } from '../../connectors/kafka/records/batch-decoder.js';
import { describeTopic, type TopicMetadata, UNKNOWN_EPOCH } from '../../connectors/kafka/topic-requests.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { KafkaPosition } from './kafka-position.js';

/** What a partition holds at present: the offsets `[earliest, end)`. */
export interface PartitionLog {
  topicId: string;
  partitions: number;
  earliest: number;
  end: number;
  /** Its leader's epoch. */
  epoch?: number;
}

export interface Incident {
  code: 'topic_recreated' | 'offsets_deleted' | 'log_truncated';
  message: string;
  /** Where reading goes on. */
  offset: number;
}

/** An id is empty on a broker before Kafka 2.8, and then tells nothing. */
const isOtherTopic = (known: string, found: string): boolean => known !== found && !!known && !!found;

/** Whether a later leader had been read before this one. */
const isOlder = (leaderEpoch = UNKNOWN_EPOCH, { epoch = UNKNOWN_EPOCH }: KafkaPosition): boolean =>
  leaderEpoch !== UNKNOWN_EPOCH && leaderEpoch < epoch;

/**
 * Compares the stored position with what the leader holds. A jump counts records twice or never if the leader
 * has in fact been deposed, so it throws for a leader older than the position, and unless the other brokers agree.
 */
export async function inspectLog(
  connection: BrokerConnection,
  leader: Leader,
  stored: KafkaPosition | undefined,
  metadata: MetadataClient,
): Promise<{ log: PartitionLog; incident?: Incident }> {
  const topic = await describeTopic(connection, leader.topic);
  if (leader.partition >= topic.leaders.length) throw errorOfCode(ERROR_CODE.unknownTopic);
  if (stored && topic.id && topic.id === stored.topicId && isOlder(leader.epoch, stored)) {
    throw new Problem(
      'source_unavailable',
      `Kafka at ${leader.address} is out of date: it leads in epoch ${leader.epoch}, and epoch ${stored.epoch} has been read. Has it lost its controllers?`,
    );
  }
  const log = await describeLog(connection, leader, topic);
  if (!stored) return { log };
  const probe = { offset: stored.offset, maxBytes: 1, maxWaitMs: 0 };
  const outOfRange = stored.offset > log.end && !(await fetchInRange(connection, leader, probe));
  const divergesAt = await findDivergence(connection, leader, stored);
  const incident = findIncident(stored, log, { divergesAt, outOfRange });
  if (incident) await metadata.confirm(leader.topic, leader.partition, topic);
  return { log, incident };
}

/** The records after the position. Undefined if the log may not go on from there, which `inspectLog` then settles. */
export async function fetchAfter(
  connection: BrokerConnection,
  leader: Leader,
  position: KafkaPosition,
  limits: Omit<FetchOptions, 'offset'>,
): Promise<Fetched | undefined> {
  if (isOlder(leader.epoch, position)) return undefined;
  const fetched = await fetchInRange(connection, leader, { ...limits, offset: position.offset });
  if (!fetched) return undefined;
  // A fetch names the topic, not its id. Asking afterwards proves which topic the records came from.
  const topic = await describeTopic(connection, leader.topic);
  if (topic.leaders.length === 0 || isOtherTopic(position.topicId, topic.id)) return undefined;
  const sameEpoch = (firstEpoch(fetched) ?? position.epoch) === position.epoch;
  return sameEpoch || (await findDivergence(connection, leader, position)) === undefined
    ? fetched
    : undefined;
}

async function describeLog(
  connection: BrokerConnection,
  leader: Leader,
  topic: TopicMetadata,
): Promise<PartitionLog> {
  const earliest = await listOffset(connection, leader, 'earliest');
  const end = await listOffset(connection, leader, 'latest');
  const epoch = leader.epoch === UNKNOWN_EPOCH ? undefined : leader.epoch;
  return { topicId: topic.id, partitions: topic.leaders.length, earliest, end, epoch };
}

async function fetchInRange(
  connection: BrokerConnection,
  leader: Leader,
  options: FetchOptions,
): Promise<Fetched | undefined> {
  try {
    return await fetchRecords(connection, leader, options);
  } catch (error) {
    if (errorType(error) === 'OFFSET_OUT_OF_RANGE') return undefined;
    throw error;
  }
}

/**
 * Where the log stops being the one that was read, if that is before the position. A broker that lost records
 * writes new ones at their offsets, but under a later epoch.
 */
async function findDivergence(
  connection: BrokerConnection,
  leader: Leader,
  { epoch = UNKNOWN_EPOCH, offset }: KafkaPosition,
): Promise<number | undefined> {
  const end = await endOfEpoch(connection, leader, epoch);
  return end !== undefined && end < offset ? end : undefined;
}

export function firstPosition(log: PartitionLog, start: 'earliest' | 'latest'): KafkaPosition {
  const offset = start === 'latest' ? log.end : log.earliest;
  const skipped = start === 'latest' ? log.partitions : undefined;
  return { topicId: log.topicId, offset, epoch: log.epoch, lines: 0, since: [offset, 0], skipped };
}

/** What the leader has said that may show a loss of records. */
export interface Truncation {
  divergesAt?: number;
  /** The leader has called the offset out of range. An `end` below it is no proof: a new leader's may lag. */
  outOfRange?: boolean;
}

/** Why the log does not go on from the position, if it does not. */
export function findIncident(
  position: KafkaPosition,
  log: PartitionLog,
  { divergesAt, outOfRange }: Truncation = {},
): Incident | undefined {
  const { topicId, offset } = position;
  const { earliest, end } = log;
  const pastEnd = outOfRange && offset >= earliest;
  // Without ids, a new topic shows by epochs that have begun again, or by being shorter with no election to explain it.
  const elected = (log.epoch ?? UNKNOWN_EPOCH) > (position.epoch ?? Infinity);
  const looksNew = (pastEnd && !log.topicId && !elected) || isOlder(log.epoch, position);
  if (isOtherTopic(topicId, log.topicId) || looksNew) {
    const message = `the topic was made anew, and the old one had been read up to offset ${offset}`;
    return { code: 'topic_recreated', message, offset: earliest };
  }
  if (offset < earliest) {
    const message = `offsets ${offset} to ${earliest - 1} were deleted before they were read`;
    return { code: 'offsets_deleted', message, offset: earliest };
  }
  if (!pastEnd && divergesAt === undefined) return undefined;
  const message = `the broker has lost records, up to offset ${offset - 1}, that had been counted`;
  return { code: 'log_truncated', message, offset: Math.max(divergesAt ?? Math.min(offset, end), earliest) };
}

/** Notes the incident for good, and begins a new numbering: what was missed had an unknown number of lines. */
export function afterIncident(
  position: KafkaPosition,
  log: PartitionLog,
  incident: Incident,
  now: number,
): KafkaPosition {
  const { lines, reading, incidents, skipped } = position;
  const { code, message, offset } = incident;
  return {
    topicId: log.topicId,
    offset,
    epoch: log.epoch,
    lines,
    since: [offset, lines],
    ...(code !== 'topic_recreated' && { reading, skipped }),
    incidents: { ...incidents, [code]: (incidents?.[code] ?? 0) + 1 },
    lastIncident: `${new Date(now).toISOString()}: ${message}; went on at offset ${offset}`,
  };
}
