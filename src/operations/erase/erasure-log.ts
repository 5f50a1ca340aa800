import { createHash } from 'node:crypto';
import type { Documents } from '../../state/store.js';

export const ERASURES_KEPT = 1000;
const LOG = 'erasures';

export interface Erasure {
  /** When it began, in ISO 8601. */
  at: string;
  user: string;
  /** Its flags, with `keywordDigest` in place of each keyword. */
  scope: string;
  /** `keywordDigest` of each keyword, as boards spell it, whose rows it has left in any archive. */
  rowsLeft?: string[];
  /** What it took from each board's total. Null until it has finished. */
  erased: Record<string, number> | null;
}

/**
 * Lets someone who knows a keyword find its erasure, while the log does not keep what was to be forgotten. It is
 * short on purpose: a longer hash would give a phone number away to anyone who tried them all.
 */
export const keywordDigest = (keyword: string): string =>
  `sha256:${createHash('sha256').update(keyword).digest('hex').slice(0, 4)}`;

/** Newest first. */
export async function readErasures(documents: Documents): Promise<Erasure[]> {
  return (await documents.tail(LOG, ERASURES_KEPT)).map((entry) => JSON.parse(entry) as Erasure);
}

/** Tells when a keyword's counts were last erased without its rows, in epoch seconds. */
export async function erasedWithoutRows(documents: Documents): Promise<(keyword: string) => number> {
  const times = new Map<string, number>();
  for (const { at, scope, rowsLeft } of (await readErasures(documents)).reverse()) {
    // Release 0.2 left all rows.
    for (const digest of rowsLeft ?? scope.match(/(?<=--keyword )\S+/g) ?? [])
      times.set(digest, Date.parse(at) / 1000);
  }
  return (keyword) => times.get(keywordDigest(keyword)) ?? -Infinity;
}

/** The entry takes the place of unfinished ones of the same scope. */
export async function logErasure(documents: Documents, erasure: Erasure): Promise<void> {
  const superseded = (await readErasures(documents)).filter(
    ({ scope, erased }) => !erased && scope === erasure.scope,
  );
  await documents.append(LOG, [JSON.stringify(erasure)], ERASURES_KEPT);
  const entries = superseded
    .map((entry) => JSON.stringify(entry))
    .filter((entry) => entry !== JSON.stringify(erasure));
  await documents.remove(LOG, entries);
}
