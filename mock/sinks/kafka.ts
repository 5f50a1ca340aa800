import { openProducer } from '../../src/connectors/kafka/producer.js';
import { Problem } from '../../src/runtime/errors/problem.js';
import type { MockSettings } from '../mock-settings.js';
import type { Sink } from './sink.js';

/** One record a message. */
export async function openKafkaSink(settings: MockSettings): Promise<Sink> {
  if (settings.topic.length > 1) throw new Problem('invalid_option', 'mock sends to one --topic.');
  const producer = await openProducer(settings, settings.topic[0]);
  return {
    batchBytes: 1024 * 1024,
    interval: 10,
    write(lines) {
      const messages: { value: Uint8Array }[] = [];
      for (let start = 0, end; (end = lines.indexOf(0x0a, start)) >= 0; start = end + 1) {
        messages.push({ value: lines.subarray(start, end) });
      }
      return producer.send(messages);
    },
    close: () => producer.close(),
  };
}
