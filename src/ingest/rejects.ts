import type { Reject } from '../etl/chunk.js';
import type { Clock } from '../runtime/time/clock.js';
import type { Documents } from '../state/store.js';

export const REJECTS_KEPT = 1000;

const IPV4 = /(?<![\d.])((?:\d{1,3}\.){3})\d{1,3}(?!\d)/g;
/** Not the start of an IPv4 address, as in `::ffff:36.57.1.1`. */
const MAYBE_IPV6 = /(?<![\da-f:])[\da-f:]{3,}(?![\da-f:]|\.\d+\.)/gi;

/** Cuts each address in a text to its /24 or /48. */
export function maskAddresses(text: string): string {
  return text.replace(IPV4, '$1x').replace(MAYBE_IPV6, (found) => {
    // A label may run into one, and a line that was cut short may end in most of one.
    const groups = found.split('::')[0].split(':');
    const isAddress = /\d/.test(found) && (found.includes('::') || groups.length > 4);
    return isAddress ? [...groups.slice(0, 3), ':x'].join(':') : found;
  });
}

/** The latest rejected lines, for people to look at. Their counts are exact and kept with the commits. */
export class RejectLog {
  constructor(
    private readonly documents: Documents,
    private readonly clock: Clock = Date.now,
  ) {}

  async add(rejects: Reject[]): Promise<void> {
    if (rejects.length === 0) return;
    const at = new Date(this.clock()).toISOString();
    const entries = rejects
      .slice(-REJECTS_KEPT)
      .map(({ message, text, ...reject }) =>
        JSON.stringify({ at, ...reject, message: maskAddresses(message), text: maskAddresses(text) }),
      );
    await this.documents.append('rejects', entries, REJECTS_KEPT);
  }

  async latest(limit: number): Promise<(Reject & { at: string })[]> {
    return (await this.documents.tail('rejects', limit)).map(
      (entry) => JSON.parse(entry) as Reject & { at: string },
    );
  }
}
