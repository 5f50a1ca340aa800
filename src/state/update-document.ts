import type { Documents } from './store.js';

/**
 * Stores what `change` makes of a document, and gives the text that then stands. With undefined it stays as it is.
 * `change` is called again whenever another process wrote first. That one made progress, so no pause is needed.
 */
export async function updateDocument(
  documents: Documents,
  name: string,
  change: (stored: string | null) => string | undefined | Promise<string | undefined>,
): Promise<string | null> {
  for (;;) {
    const stored = await documents.get(name);
    const next = await change(stored);
    if (next === undefined || next === stored) return stored;
    if (await documents.swap(name, stored, next)) return next;
  }
}
