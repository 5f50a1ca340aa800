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

  raise(code: string, message: string): void {
    const at = this.clock();
    const { loggedAt = -Infinity } = this.raised.get(code) ?? {};
    const isDue = at - loggedAt >= HOUR_MS;
    this.raised.set(code, { message, at, loggedAt: isDue ? at : loggedAt });
    if (isDue) this.logger.warn({ code }, message);
  }

  current(): string[] {
    return [...this.raised.values()]
      .filter(({ at }) => this.clock() - at < HOUR_MS)
      .map(({ message }) => message);
  }
}
