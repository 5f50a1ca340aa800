import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { StoreSettings } from '../config/options/store.js';
import { WorkerPool } from './worker-pool.js';

/** Global, like StateModule, so that the threads outlive every module that uses them. */
@Global()
@Module({
  providers: [
    {
      provide: WorkerPool,
      inject: [SETTINGS],
      useFactory: ({ threads }: StoreSettings) => new WorkerPool(threads),
    },
  ],
  exports: [WorkerPool],
})
export class ThreadsModule implements OnApplicationShutdown {
  constructor(private readonly pool: WorkerPool) {}

  onApplicationShutdown(): Promise<void> {
    return this.pool.close();
  }
}
