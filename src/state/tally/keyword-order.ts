/** Compares UTF-8 byte ranges, which is code point order. */
export function compareBytes(
  a: Uint8Array,
  aStart: number,
  aEnd: number,
  b: Uint8Array,
  bStart: number,
  bEnd: number,
): number {
  for (; aStart < aEnd && bStart < bEnd; aStart++, bStart++) {
    if (a[aStart] !== b[bStart]) return a[aStart] - b[bStart];
  }
  return aEnd - aStart - (bEnd - bStart);
}

/** Code point order. JavaScript's own compares UTF-16 units, which puts 𠮷 before ｡. */
export function compareKeywords(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** The order of every ranking: highest count first, ties by keyword. */
export function byCount(
  a: { keyword: string; count: number },
  b: { keyword: string; count: number },
): number {
  return b.count - a.count || compareKeywords(a.keyword, b.keyword);
}
