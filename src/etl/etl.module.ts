import { Module } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { ThreadsModule } from '../config/threads.module.js';
import { WorkerPool } from '../runtime/threads/worker-pool.js';
import { Aggregator } from './aggregator.js';

/** Turns the bytes of a batch into tallies, on worker threads. */
@Module({
  imports: [ThreadsModule],
  providers: [
    {
      provide: Aggregator,
      inject: [SETTINGS, WorkerPool],
      useFactory: (settings: EngineSettings, pool: WorkerPool) => new Aggregator(settings, pool),
    },
  ],
  exports: [Aggregator],
})
export class EtlModule {}
