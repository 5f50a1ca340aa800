import { distance } from 'fastest-levenshtein';

/** The known names closest to a misspelt one, best first, for a "did you mean". */
export function nearest(name: string, known: Iterable<string>, limit = 3): string[] {
  const typed = name.toLowerCase().slice(0, 40);
  const allowed = Math.max(1, Math.floor(typed.length / 2));
  return [...known]
    .map((candidate) => ({ candidate, edits: distance(typed, candidate.toLowerCase()) }))
    .filter(({ edits }) => edits <= allowed)
    .sort((a, b) => a.edits - b.edits)
    .slice(0, limit)
    .map(({ candidate }) => candidate);
}

/** A sentence to append to a message, or nothing when no name is near. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const near = nearest(name, known);
  return near.length ? ` Did you mean ${near.join(' or ')}?` : '';
}
