import {
  decodeKafkaPosition,
  encodeKafkaPosition,
  partitionOfSource,
} from '../../src/ingest/kafka/kafka-position.js';
import { decodePosition, encodePosition } from '../../src/ingest/position.js';
import type { Stage } from './faults.js';

export interface Sabotage {
  /** Makes the workers count wrongly. Answers how many records too many they will have taken in at the end. */
  apply(stage: Stage): Promise<number>;
  /** What the audit must then say of the archive. */
  archive: RegExp;
}

/** Damage that no guarantee covers, to show that the audit notices. No worker runs meanwhile, so timing plays no part. */
export const SABOTAGES = {
  doubled: {
    async apply(stage) {
      await stopWhenCounted(stage);
      await moveOffsets(stage, () => 0);
      return stage.feed.total;
    },
    archive: /^archive: 0 records are missing, [1-9]\d* repeated/,
  },

  lost: {
    async apply(stage) {
      const { feed, admin, topic } = stage;
      await stopWhenCounted(stage);
      const counted = feed.total;
      await feed.share();
      const ends = await admin.endOffsets(topic);
      await moveOffsets(stage, (partition) => ends.get(partition)!);
      return counted - feed.total;
    },
    archive: /^archive: [1-9]\d* records are missing, 0 repeated/,
  },
} satisfies Record<string, Sabotage>;

async function stopWhenCounted({ fleet, feed }: Stage) {
  await fleet.growTo(2);
  await fleet.counted(feed.total);
  await fleet.stop('SIGTERM');
}

/** Rewrites each partition's position in a single Redis. */
async function moveOffsets({ store }: Stage, offsetOf: (partition: number) => number) {
  const [redis] = store.nodes;
  for (const key of (await redis.command('KEYS', '*:positions')).split('\n')) {
    for (const source of (await redis.command('HKEYS', key)).split('\n')) {
      const stored = decodeKafkaPosition(decodePosition(await redis.command('HGET', key, source)));
      const moved = { ...stored, offset: offsetOf(partitionOfSource(source)!.partition) };
      await redis.command('HSET', key, source, encodePosition(encodeKafkaPosition(moved)));
    }
  }
}
