import { Module } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { EngineSettings } from '../../config/options/serve.js';
import { ModerationModule } from '../../moderation/moderation.module.js';
import { RulesService } from '../../moderation/rules.service.js';
import { MAX_STALE_MS } from '../../ranking/answer-cache.js';
import { RankingService } from '../../ranking/ranking.service.js';
import { StateModule, STORE } from '../../state/state.module.js';
import type { Store } from '../../state/store.js';
import { BoardsService } from '../boards.service.js';
import { RankingController } from './ranking.controller.js';
import { RankingResolver } from './ranking.resolver.js';

/** Answers questions about the counts. */
@Module({
  imports: [StateModule, ModerationModule],
  controllers: [RankingController],
  providers: [
    {
      provide: RankingService,
      inject: [STORE, RulesService, SETTINGS],
      useFactory: (store: Store, rules: RulesService, settings: EngineSettings) =>
        new RankingService({ store, rules, settings, maxStaleMs: MAX_STALE_MS }),
    },
    BoardsService,
    RankingResolver,
  ],
  exports: [RankingService, BoardsService],
})
export class RankingModule {}
