import { distinctUntilChanged, Observable } from 'rxjs';
import type { Problem } from '../../runtime/errors/problem.js';

/**
 * Reads at every trigger, one read at a time; triggers that come during a read cause one more. If the
 * first read fails, so does the feed. Later failures are values, each told once, and the feed goes on.
 */
export function poll<T>(
  triggers: Observable<unknown>,
  read: () => Promise<T>,
  explain: (error: unknown) => Problem,
): Observable<T | Problem> {
  const reads = new Observable<T | Problem>((subscriber) => {
    let reading = false;
    let due = false;
    let begun = false;
    const run = async (): Promise<void> => {
      due = true;
      if (reading) return;
      reading = true;
      while (due && !subscriber.closed) {
        due = false;
        try {
          subscriber.next(await read());
          begun = true;
        } catch (error) {
          if (begun) subscriber.next(explain(error));
          else subscriber.error(explain(error));
        }
      }
      reading = false;
    };
    return triggers.subscribe(() => void run());
  });
  return reads.pipe(
    distinctUntilChanged((a, b) => a instanceof Error && b instanceof Error && a.message === b.message),
  );
}
