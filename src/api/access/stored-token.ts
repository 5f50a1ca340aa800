import { randomBytes } from 'node:crypto';
import { Problem } from '../../runtime/errors/problem.js';
import type { Documents } from '../../state/store.js';

/** Backups copy only the documents that they list, and this is none of them. */
const DOCUMENT = 'token';

export interface MadeToken {
  token: string;
  /** Epoch milliseconds. */
  madeAt: number;
}

export interface StoredToken {
  /** For the services that are given no `--token`. One that is given is never stored. */
  made?: MadeToken;
  /** Which kinds of token the store's services take. Empty until one has run. */
  inUse: ('made' | 'given')[];
}

export const makeToken = (now: number): MadeToken => ({
  token: randomBytes(24).toString('hex'),
  madeAt: now,
});

export async function readStoredToken(documents: Documents): Promise<StoredToken> {
  return parse(await documents.get(DOCUMENT));
}

/** A swap fails only because another process's succeeded, so the loop needs no pause. */
export async function updateStoredToken(
  documents: Documents,
  change: (stored: StoredToken) => StoredToken,
): Promise<StoredToken> {
  for (;;) {
    const text = await documents.get(DOCUMENT);
    const { made, inUse } = change(parse(text));
    const next = JSON.stringify({ version: 1, made, inUse });
    if (next === text || (await documents.swap(DOCUMENT, text, next))) return { made, inUse };
  }
}

function parse(text: string | null): StoredToken {
  if (text === null) return { inUse: [] };
  const { version, ...stored } = JSON.parse(text) as StoredToken & { version: number };
  if (version !== 1) throw new Problem('store_mismatch', 'The token was stored by a later release.');
  return stored;
}
