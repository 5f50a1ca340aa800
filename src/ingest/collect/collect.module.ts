import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { NoticesModule } from '../../config/notices.module.js';
import { CollectController } from './collect.controller.js';

/** Takes searches and clicks from browsers, which have no token. */
@Module({
  imports: [NoticesModule],
  controllers: [CollectController],
})
export class CollectModule {
  /** Without an IngestModule among `ingest`, the route refuses. */
  static register(ingest: Type[]): DynamicModule {
    return { module: CollectModule, imports: ingest };
  }
}
