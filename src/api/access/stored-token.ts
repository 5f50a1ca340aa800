import { randomBytes } from 'node:crypto';
import { Problem } from '../../runtime/errors/problem.js';
import type { Documents } from '../../state/store.js';
import { updateDocument } from '../../state/update-document.js';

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

export async function updateStoredToken(
  documents: Documents,
  change: (stored: StoredToken) => StoredToken,
): Promise<StoredToken> {
  const text = await updateDocument(documents, DOCUMENT, (stored) => {
    const { made, inUse } = change(parse(stored));
    return JSON.stringify({ version: 1, made, inUse });
  });
  return parse(text);
}

function parse(text: string | null): StoredToken {
  if (text === null) return { inUse: [] };
  const { version, ...stored } = JSON.parse(text) as StoredToken & { version: number };
  if (version !== 1) throw new Problem('store_mismatch', 'The token was stored by a later release.');
  return stored;
}
