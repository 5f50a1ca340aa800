import { boolean, oneOf, type Options, type OptionsIn, type Settings } from '../option.js';
import type { ApiSettings } from './api.js';
import { archiveOptions } from './archive.js';
import { boardOptions } from './board.js';
import { judgeOptions } from './judge.js';
import { kafkaConnectionOptions, kafkaConsumerOptions } from './kafka.js';
import { rankingOptions } from './ranking.js';
import { readingOptions } from './reading.js';
import { storeOptions } from './store.js';
import { watchOptions } from './watch.js';
import { webhookOptions } from './webhook.js';

export const serveOptions = {
  demo: { help: 'feed the service with generated traffic, in a temporary store of its own', read: boolean },
  role: {
    help: 'all; ingest (sources, POST /events, compaction, archive); or api (answers only)',
    placeholder: 'role',
    default: 'all',
    read: oneOf('all', 'ingest', 'api'),
  },
  logLevel: {
    help: 'debug, info, warn or error',
    placeholder: 'level',
    default: 'info',
    read: oneOf('debug', 'info', 'warn', 'error'),
  },
} satisfies Options;

/** The options of the engine, which `serve` and the package's module share, by their heading in `--help`. */
export const engineSections = {
  Rankings: { ...rankingOptions, ...judgeOptions, ...webhookOptions },
  Kafka: { ...kafkaConnectionOptions, ...kafkaConsumerOptions },
  'Live files': watchOptions,
  Store: storeOptions,
  Archive: archiveOptions,
  'Reading logs': { ...readingOptions, ...boardOptions },
};

export type EngineSettings = Settings<OptionsIn<typeof engineSections>>;
export type ServeSettings = EngineSettings & Settings<typeof serveOptions> & ApiSettings;
