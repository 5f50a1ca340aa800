import { Inject, Module, type OnApplicationBootstrap, type OnApplicationShutdown } from '@nestjs/common';
import { LOGGER, SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { ThreadsModule } from '../config/threads.module.js';
import type { Logger } from '../runtime/logging/logger.js';
import { WorkerPool } from '../runtime/threads/worker-pool.js';
import { StateModule, STORE } from '../state/state.module.js';
import type { Store } from '../state/store.js';
import { Archiver, openArchiver } from './archiver.js';

/** Moves committed records from the store's outbox to the archive. Without `--archive`, the Archiver is null. */
@Module({
  imports: [StateModule, ThreadsModule],
  providers: [
    {
      provide: Archiver,
      inject: [STORE, SETTINGS, WorkerPool, LOGGER],
      useFactory: (store: Store, settings: EngineSettings, pool: WorkerPool, logger: Logger) =>
        settings.archive ? openArchiver({ store, settings, pool, logger, clock: Date.now }) : null,
    },
  ],
  exports: [Archiver],
})
export class ArchiveModule implements OnApplicationBootstrap, OnApplicationShutdown {
  constructor(@Inject(Archiver) private readonly archiver: Archiver | null) {}

  onApplicationBootstrap(): void {
    this.archiver?.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await this.archiver?.stop();
  }
}
