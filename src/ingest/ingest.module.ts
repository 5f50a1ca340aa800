import {
  type BeforeApplicationShutdown,
  Inject,
  Module,
  type OnApplicationBootstrap,
  type OnModuleInit,
} from '@nestjs/common';
import { LOGGER, SETTINGS } from '../config/config.module.js';
import { NoticesModule } from '../config/notices.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { Aggregator } from '../etl/aggregator.js';
import { EtlModule } from '../etl/etl.module.js';
import type { Logger } from '../runtime/logging/logger.js';
import { Notices } from '../runtime/logging/notices.js';
import { StateModule, STORE } from '../state/state.module.js';
import type { Store } from '../state/store.js';
import { HttpSource } from './http/http-source.js';
import { Pipeline } from './pipeline.js';
import type { Source } from './source.js';
import { ZoneCheck } from './zone-check.js';

/** The sources that read by themselves: Kafka and live files. */
export const SOURCES = Symbol('Hotsearch sources');

/** Each source's code is loaded only if the settings ask for it. */
async function createSources(
  intake: Pipeline,
  settings: EngineSettings,
  logger: Logger,
  zoneCheck: ZoneCheck,
): Promise<Source[]> {
  const parts = { settings, intake, logger, clock: Date.now };
  const sources: Source[] = [];
  if (settings.kafka)
    sources.push(new (await import('./kafka/kafka-source.js')).KafkaSource({ ...parts, zoneCheck }));
  if (settings.watch) sources.push(new (await import('./files/watch-source.js')).WatchSource(parts));
  return sources;
}

function createZoneCheck(pipeline: Pipeline, notices: Notices): ZoneCheck {
  const check = new ZoneCheck(notices);
  pipeline.onCommit(check.onCommit);
  return check;
}

/** The pipeline, and the sources that feed it. */
@Module({
  imports: [EtlModule, StateModule, NoticesModule],
  providers: [
    {
      provide: Pipeline,
      inject: [STORE, SETTINGS, Aggregator, LOGGER],
      useFactory: (store: Store, settings: EngineSettings, aggregator: Aggregator, logger: Logger) =>
        new Pipeline({ store, settings, aggregator, logger }),
    },
    {
      provide: HttpSource,
      inject: [Pipeline, SETTINGS, STORE],
      useFactory: (intake: Pipeline, settings: EngineSettings, { shards }: Store) =>
        new HttpSource({ intake, settings, shards: shards.length }),
    },
    { provide: ZoneCheck, inject: [Pipeline, Notices], useFactory: createZoneCheck },
    { provide: SOURCES, inject: [Pipeline, SETTINGS, LOGGER, ZoneCheck], useFactory: createSources },
  ],
  exports: [Pipeline, HttpSource, SOURCES],
})
export class IngestModule implements OnModuleInit, OnApplicationBootstrap, BeforeApplicationShutdown {
  constructor(
    private readonly pipeline: Pipeline,
    @Inject(SOURCES) private readonly sources: Source[],
  ) {}

  onModuleInit(): Promise<void> {
    return this.pipeline.terms.agreeIfThere();
  }

  onApplicationBootstrap(): void {
    for (const source of this.sources) source.start();
  }

  async beforeApplicationShutdown(): Promise<void> {
    await Promise.all(this.sources.map((source) => source.stop()));
  }
}
