import type { Logger } from '../../runtime/logging/logger.js';
import { Backoff, pause } from '../../runtime/retry/backoff.js';
import type { Clock } from '../../runtime/time/clock.js';
import type { Documents } from '../../state/store.js';
import { type MadeToken, makeToken, type StoredToken, updateStoredToken } from './stored-token.js';

const CHECK_EVERY_MS = 1000;
const RETRY_EVERY_MS = 250;

export interface TokenKeeperParts {
  documents: Documents;
  /** The value of `--token`. */
  given?: string;
  logger: Logger;
  clock?: Clock;
}

/**
 * Knows the token of this process: the one that it was given, or else the store's, which the first process makes.
 * It keeps comparing with the store, which may come back empty or older. Of two tokens that were made, the earlier
 * wins, since callers already hold it.
 */
export class TokenKeeper {
  /** Resolves once there is a token. */
  readonly known: Promise<string>;
  private announce!: (token: string) => void;
  private made?: MadeToken;
  private hasAgreed = false;
  private running?: Promise<void>;
  private readonly stopping = new AbortController();

  constructor(private readonly parts: TokenKeeperParts) {
    this.known = new Promise((resolve) => (this.announce = resolve));
    if (parts.given !== undefined) this.announce(parts.given);
  }

  /** Undefined until the store has been reached, unless a token was given. */
  get token(): string | undefined {
    return this.parts.given ?? this.made?.token;
  }

  /** Resolves after one attempt, so that the service starts while the store is away. */
  async start(): Promise<void> {
    await this.agree().catch(() => undefined);
    this.running = this.run().catch(() => undefined);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.running;
  }

  /** Takes the store's token, or puts its own there. */
  async agree(): Promise<void> {
    const { made } = await updateStoredToken(this.parts.documents, (stored) => {
      // Taken before the write, which a full store refuses.
      this.take(earlierOf(stored.made, this.made));
      return this.revised(stored);
    });
    this.take(made);
    this.hasAgreed = true;
  }

  /** A process that starts strikes out the other kind of token, so `--token` revokes a made one. Any that still runs with it enters it again. */
  private revised({ inUse, made: stored }: StoredToken): StoredToken {
    const { given, clock = Date.now } = this.parts;
    const kind = given === undefined || given === this.made?.token ? 'made' : 'given';
    const made = kind === 'made' ? (this.made ?? makeToken(clock())) : this.hasAgreed ? stored : undefined;
    return { made, inUse: [...new Set<'made' | 'given'>([...(this.hasAgreed ? inUse : []), kind])] };
  }

  private take(made: MadeToken | undefined): void {
    const before = this.token;
    this.made = made;
    if (this.token === undefined || this.token === before) return;
    if (before === undefined) this.announce(this.token);
    else
      this.parts.logger.warn(
        {},
        'The store has an earlier token, which now counts. "hotsearch token" prints it.',
      );
  }

  private async run(): Promise<void> {
    const { signal } = this.stopping;
    const onFailure = (message: string): void => {
      if (this.token === undefined)
        this.parts.logger.warn({}, `Nobody has access until the store gives the token: ${message}`);
    };
    const backoff = new Backoff({ retryIf: () => true, maxPauseMs: RETRY_EVERY_MS, onFailure });
    for (;;) {
      if (this.hasAgreed) await pause(CHECK_EVERY_MS, signal);
      if (signal.aborted) return;
      await backoff.retry(() => this.agree(), signal);
    }
  }
}

/** Every process orders two tokens alike, so all come to the same. */
function earlierOf(a: MadeToken | undefined, b: MadeToken | undefined): MadeToken | undefined {
  if (!a || !b) return a ?? b;
  return a.madeAt < b.madeAt || (a.madeAt === b.madeAt && a.token < b.token) ? a : b;
}
