import { Inject, Module, type NestModule } from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LOGGER, SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { AccessModule } from '../access/access.module.js';
import { AccessService } from '../access/access.service.js';
import { QuotaService } from '../access/quota.service.js';
import { offerFormats, serialise } from './answer-formats.js';
import { allowCaching } from './caching.js';
import { MicroCache } from './micro-cache.js';
import { answerFailure, methodsAt, ProblemFilter } from './problem.filter.js';

export const badUrl = (): Problem =>
  new Problem('invalid_parameter', 'The URL is not percent-encoded UTF-8. Write "%" itself as "%25".');

/** What every request passes on its way in and out. */
@Module({ imports: [AccessModule], providers: [{ provide: APP_FILTER, useClass: ProblemFilter }] })
export class HttpModule implements NestModule {
  constructor(
    @Inject(SETTINGS) private readonly settings: ApiSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly host: HttpAdapterHost,
    private readonly access: AccessService,
    private readonly quota: QuotaService,
  ) {}

  /** Nest calls this before it adds the routes. */
  configure(): void {
    const fastify = this.host.httpAdapter.getInstance<FastifyInstance>();
    // Routes read their own bodies, of whatever type, once the caller has been checked.
    fastify.removeAllContentTypeParsers();
    fastify.addContentTypeParser('*', (_request, _payload, done) => done(null));
    fastify.decorateRequest('caller');
    fastify.setReplySerializer(serialise as unknown as (answer: unknown) => string);
    const recent = new MicroCache();
    fastify.addHook('onRoute', (route) => {
      offerFormats(route, this.settings);
      allowCaching(route, recent);
      // Nest's filter sees only what a controller throws, not the failures of hooks and plug-ins.
      route.errorHandler = (error, _request, reply) => answerFailure(error, reply, this.logger);
    });
    fastify.addHook('onRequest', (request, reply, done) => {
      this.admit(request, reply);
      if (request.method === 'OPTIONS' && request.is404 && methodsAt(reply).length) answerPreflight(reply);
      else done();
    });
  }

  private admit(request: FastifyRequest, reply: FastifyReply): void {
    // Nothing is for a cache unless its route says so.
    void reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
    // Safe on every route: a browser never adds the token by itself, as it would a cookie.
    void reply.header('access-control-allow-origin', '*');
    request.caller = this.access.identify(request.raw);
    this.quota.countRequest(request.caller.address);
    if (request.url.includes('%')) checkEscapes(request.url);
  }
}

/** Fastify would hand on a parameter that it cannot decode as literal text. */
function checkEscapes(url: string): void {
  try {
    decodeURIComponent(url);
  } catch {
    throw badUrl();
  }
}

/** Not left to @fastify/cors, which would answer for any path, and before the limit on requests. */
function answerPreflight(reply: FastifyReply): void {
  const methods = methodsAt(reply).join(', ');
  void reply
    .code(204)
    .header('allow', methods)
    .header('access-control-allow-methods', methods)
    .header('access-control-allow-headers', 'authorization, *')
    .header('access-control-max-age', '7200')
    .send();
}
