import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type { Logger as NestLogger } from '@nestjs/common';
import type { Logger } from '../runtime/logging/logger.js';
import { sourcePath } from '../runtime/paths.js';

/**
 * Writes to the host application's log, at the levels that it has chosen. Nest keeps those in the class `Logger`, so
 * it must be the host's class: beside another major version of Nest, this package has a copy of its own.
 */
export function hostLogger(): Logger {
  const load = createRequire(__filename);
  const paths = [dirname(process.argv[1] ?? '.'), sourcePath('')];
  const nest = load(load.resolve('@nestjs/common', { paths })) as { Logger: typeof NestLogger };
  const logger = new nest.Logger('Hotsearch');
  return {
    debug: (_fields, message) => logger.debug(message),
    info: (_fields, message) => logger.log(message),
    warn: (_fields, message) => logger.warn(message),
    error: (_fields, message) => logger.error(message),
  };
}
