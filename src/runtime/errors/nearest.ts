/** The known names closest to a misspelt one, best first, for a "did you mean". */
export function nearest(name: string, known: Iterable<string>, limit = 3): string[] {
  const typed = [...name.toLowerCase().slice(0, 40)];
  const allowed = Math.max(1, Math.floor(typed.length / 2));
  return [...known]
    .map((candidate) => ({ candidate, edits: editDistance(typed, [...candidate.toLowerCase()]) }))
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

function editDistance(a: string[], b: string[]): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  a.forEach((character, i) => {
    const next = [i + 1];
    b.forEach((other, j) =>
      next.push(Math.min(row[j + 1] + 1, next[j] + 1, row[j] + +(character !== other))),
    );
    row = next;
  });
  return row[b.length];
}
