import { type DynamicModule, Global, Module } from '@nestjs/common';
import type { Logger } from '../runtime/logging/logger.js';

/** Injects the resolved options. A class takes them under the type of the group that it reads. */
export const SETTINGS = Symbol('Hotsearch settings');
export const LOGGER = Symbol('Hotsearch logger');

@Global()
@Module({})
export class ConfigModule {
  static forRoot(settings: object, logger: Logger): DynamicModule {
    const providers = [
      { provide: SETTINGS, useValue: settings },
      { provide: LOGGER, useValue: logger },
    ];
    return { module: ConfigModule, providers, exports: providers };
  }
}
