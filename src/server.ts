import 'reflect-metadata';
import { maxHeaderSize } from 'node:http';
import { isIPv6 } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply } from 'fastify';
import { answerClientError, watchConnections } from './api/http/connections.js';
import { badUrl } from './api/http/http.module.js';
import { serveDashboard, serveDocs, serveShop } from './api/http/pages.js';
import { sendProblem } from './api/http/problem-document.js';
import { AppModule } from './app.module.js';
import type { ApiSettings } from './config/options/api.js';
import type { ServeSettings } from './config/options/serve.js';
import { version } from './config/version.js';
import { messageOf, Problem } from './runtime/errors/problem.js';
import type { Logger } from './runtime/logging/logger.js';

export interface Server {
  app: NestFastifyApplication;
  url: string;
  /** Ends the feeds, lets other requests and the batches in hand finish, and closes the store. */
  close(): Promise<void>;
}

export const APP_OPTIONS = { logger: false as const, bodyParser: false, abortOnError: false };

export async function startServer(settings: ServeSettings, logger: Logger): Promise<Server> {
  const module = AppModule.forRoot(settings, logger);
  return serve(
    await NestFactory.create<NestFastifyApplication>(module, createAdapter(), APP_OPTIONS),
    settings,
  );
}

export async function serve(app: NestFastifyApplication, settings: ServeSettings): Promise<Server> {
  const fastify = app.getHttpAdapter().getInstance();
  const drain = watchConnections(fastify.server);
  if (settings.role !== 'ingest') {
    serveDashboard(app);
    if (settings.demo) serveShop(app);
    serveDocs(app, version());
  }
  await app.init();
  await listen(app, settings);
  return { app, url: urlOf(settings.host, fastify.addresses()[0].port), close: () => drain(app.close()) };
}

export function createAdapter(): FastifyAdapter {
  const adapter: FastifyAdapter = new FastifyAdapter({
    skipMiddie: true,
    requestTimeout: 300_000,
    // Requests that arrive while closing are served: Fastify's own refusal is no problem document.
    return503OnClosing: false,
    // A keyword in a path is judged by the rules' own limit.
    routerOptions: { maxParamLength: maxHeaderSize },
    frameworkErrors: (_error: Error, _request: unknown, reply: FastifyReply) => sendProblem(reply, badUrl()),
    clientErrorHandler: (error, socket) => answerClientError(adapter.getInstance().server, error, socket),
  });
  return adapter;
}

async function listen(app: NestFastifyApplication, { port, host }: ApiSettings): Promise<void> {
  try {
    await app.listen(port, host);
  } catch (error) {
    await app.close();
    const taken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const reason = taken
      ? 'the port is in use. Choose another with --port.'
      : `${messageOf(error)}. Check --host and --port.`;
    throw new Problem('busy', `Cannot listen on ${host}:${port}: ${reason}`, { cause: error });
  }
}

/** A URL to open on this machine, which "every address" is not. */
function urlOf(host: string, port: number): string {
  const name = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${isIPv6(name) ? `[${name}]` : name}:${port}`;
}
