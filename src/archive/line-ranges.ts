/** A stream's lines `[from, to)`. */
export type Range = [from: number, to: number];

/** The same lines as sorted ranges that neither touch nor overlap. */
export function union(ranges: Range[]): Range[] {
  const merged: Range[] = [];
  for (const [from, to] of ranges.filter(([from, to]) => from < to).sort((a, b) => a[0] - b[0])) {
    const last = merged.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}

/** Whether `merged`, a result of `union`, holds every line of `[from, to)`. */
export function covers(merged: Range[], from: number, to: number): boolean {
  return from >= to || merged.some((range) => range[0] <= from && to <= range[1]);
}

/** Whether `ranges` hold any line of `[from, to)`. */
export function overlaps(ranges: Range[], from: number, to: number): boolean {
  return ranges.some((range) => Math.max(range[0], from) < Math.min(range[1], to));
}
