import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { type Destination, type OutgoingMessage, plainName } from './destination.js';

const TIMEOUT_MS = 60_000;

interface Reply {
  accepted?: number;
  rejected?: number;
  errors?: { message: string }[];
  detail?: string;
}

/** A service's `POST /events`, which answers after the commit. */
export class HttpDestination implements Destination {
  private readonly url: URL;

  constructor(
    url: string,
    private readonly token: string | undefined,
    private readonly logger: Logger,
  ) {
    this.url = new URL(url);
    this.url.pathname = this.url.pathname.replace(/(\/events)?\/?$/, '/events');
  }

  get name(): string {
    return this.url.origin + this.url.pathname;
  }

  async identity(): Promise<string> {
    return plainName(this.name);
  }

  async choosePartition(): Promise<undefined> {}

  async send({ headers, data }: OutgoingMessage, signal: AbortSignal): Promise<void> {
    const response = await fetch(this.url, {
      method: 'POST',
      headers: {
        ...headers,
        'content-type': 'application/octet-stream',
        ...(this.token && { authorization: `Bearer ${this.token}` }),
      },
      body: data,
      // Following a redirect would turn the request into a GET.
      redirect: 'manual',
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
    }).catch((error: Error) => {
      throw this.failure(true, messageOf(error.cause ?? error));
    });
    const { ok, status, statusText } = response;
    const reply = ((await response.json().catch(() => null)) ?? {}) as Reply;
    if (!ok) {
      const hint = status === 401 ? ' Give the token with --token or HOTSEARCH_TOKEN.' : '';
      const temporary = status >= 500 || status === 429 || status === 408;
      throw this.failure(temporary, `${status} ${reply.detail ?? statusText}${hint}`);
    }
    // A reply that was cut short looks the same, and sending again does no harm.
    if (reply.accepted === undefined)
      throw this.failure(true, 'the answer is not that of a Hotsearch service');
    if (reply.rejected) {
      const message = `The service rejected ${reply.rejected} of the lines sent. The first: ${reply.errors?.[0]?.message}`;
      this.logger.warn({ rejected: reply.rejected }, message);
    }
  }

  async close(): Promise<void> {}

  private failure(temporary: boolean, reason: string): Problem {
    const message = `Cannot send to ${this.url.origin}${this.url.pathname}: ${reason}`;
    return new Problem(temporary ? 'source_unavailable' : 'forbidden', message);
  }
}
