import { areTooMany, countMisfits, wrongEncoding } from '../../etl/decode/encoding-check.js';
import type { KafkaPosition } from './kafka-position.js';
import type { Detection } from './layout-detector.js';
import { type ChunkedMessages, needsDetection } from './message-chunker.js';

/** One message adds no more than this, however many lines it has: alone, it cannot hold up a topic that is being read. */
const MAX_OF_A_MESSAGE = 2;

/** A partition's count of misfits after these messages. What `ship` sends has been checked by it. */
export function misfitsAfter(
  { reading, misfits = 0 }: Pick<KafkaPosition, 'reading' | 'misfits'>,
  { chunks, ranges, detection }: ChunkedMessages,
): number {
  return chunks.reduce(
    (before, chunk, index) => {
      if (!needsDetection(ranges[index])) return before;
      const after = countMisfits(before, chunk);
      return ranges[index].kind === 'message' ? Math.min(after, before + MAX_OF_A_MESSAGE) : after;
    },
    reading?.options === detection?.options ? misfits : 0,
  );
}

export const isInAnotherEncoding = ({
  misfits = 0,
  lines,
}: Pick<KafkaPosition, 'misfits' | 'lines'>): boolean => areTooMany(misfits, lines);

export const wrongTopicEncoding = (topic: string, reading: Detection | undefined): string =>
  `The topic ${wrongEncoding(reading?.layout.encoding ?? 'utf-8', `--topic ${topic}::`)}.`;
