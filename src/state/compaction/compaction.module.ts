import { Inject, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { LOGGER, SETTINGS } from '../../config/config.module.js';
import type { EngineSettings } from '../../config/options/serve.js';
import { ThreadsModule } from '../../config/threads.module.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import { StateModule, STORE } from '../state.module.js';
import type { Store } from '../store.js';
import { Compactor } from './compactor.js';

/** Merges old tallies into coarser slices, in the background. */
@Module({
  imports: [StateModule, ThreadsModule],
  providers: [
    {
      provide: Compactor,
      inject: [STORE, SETTINGS, WorkerPool],
      useFactory: (store: Store, settings: EngineSettings, pool: WorkerPool) =>
        new Compactor({ store, settings, pool }),
    },
  ],
})
export class CompactionModule implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly stopping = new AbortController();

  constructor(
    private readonly compactor: Compactor,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  onApplicationBootstrap(): void {
    void this.compactor.run(this.logger, this.stopping.signal);
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }
}
