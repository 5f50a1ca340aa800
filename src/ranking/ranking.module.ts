import { Module } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { EngineSettings } from '../config/options/serve.js';
import { RulesModule } from '../moderation/rules.module.js';
import { RulesService } from '../moderation/rules.service.js';
import { StateModule, STORE } from '../state/state.module.js';
import type { Store } from '../state/store.js';
import { MAX_STALE_MS } from './answer-cache.js';
import { InsightsService } from './insights/insights.service.js';
import { RankingService } from './ranking.service.js';

/** Exact answers about the counts, and about the searches that fail. */
@Module({
  imports: [StateModule, RulesModule],
  providers: [
    {
      provide: RankingService,
      inject: [STORE, RulesService, SETTINGS],
      useFactory: (store: Store, rules: RulesService, settings: EngineSettings) =>
        new RankingService({ store, rules, settings, maxStaleMs: MAX_STALE_MS }),
    },
    {
      provide: InsightsService,
      inject: [RankingService, SETTINGS],
      useFactory: (ranking: RankingService, { maxPoints }: EngineSettings) =>
        new InsightsService(ranking, maxPoints),
    },
  ],
  exports: [RulesModule, RankingService, InsightsService],
})
export class RankingModule {}
