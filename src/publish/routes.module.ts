import { Module } from '@nestjs/common';
import { CompletionController } from './completion/completion.controller.js';
import { CompletionResolver } from './completion/completion.resolver.js';
import { HotController } from './hot/hot.controller.js';
import { HotResolver } from './hot/hot.resolver.js';
import { InsightsController } from './insights/insights.controller.js';
import { InsightsResolver } from './insights/insights.resolver.js';
import { PublishModule } from './publish.module.js';
import { RankingController } from './rankings/ranking.controller.js';
import { RankingResolver } from './rankings/ranking.resolver.js';

/** The lists over REST and GraphQL. */
@Module({
  imports: [PublishModule],
  controllers: [RankingController, HotController, CompletionController, InsightsController],
  providers: [RankingResolver, HotResolver, CompletionResolver, InsightsResolver],
})
export class RoutesModule {}
