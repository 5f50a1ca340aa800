import { Module } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { InsightsService } from '../ranking/insights/insights.service.js';
import { RankingModule } from '../ranking/ranking.module.js';
import { RankingService } from '../ranking/ranking.service.js';
import { TrendsModule } from '../trends/trends.module.js';
import { TrendsService } from '../trends/trends.service.js';
import { BoardsService } from './boards.service.js';
import { CompletionService } from './completion/completion.service.js';
import { HotService } from './hot/hot.service.js';

/** The lists as each caller may see them. It has no routes, so `HotsearchModule` and the webhook use it too. */
@Module({
  imports: [RankingModule, TrendsModule],
  providers: [
    BoardsService,
    {
      provide: HotService,
      inject: [RankingService, TrendsService, SETTINGS],
      useFactory: (ranking: RankingService, trends: TrendsService, settings: EngineSettings) =>
        new HotService(ranking, trends, settings),
    },
    {
      provide: CompletionService,
      inject: [RankingService, TrendsService, HotService, InsightsService],
      useFactory: (
        ranking: RankingService,
        trends: TrendsService,
        hot: HotService,
        insights: InsightsService,
      ) => new CompletionService({ ranking, trends, hot, insights }),
    },
  ],
  exports: [RankingModule, BoardsService, HotService, CompletionService],
})
export class PublishModule {}
