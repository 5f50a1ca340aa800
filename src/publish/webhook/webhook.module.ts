import { Inject, Module, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { LOGGER, SETTINGS } from '../../config/config.module.js';
import type { EngineSettings } from '../../config/options/serve.js';
import { RulesService } from '../../moderation/rules.service.js';
import { RankingService } from '../../ranking/ranking.service.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { StateModule, STORE } from '../../state/state.module.js';
import type { Store } from '../../state/store.js';
import { HotService } from '../hot/hot.service.js';
import { Notifier } from './notifier.js';

const MAX_CACHE_BYTES = 64 * 1024 * 1024;

/** It reads the board through services of its own, so that it also runs in a process that has no such routes. */
function createNotifier(store: Store, settings: EngineSettings, logger: Logger): Notifier | null {
  const { webhook, cacheSize } = settings;
  if (!webhook) return null;
  const { documents } = store;
  const small = { ...settings, cacheSize: Math.min(cacheSize, MAX_CACHE_BYTES) };
  const ranking = new RankingService({ store, rules: new RulesService(documents), settings: small });
  return new Notifier({
    hot: new HotService(ranking, settings),
    documents,
    settings: { ...settings, webhook },
    logger,
  });
}

/** Posts notices of stories to `--webhook`. Without that option, the Notifier is null. */
@Module({
  imports: [StateModule],
  providers: [{ provide: Notifier, inject: [STORE, SETTINGS, LOGGER], useFactory: createNotifier }],
})
export class WebhookModule implements OnApplicationBootstrap, OnModuleDestroy {
  constructor(@Inject(Notifier) private readonly notifier: Notifier | null) {}

  onApplicationBootstrap(): void {
    this.notifier?.start();
  }

  async onModuleDestroy(): Promise<void> {
    await this.notifier?.stop();
  }
}
