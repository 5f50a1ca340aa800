import { isWithin, memberName, readVisibleBoards } from './boards.js';
import type { Store } from './store.js';
import { updateDocument } from './update-document.js';

/** The values that each family has taken. All workers count by this one list, and only an erasure shortens it. */
export const FAMILY_VALUES = 'family-values';
const VERSION = 1;

/** By family. */
export type FamilyValues = Map<string, Set<string>>;

export function decodeValues(stored: string | null): FamilyValues {
  const { families = [] } = JSON.parse(stored ?? '{}') as { families?: [string, string[]][] };
  return new Map(families.map(([family, values]) => [family, new Set(values)]));
}

export const encodeValues = (values: FamilyValues): string =>
  JSON.stringify({ version: VERSION, families: [...values].map(([family, own]) => [family, [...own]]) });

/** Frees the places of the members that have no records: those within `board`, or all. */
export async function forgetEmptyMembers(store: Store, board?: string): Promise<void> {
  await updateDocument(store.documents, FAMILY_VALUES, async (stored) => {
    if (stored === null) return undefined;
    const filled = await readVisibleBoards(store);
    const values = decodeValues(stored);
    for (const [family, own] of values) {
      for (const value of own) {
        const member = memberName(family, value);
        if (!filled.has(member) && (!board || isWithin(member, board))) own.delete(value);
      }
    }
    return encodeValues(values);
  });
}
