import { createHash } from 'node:crypto';
import { hostname } from 'node:os';
import { resolve } from 'node:path';
import {
  type KafkaConnectionSettings,
  type KafkaConsumerSettings,
  parseTopic,
} from '../../config/options/kafka.js';
import { sourceSettings } from '../../config/options/source.js';
import type { StoreSettings } from '../../config/options/store.js';
import type { EtlSettings } from '../../etl/detect/layout.js';
import { checkEnvelopes } from '../../etl/unwrap/envelopes.js';
import { Problem } from '../../runtime/errors/problem.js';
import { LayoutDetector } from './layout-detector.js';

export type KafkaSourceSettings = KafkaConnectionSettings &
  KafkaConsumerSettings &
  EtlSettings &
  Pick<StoreSettings, 'data' | 'redis' | 'namespace'>;

/** By topic name. A topic's own reading options beat the service's. */
export function detectorsOf(
  settings: EtlSettings & Pick<KafkaSourceSettings, 'topic'> & Partial<KafkaConsumerSettings>,
): Map<string, LayoutDetector> {
  const detectors = new Map<string, LayoutDetector>();
  for (const item of settings.topic) {
    const { name, own } = parseTopic(item);
    if (name === settings.deadLetterTopic) {
      throw new Problem(
        'invalid_option',
        `--dead-letter-topic ${name} is also read: its records would go round for ever.`,
      );
    }
    checkEnvelopes(own.envelope);
    detectors.set(name, new LayoutDetector(name, { ...settings, ...sourceSettings(settings, own) }));
  }
  return detectors;
}

/** The same for workers that name one store alike. If they name it differently, work is doubled, not counts. */
export function storeIdentity({ data, redis, namespace }: KafkaSourceSettings): string {
  const place = redis?.replace(/\/\/.*@/, '//').replace(/\?.*/, '') ?? `${hostname()}:${resolve(data ?? '')}`;
  return createHash('sha256').update(`${namespace} ${place}`).digest('base64url').slice(0, 12);
}
