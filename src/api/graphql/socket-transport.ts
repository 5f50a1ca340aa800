import type { IncomingMessage, Server } from 'node:http';
import type { Duplex } from 'node:stream';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { type WebSocket, WebSocketServer } from 'ws';
import { LOGGER, SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { AccessService } from '../access/access.service.js';
import { QuotaService } from '../access/quota.service.js';
import { declineUpgrade } from '../http/connections.js';
import { asProblem, refuseSocket } from '../http/problem-document.js';
import { OperationsService } from './operations.service.js';
import { CLOSE, PROTOCOLS } from './socket-protocols.js';
import { SocketSession } from './socket-session.js';

const MAX_MESSAGE_BYTES = 256 * 1024;
const CLOSING_GRACE_MS = 500;

const chooseProtocol = (offered: Iterable<string>): string | false =>
  [...offered].find((name) => PROTOCOLS.has(name)) ?? false;

/**
 * GraphQL over WebSockets. Neither `graphql-ws` nor Mercurius's transport is used: they execute and serialise a
 * result once for each subscriber, where this does it once for all, and queue without limit for a slow reader.
 * `graphql-ws` also lacks the older subprotocol.
 */
@Injectable()
export class SocketTransport implements OnModuleInit, OnModuleDestroy {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
    handleProtocols: chooseProtocol,
  });
  private readonly sessions = new Map<WebSocket, SocketSession>();
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: ApiSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly host: HttpAdapterHost,
    private readonly access: AccessService,
    private readonly quota: QuotaService,
    private readonly operations: OperationsService,
  ) {}

  onModuleInit(): void {
    const server = this.host.httpAdapter.getHttpServer() as Server;
    server.on('upgrade', (request, socket, head) => {
      const wanted =
        request.headers.upgrade?.toLowerCase() === 'websocket' && request.url?.split('?')[0] === '/graphql';
      if (wanted) this.accept(request, socket, head);
      else declineUpgrade(server, request, socket, head);
    });
    this.sockets.on('wsClientError', ({ message }, socket) =>
      refuseSocket(socket, new Problem('invalid_parameter', `${message}.`)),
    );
    this.heartbeat = setInterval(
      () => this.sessions.forEach((session) => session.beat()),
      this.settings.feedHeartbeat,
    ).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.heartbeat);
    this.sockets.close();
    const open = [...this.sessions.keys()];
    for (const socket of open) socket.close(CLOSE.goingAway, 'The service is stopping.');
    setTimeout(() => open.forEach((socket) => socket.terminate()), CLOSING_GRACE_MS).unref();
  }

  /** A page of any origin may connect, as it may read rankings; `AccessService` decides what more it gets. */
  private accept(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    const { access, quota, operations } = this;
    const caller = access.identify(request);
    try {
      quota.countRequest(caller.address);
      if (!chooseProtocol(request.headers['sec-websocket-protocol']?.split(/\s*,\s*/) ?? [])) {
        throw new Problem(
          'invalid_parameter',
          `Ask for the subprotocol ${[...PROTOCOLS.keys()].join(' or ')}.`,
        );
      }
      socket.once('close', quota.admit(caller.address));
    } catch (error) {
      return refuseSocket(socket, asProblem(error, this.logger), caller);
    }
    this.sockets.handleUpgrade(request, socket, head, (webSocket) => {
      const protocol = PROTOCOLS.get(webSocket.protocol)!;
      this.sessions.set(
        webSocket,
        new SocketSession(webSocket, protocol, request, { access, quota, operations }),
      );
      webSocket.on('close', () => this.sessions.delete(webSocket));
    });
  }
}
