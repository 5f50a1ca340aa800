import { resolve } from 'node:path';

/** Gives a file that several watchers list to the first of them, so that its reading options do not depend on a race. */
export class PathClaims {
  private earlier = new Map<string, number>();
  private current = new Map<string, number>();

  /** Watchers ask in the order of their `rank`. A new file may have come after the earlier ones looked, so it waits a round. */
  claim(path: string, rank: number): boolean {
    const key = resolve(path);
    if (!this.current.has(key)) this.current.set(key, rank);
    return this.current.get(key) === rank && (rank === 0 || this.earlier.has(key));
  }

  endRound(): void {
    [this.earlier, this.current] = [this.current, new Map<string, number>()];
  }
}
