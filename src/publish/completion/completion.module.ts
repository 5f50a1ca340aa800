import { Module } from '@nestjs/common';
import { InsightsService } from '../../ranking/insights/insights.service.js';
import { RankingService } from '../../ranking/ranking.service.js';
import { HotModule } from '../hot/hot.module.js';
import { HotService } from '../hot/hot.service.js';
import { InsightsModule } from '../insights/insights.module.js';
import { RankingModule } from '../rankings/ranking.module.js';
import { CompletionController } from './completion.controller.js';
import { CompletionResolver } from './completion.resolver.js';
import { CompletionService } from './completion.service.js';

@Module({
  imports: [RankingModule, HotModule, InsightsModule],
  controllers: [CompletionController],
  providers: [
    {
      provide: CompletionService,
      inject: [RankingService, HotService, InsightsService],
      useFactory: (ranking: RankingService, hot: HotService, insights: InsightsService) =>
        new CompletionService({ ranking, hot, insights }),
    },
    CompletionResolver,
  ],
})
export class CompletionModule {}
