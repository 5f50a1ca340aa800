import { isDeepStrictEqual } from 'node:util';
import type { ServeSettings } from '../../config/options/serve.js';
import { Problem } from '../../runtime/errors/problem.js';
import { Backoff } from '../../runtime/retry/backoff.js';
import { ARCHIVE_DOCUMENT, type Store } from '../../state/store.js';

/**
 * A service that starts while Redis is away has to guess the options that the store remembers. This waits for the
 * store, and gives the settings to start again with; null if the guess was right.
 */
export async function settingsOfLateStore(
  store: Store,
  guessed: ServeSettings,
  resolveAgain: () => Promise<ServeSettings>,
  signal: AbortSignal,
): Promise<ServeSettings | null> {
  if (!guessed.redis) return null;
  const isMismatch = await new Backoff()
    .retry(() => store.documents.get(ARCHIVE_DOCUMENT), signal)
    .then(
      () => false,
      (error: unknown) => error instanceof Problem && error.code === 'store_mismatch',
    );
  if (signal.aborted) return null;
  const settings = await resolveAgain();
  const archiveOf = ({ archive, archiveFormat }: ServeSettings): unknown => [archive, archiveFormat];
  return isMismatch || !isDeepStrictEqual(archiveOf(settings), archiveOf(guessed)) ? settings : null;
}
