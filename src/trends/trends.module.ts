import { Module } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { RankingModule } from '../ranking/ranking.module.js';
import { RankingService } from '../ranking/ranking.service.js';
import { TrendsService } from './trends.service.js';

/** Estimates on top of the counts: visitors, rises and stories. */
@Module({
  imports: [RankingModule],
  providers: [
    {
      provide: TrendsService,
      inject: [RankingService, SETTINGS],
      useFactory: (ranking: RankingService, settings: EngineSettings) => new TrendsService(ranking, settings),
    },
  ],
  exports: [TrendsService],
})
export class TrendsModule {}
