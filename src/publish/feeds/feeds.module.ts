import { Module } from '@nestjs/common';
import { AccessModule } from '../../api/access/access.module.js';
import { ModerationModule } from '../../moderation/moderation.module.js';
import { HotModule } from '../hot/hot.module.js';
import { RankingModule } from '../rankings/ranking.module.js';
import { FeedsResolver } from './feeds.resolver.js';
import { FeedsService } from './feeds.service.js';
import { LiveController } from './live.controller.js';

/** Rankings that follow the counts, as server-sent events and GraphQL subscriptions. */
@Module({
  imports: [AccessModule, ModerationModule, RankingModule, HotModule],
  controllers: [LiveController],
  providers: [FeedsService, FeedsResolver],
  exports: [FeedsService],
})
export class FeedsModule {}
