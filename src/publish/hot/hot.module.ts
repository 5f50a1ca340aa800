import { Module } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { EngineSettings } from '../../config/options/serve.js';
import { RankingService } from '../../ranking/ranking.service.js';
import { RankingModule } from '../rankings/ranking.module.js';
import { HotController } from './hot.controller.js';
import { HotResolver } from './hot.resolver.js';
import { HotService } from './hot.service.js';

/** The board that a site can show to the public. */
@Module({
  imports: [RankingModule],
  controllers: [HotController],
  providers: [
    {
      provide: HotService,
      inject: [RankingService, SETTINGS],
      useFactory: (ranking: RankingService, settings: EngineSettings) => new HotService(ranking, settings),
    },
    HotResolver,
  ],
  exports: [HotService],
})
export class HotModule {}
