import { type Joined, MemberAssignment, MemberMetadata } from './kafkajs.js';
import type { Partition } from './partition-requests.js';

export interface Subscription {
  topics: string[];
  /** Equal among workers that count into the same store. */
  store: string;
}

export type Subscriber = Subscription & { memberId: string };

export function encodeSubscription({ topics, store }: Subscription): Buffer {
  return MemberMetadata.encode({ version: 0, topics, userData: Buffer.from(store) });
}

export function subscribersOf({ members }: Joined): Subscriber[] {
  return members.map(({ memberId, memberMetadata }) => {
    const { topics, userData } = MemberMetadata.decode(memberMetadata)!;
    return { memberId, topics, store: String(userData) };
  });
}

/**
 * Deals the partitions out evenly. Each store gets all of them: two installations that happen to share a
 * group name would otherwise count half of the records each, and look healthy.
 */
export function assign(
  subscribers: Subscriber[],
  partitionCounts: Map<string, number>,
): Map<string, Partition[]> {
  const shares = new Map(subscribers.map(({ memberId }): [string, Partition[]] => [memberId, []]));
  for (const store of new Set(subscribers.map((subscriber) => subscriber.store))) {
    for (const [topic, count] of partitionCounts) {
      const takers = subscribers
        .filter((subscriber) => subscriber.store === store && subscriber.topics.includes(topic))
        .map(({ memberId }) => shares.get(memberId)!);
      for (let partition = 0; partition < count && takers.length > 0; partition++) {
        takers
          .reduce((least, share) => (share.length < least.length ? share : least))
          .push({ topic, partition });
      }
    }
  }
  return shares;
}

export function encodeAssignment(partitions: Partition[]): Buffer {
  const assignment: Record<string, number[]> = Object.create(null);
  for (const { topic, partition } of partitions) (assignment[topic] ??= []).push(partition);
  return MemberAssignment.encode({ version: 0, assignment, userData: Buffer.alloc(0) });
}

export function decodeAssignment(bytes: Buffer): Partition[] {
  const assignment = MemberAssignment.decode(bytes)?.assignment ?? {};
  return Object.entries(assignment).flatMap(([topic, numbers]) =>
    numbers.map((partition) => ({ topic, partition })),
  );
}
