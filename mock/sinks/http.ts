import { randomUUID } from 'node:crypto';
import { printable } from '../../src/runtime/errors/printable.js';
import { messageOf, Problem, type ProblemCode } from '../../src/runtime/errors/problem.js';
import { Backoff } from '../../src/runtime/retry/backoff.js';
import type { Sink } from './sink.js';

const TIMEOUT_MS = 30_000;

interface Reply {
  accepted?: number;
  rejected?: number;
  errors?: { message: string }[];
  detail?: string;
}

/** Posts to a service's `/events`. Each batch has an idempotency key, so one sent again counts once. */
export class HttpSink implements Sink {
  readonly batchBytes = 1024 * 1024;
  readonly interval = 10;
  private readonly url: URL;
  private reached = false;
  private readonly backoff = new Backoff({
    // An address that has never answered is more likely mistyped than restarting.
    retryIf: (error) => this.reached && error instanceof Problem && error.temporary,
    timeoutMs: TIMEOUT_MS,
    onFailure: (message) => console.error(`${message} (trying again)`),
  });

  constructor(
    url: string,
    private readonly token: string | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.url = new URL(url);
    this.url.pathname = this.url.pathname.replace(/(\/events)?\/?$/, '/events');
  }

  async write(lines: Buffer): Promise<void> {
    const key = randomUUID();
    await this.backoff.retry(() => this.post(lines, key), this.signal);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  private async post(body: Buffer, key: string): Promise<void> {
    const headers = {
      'content-type': 'text/plain; charset=utf-8',
      'idempotency-key': key,
      ...(this.token && { authorization: `Bearer ${this.token}` }),
    };
    let response: Response;
    try {
      response = await fetch(this.url, {
        method: 'POST',
        headers,
        body,
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
    } catch (error) {
      throw this.failure(messageOf((error as Error).cause ?? error), 'source_unavailable');
    }
    this.reached = true;
    const reply = ((await response.json().catch(() => null)) ?? {}) as Reply;
    const reason = `${response.status} ${reply.detail ?? response.statusText}`;
    if (response.status === 429 || response.status > 500) throw this.failure(reason, 'source_unavailable');
    if (response.status === 401) throw this.failure(`${reason} Give it with --token or HOTSEARCH_TOKEN.`);
    if (!response.ok) throw this.failure(reason);
    if (reply.accepted === undefined) throw this.failure('the answer is not that of a Hotsearch service');
    if (reply.rejected) throw this.failure(`${reply.rejected} rejected: ${reply.errors?.[0]?.message}`);
  }

  private failure(reason: string, code: ProblemCode = 'forbidden'): Problem {
    const { origin, pathname } = this.url;
    return new Problem(code, `Cannot send to ${origin}${pathname}: ${printable(reason)}`);
  }
}
