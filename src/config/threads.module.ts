import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { WorkerPool } from '../runtime/threads/worker-pool.js';
import { SETTINGS } from './config.module.js';
import type { StoreSettings } from './options/store.js';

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
