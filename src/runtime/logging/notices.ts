import type { Clock } from '../time/clock.js';
import type { Logger } from './logger.js';

const HOUR_MS = 3_600_000;

/** Signs of a wrong setting that show only in the traffic. Each is logged once an hour, and shown for an hour more. */
export class Notices {
  private readonly raised = new Map<string, { message: string; at: number; loggedAt: number }>();

  constructor(
    private readonly logger: Logger,
    private readonly clock: Clock = Date.now,
  ) {}

  /** `subject` keeps notices of one code apart, as those of two sources. */
  raise(code: string, message: string, subject = ''): void {
    const [key, at] = [`${code} ${subject}`, this.clock()];
    const { loggedAt = -Infinity } = this.raised.get(key) ?? {};
    const isDue = at - loggedAt >= HOUR_MS;
    this.raised.set(key, { message, at, loggedAt: isDue ? at : loggedAt });
    if (!isDue) return;
    this.logger.warn({ code }, message);
    for (const [other, raised] of this.raised) if (at - raised.at >= HOUR_MS) this.raised.delete(other);
  }

  current(): string[] {
    return [...this.raised.values()]
      .filter(({ at }) => this.clock() - at < HOUR_MS)
      .map(({ message }) => message);
  }
}
