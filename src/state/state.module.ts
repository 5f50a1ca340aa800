import { Global, Inject, Module, type OnApplicationShutdown } from '@nestjs/common';
import { LOGGER, SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import type { Logger } from '../runtime/logging/logger.js';
import { openStore } from './open-store.js';
import type { Store } from './store.js';

export const STORE = Symbol('Hotsearch store');

/**
 * Opens the store, embedded or Redis. It is global so that Nest closes it last: among other modules, one may be shut
 * down before a module that imports it.
 */
@Global()
@Module({
  providers: [
    {
      provide: STORE,
      inject: [SETTINGS, LOGGER],
      useFactory: (settings: EngineSettings, logger: Logger) =>
        openStore(settings, { logger, patient: true }),
    },
  ],
  exports: [STORE],
})
export class StateModule implements OnApplicationShutdown {
  constructor(@Inject(STORE) private readonly store: Store) {}

  onApplicationShutdown(): Promise<void> {
    return this.store.close();
  }
}
