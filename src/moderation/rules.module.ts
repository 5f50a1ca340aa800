import { Module } from '@nestjs/common';
import { SETTINGS } from '../config/config.module.js';
import type { BoardsSettings } from '../config/options/board.js';
import { knownBoards } from '../etl/count/catalog.js';
import { readBoards } from '../state/boards.js';
import { StateModule, STORE } from '../state/state.module.js';
import type { Store } from '../state/store.js';
import { RulesService } from './rules.service.js';

/** The rules: what is blocked, merged, pinned or put in a category. */
@Module({
  imports: [StateModule],
  providers: [
    {
      provide: RulesService,
      inject: [STORE, SETTINGS],
      useFactory: (store: Store, settings: BoardsSettings) =>
        new RulesService(store.documents, Date.now, {
          durably: (work) => store.durably(work),
          boardNames: async () => [...knownBoards(settings), ...(await readBoards(store)).keys()],
        }),
    },
  ],
  exports: [RulesService],
})
export class RulesModule {}
