import { type DynamicModule, Module, type Type } from '@nestjs/common';
import { AccessModule } from '../../api/access/access.module.js';
import { NoticesModule } from '../../config/notices.module.js';
import { StateModule } from '../../state/state.module.js';
import { HealthController } from './health.controller.js';
import { MetricsService } from './metrics.service.js';
import { StatusController } from './status.controller.js';
import { StatusResolver } from './status.resolver.js';
import { StatusService } from './status.service.js';

/** Probes, metrics and the status. */
@Module({
  imports: [StateModule, AccessModule, NoticesModule],
  controllers: [HealthController],
  providers: [StatusService, MetricsService, StatusResolver],
})
export class HealthModule {
  /** Reports on the `watched` modules. Without `statusRoutes`, it serves only the probes and the metrics. */
  static register(watched: Type[], { statusRoutes }: { statusRoutes: boolean }): DynamicModule {
    return { module: HealthModule, imports: watched, controllers: statusRoutes ? [StatusController] : [] };
  }
}
