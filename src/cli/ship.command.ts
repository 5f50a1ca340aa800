import { boardOptions } from '../config/options/board.js';
import { kafkaConnectionOptions } from '../config/options/kafka.js';
import { readingOptions } from '../config/options/reading.js';
import { shipOptions } from '../config/options/ship.js';
import { followOptions } from '../config/options/watch.js';
import { resolveSettings } from '../config/settings.js';
import { defineCommand } from './command.js';
import { terminalLogger } from './output/terminal-logger.js';

// Lines go as they are: what to leave out, and how to rank, is the service's business.
const { format, logFormat, columns, encoding, timezone, logDate, dateOrder, maxLineBytes } = readingOptions;

export const shipCommand = defineCommand({
  name: 'ship',
  summary: 'Follow log files and send their lines to Kafka or to a service',
  operands: '<dir|glob...>',
  sections: {
    Shipping: { ...shipOptions, ...followOptions },
    Kafka: kafkaConnectionOptions,
    'Reading logs': { format, logFormat, columns, encoding, timezone, logDate, dateOrder, maxLineBytes },
  },
  examples: [
    'hotsearch ship /var/log/nginx/access.log --kafka kafka1:9092 --topic access-log',
    "hotsearch ship '/var/log/search/*.log' --url https://hotsearch.example.com --token SECRET",
    'hotsearch ship logs --url http://127.0.0.1:3000 --once',
  ],
  async run(given, targets) {
    const { ship } = await import('../ingest/ship/ship.js');
    const settings = { ...resolveSettings({ ...readingOptions, ...boardOptions }), ...given };
    const stop = new AbortController();
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort());

    const shipped = await ship({
      settings,
      targets,
      signal: stop.signal,
      logger: terminalLogger,
      clock: Date.now,
    });
    process.stdout.write(`Sent ${shipped.lines.toLocaleString('en-US')} lines.\n`);
    return settings.once && (!shipped.complete || stop.signal.aborted) ? 1 : 0;
  },
});
