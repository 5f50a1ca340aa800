import { Module } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { EngineSettings } from '../../config/options/serve.js';
import { InsightsService } from '../../ranking/insights/insights.service.js';
import { RankingService } from '../../ranking/ranking.service.js';
import { RankingModule } from '../rankings/ranking.module.js';
import { InsightsController } from './insights.controller.js';
import { InsightsResolver } from './insights.resolver.js';

/** Tells a search team which searches fail. */
@Module({
  imports: [RankingModule],
  controllers: [InsightsController],
  providers: [
    {
      provide: InsightsService,
      inject: [RankingService, SETTINGS],
      useFactory: (ranking: RankingService, { maxPoints }: EngineSettings) =>
        new InsightsService(ranking, maxPoints),
    },
    InsightsResolver,
  ],
  exports: [InsightsService],
})
export class InsightsModule {}
