import type { RE2JS } from 're2js';
import { LRUCache } from 'lru-cache';
import { quoted } from '../../runtime/errors/printable.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { onDemand } from '../library.js';

const re2 = onDemand<{ RE2JS: typeof RE2JS }>('re2js');

/** A user's regular expression. RE2 matches in linear time, so no pattern and no line can hang the process. */
export class Pattern {
  private readonly compiled: RE2JS;
  /** Its named groups, in the order in which they open. */
  readonly names: string[];

  constructor(source: string) {
    try {
      this.compiled = re2().RE2JS.compile(source);
    } catch (error) {
      throw new Problem(
        'invalid_option',
        `Bad pattern ${quoted(source)}: ${messageOf(error)}. Patterns are RE2: no look-around and no back-references.`,
      );
    }
    const groups = Object.entries(this.compiled.namedGroups() as Record<string, number>);
    this.names = groups.sort((a, b) => a[1] - b[1]).map(([name]) => name);
  }

  test(text: string): boolean {
    return this.compiled.matcher(text).find();
  }

  /** The first group that took part in the match, or all of the match if the pattern has no group. */
  firstCapture(text: string): string {
    const matcher = this.compiled.matcher(text);
    if (!matcher.find()) return '';
    for (let group = 1; group <= matcher.groupCount(); group++) {
      const captured = matcher.group(group);
      if (captured !== null) return captured;
    }
    return matcher.groupCount() === 0 ? (matcher.group(0) ?? '') : '';
  }

  /** The text of each of `names`, or nothing without a match. */
  namedCaptures(text: string): string[] | undefined {
    const matcher = this.compiled.matcher(text);
    return matcher.find() ? this.names.map((name) => matcher.group(name) ?? '') : undefined;
  }
}

/** A request may bring patterns of its own. */
const patterns = new LRUCache<string, Pattern>({ max: 1000, memoMethod: (source) => new Pattern(source) });

export const patternOf = (source: string): Pattern => patterns.memo(source);
