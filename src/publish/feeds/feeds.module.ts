import { Module } from '@nestjs/common';
import { AccessModule } from '../../api/access/access.module.js';
import { PublishModule } from '../publish.module.js';
import { FeedsResolver } from './feeds.resolver.js';
import { FeedsService } from './feeds.service.js';
import { LiveController } from './live.controller.js';

/** Rankings that follow the counts, as server-sent events and GraphQL subscriptions. */
@Module({
  imports: [AccessModule, PublishModule],
  controllers: [LiveController],
  providers: [FeedsService, FeedsResolver],
  exports: [FeedsService],
})
export class FeedsModule {}
