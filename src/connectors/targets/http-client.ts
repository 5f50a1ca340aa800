import { type IncomingHttpHeaders, type IncomingMessage, request as requestHttp } from 'node:http';
import { request as requestHttps } from 'node:https';
import { messageOf } from '../../runtime/errors/problem.js';
import { formatDuration } from '../../runtime/time/duration.js';

export interface HttpRequest {
  method: string;
  url: URL;
  headers?: Record<string, string>;
  body?: Uint8Array;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const DEFAULT_TIMEOUT_MS = 60_000;
const HUNG_UP = new Set<string | undefined>(['ECONNRESET', 'EPIPE']);

/**
 * Requests with a time limit that covers the whole reply. Redirects are left to the caller.
 * Not `fetch`: a DataNode sends `100 Continue` unasked, which that takes for a broken reply.
 */
export class HttpClient {
  private readonly open = new Set<AbortController>();
  private closed = false;

  constructor(private readonly archiveTimeout?: number) {}

  /** A failure names the server and the cause, but not the URL, which may hold a token. */
  async send(request: HttpRequest): Promise<HttpReply> {
    if (this.closed) throw new Error('the process is stopping');
    const controller = new AbortController();
    const timeout = this.archiveTimeout ?? DEFAULT_TIMEOUT_MS;
    const late = `no answer within ${formatDuration(timeout)}${this.archiveTimeout ? ' (--archive-timeout)' : ''}`;
    const timer = setTimeout(() => controller.abort(new Error(late)), timeout);
    this.open.add(controller);
    try {
      const response = await responseTo(request, controller.signal);
      const data = Buffer.concat((await response.toArray()) as Buffer[]);
      return { status: response.statusCode!, headers: response.headers, body: data };
    } catch (error) {
      throw new Error(`${request.url.host}: ${messageOf(controller.signal.reason ?? error).trim()}`);
    } finally {
      clearTimeout(timer);
      this.open.delete(controller);
    }
  }

  close(): void {
    this.closed = true;
    for (const controller of this.open) controller.abort(new Error('the process is stopping'));
  }
}

/**
 * A server may close a kept connection just as the next request goes out, as MinIO does after it has refused a write.
 * That request is sent again on another connection, which is safe for all that a target asks.
 */
function responseTo(request: HttpRequest, signal: AbortSignal): Promise<IncomingMessage> {
  const { method, url, headers, body } = request;
  const outgoing = (url.protocol === 'https:' ? requestHttps : requestHttp)(url, { method, headers, signal });
  return new Promise((resolve, reject) => {
    let answered = false;
    outgoing.on('response', (response) => {
      answered = true;
      resolve(response);
    });
    outgoing.on('error', (error: NodeJS.ErrnoException) => {
      if (!answered && outgoing.reusedSocket && HUNG_UP.has(error.code)) resolve(responseTo(request, signal));
      else reject(error);
    });
    outgoing.end(body);
  });
}

/** Percent-encodes each part of a path. */
export function encodePath(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}
