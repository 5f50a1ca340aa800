import { Module } from '@nestjs/common';
import type { Logger } from '../runtime/logging/logger.js';
import { Notices } from '../runtime/logging/notices.js';
import { LOGGER } from './config.module.js';

@Module({
  providers: [{ provide: Notices, inject: [LOGGER], useFactory: (logger: Logger) => new Notices(logger) }],
  exports: [Notices],
})
export class NoticesModule {}
