/** Small enough to be allocated among short-lived objects, and to stay in the CPU's cache. */
const BLOCK_BYTES = 32 * 1024;

/**
 * Finds the line feeds of a buffer, from front to back. It searches blocks that are copied into strings, because
 * each call of Buffer's `indexOf` costs three times what a string's does.
 */
export class LineFeeds {
  private block = '';
  private blockStart = 0;

  constructor(private readonly bytes: Buffer) {}

  /** The first one at `from` or later, else -1. `from` must not lie before that of the last call. */
  next(from: number): number {
    const found = this.block.indexOf('\n', from - this.blockStart);
    return found >= 0 ? this.blockStart + found : this.nextInNewBlock(from);
  }

  private nextInNewBlock(from: number): number {
    const found = this.bytes.indexOf(0x0a, from);
    this.block = this.bytes.toString('latin1', from, from + BLOCK_BYTES);
    this.blockStart = from;
    return found;
  }
}

export function countLineFeeds(bytes: Buffer): number {
  const lineFeeds = new LineFeeds(bytes);
  let count = 0;
  for (let at = lineFeeds.next(0); at >= 0; at = lineFeeds.next(at + 1)) count++;
  return count;
}
