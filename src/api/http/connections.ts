import { type IncomingMessage, maxHeaderSize, type Server } from 'node:http';
import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { Problem } from '../../runtime/errors/problem.js';
import { refuseSocket } from './problem-document.js';

const CLOSING_GRACE_MS = 10_000;

const relayed = new WeakSet<Socket>();

/** Answers a request that Node.js could not parse. */
export function answerClientError(
  server: Server,
  error: { code?: string; rawPacket?: unknown },
  socket: Socket,
): void {
  if (relayed.has(socket)) return;
  if (!socket.writable) return void socket.destroy();
  const repaired = error.code === 'HPE_INVALID_URL' && escapeUrl(error.rawPacket);
  if (repaired) return relay(server, socket, repaired);
  refuseSocket(
    socket,
    error.code === 'HPE_HEADER_OVERFLOW'
      ? new Problem('limit_exceeded', `The URL and headers are over the limit of ${maxHeaderSize} bytes.`)
      : new Problem('unreadable_input', `The request is not valid HTTP, or came too slowly (${error.code}).`),
  );
}

/** curl sends `?province=广东` as typed, and Node.js refuses a URL with bytes outside ASCII. */
function escapeUrl(packet: unknown): Buffer | undefined {
  if (!Buffer.isBuffer(packet)) return undefined;
  const line = /^[A-Z]+ [!-~\x80-\xff]+ HTTP\/1\.[01]\r\n/.exec(packet.toString('latin1'))?.[0];
  const escaped = line?.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  if (!line || escaped === line) return undefined;
  // One request a connection, or each further one would stack another relay on this one.
  return Buffer.concat([Buffer.from(`${escaped}Connection: close\r\n`), packet.subarray(line.length)]);
}

/** The socket's own parser is stuck at its error, so the server gets a new connection that stands for it. */
function relay(server: Server, socket: Socket, head: Buffer): void {
  relayed.add(socket);
  const proxy = new Duplex({
    read: () => socket.resume(),
    write: (data: Buffer, _encoding, done) => socket.write(data, done),
    final: () => socket.end(() => socket.destroy()),
    destroy: (error, done) => {
      socket.destroy();
      done(error);
    },
  });
  proxy.push(head);
  socket.removeAllListeners('data').on('data', (data) => proxy.push(data) || socket.pause());
  socket.on('end', () => proxy.push(null)).on('close', () => proxy.destroy());
  server.emit('connection', Object.assign(proxy, { remoteAddress: socket.remoteAddress }));
}

/**
 * Serves a request as if it had not asked for an upgrade. Java's HTTP client offers HTTP/2 that way, and
 * Node.js hands every such request to whoever listens for WebSockets.
 */
export function declineUpgrade(server: Server, request: IncomingMessage, socket: Duplex, rest: Buffer): void {
  const headers = Object.entries(request.headersDistinct)
    .filter(([name]) => name !== 'upgrade')
    .flatMap(([name, values = []]) => values.map((value) => `${name}: ${value}\r\n`));
  const head = `${request.method} ${request.url} HTTP/${request.httpVersion}\r\n${headers.join('')}\r\n`;
  socket.unshift(Buffer.concat([Buffer.from(head, 'latin1'), rest]));
  server.emit('connection', socket);
}

/**
 * Gives a function that closes each connection as soon as it has no request in hand, until `closed`
 * settles. The server alone would wait for those that are kept alive, or that never sent a byte.
 */
export function watchConnections(server: Server): (closed: Promise<void>) => Promise<void> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    if (!sockets.has(socket)) sockets.add(socket.once('close', () => sockets.delete(socket)));
  });
  return async (closed) => {
    const sweep = setInterval(() => {
      server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }, 20);
    const deadline = setTimeout(() => sockets.forEach((socket) => socket.destroy()), CLOSING_GRACE_MS);
    await closed.finally(() => {
      clearInterval(sweep);
      clearTimeout(deadline);
    });
  };
}
