import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import { NoticesModule } from '../../config/notices.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { CollectController } from './collect.controller.js';
import { RateLimiter } from './rate-limiter.js';

/** Takes searches and clicks from browsers, which have no token. */
@Module({
  imports: [NoticesModule],
  controllers: [CollectController],
  providers: [
    {
      provide: RateLimiter,
      inject: [SETTINGS],
      useFactory: ({ collectRate }: ApiSettings) => new RateLimiter(collectRate),
    },
  ],
})
export class CollectModule {
  /** Without an IngestModule among `ingest`, the route refuses. */
  static register(ingest: Type[]): DynamicModule {
    return { module: CollectModule, imports: ingest };
  }
}
