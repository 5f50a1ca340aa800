import type { Pacer } from '../../runtime/threads/pacer.js';
import type { Piece } from '../../state/tally/piece.js';
import type { Interval } from '../../state/tally/slicer.js';
import { Summary } from '../../state/tally/summary.js';
import type { Cache } from './cache.js';
import type { PlaceFilter } from './place-filter.js';
import type { CachedTally, Slot, TallyCache } from './tally-cache.js';

/** Pieces are fetched together up to this size, which spares round trips and keeps each reply short. */
const FETCH_BYTES = 2 * 1024 * 1024;
const FETCH_PIECES = 100;
/** From the history, where each request takes longer, at least this many are fetched together. */
const HISTORY_PIECES = 16;

/** Which pieces a reading needs. Tallies are named by their index in the view. */
export interface Needs {
  /** By default, all of them. */
  tally?(tally: number): boolean;
  /** Whether a piece's summary gives the same result as the piece. By default, it does not. */
  summarySuffices?(summary: Summary, tally: number): boolean;
}

interface Read {
  slot: Slot;
  tally: number;
}

/** The tallies of one interval, read for one region. */
export class TallyView {
  private readsHistory = false;
  private knownTotals?: Promise<number[]>;

  constructor(
    private readonly pieces: TallyCache,
    readonly tallies: CachedTally[],
    readonly interval: Interval,
    readonly places: PlaceFilter,
    readonly pacer: Pacer,
  ) {}

  get cache(): Cache {
    return this.pieces.cache;
  }

  get maxError(): number {
    return this.tallies.reduce((sum, { error }) => sum + error, 0);
  }

  /** Visits the pieces, each with its tally's index, and lets other work in between. */
  async eachPiece(
    visit: (piece: Piece, tally: number, slot: Slot) => void | Promise<void>,
    needs: Needs = {},
  ): Promise<void> {
    const reads: Read[] = [];
    this.tallies.forEach(({ slots }, tally) => {
      if (needs.tally?.(tally) ?? true) for (const slot of slots) reads.push({ slot, tally });
    });
    const now = performance.now();
    // Held here too, since a full cache may drop them before their turn.
    let fetched = new Map<Slot, Piece>();
    for (let at = 0; at < reads.length; at++) {
      const { slot, tally } = reads[at];
      slot.usedAt = now;
      const piece =
        this.usable(slot.piece, tally, needs) ??
        fetched.get(slot) ??
        (fetched = await this.fetch(reads.slice(at, at + FETCH_PIECES), needs)).get(slot)!;
      const visiting = visit(piece, tally, slot);
      if (visiting) await visiting;
      if (this.pacer.due) await this.pacer.pause();
    }
  }

  /** Each tally's total in the region. */
  totals(): Promise<number[]> {
    return (this.knownTotals ??= this.readTotals());
  }

  async total(): Promise<number> {
    return (await this.totals()).reduce((sum, total) => sum + total, 0);
  }

  /** Reports each count that a tally has for one of the keywords, by their indices. */
  async eachCount(
    keywords: string[],
    report: (keyword: number, tally: number, count: number) => void,
  ): Promise<void> {
    if (keywords.length === 0) return;
    const encoded = keywords.map((keyword) => Buffer.from(keyword));
    await this.eachPiece(
      (piece, tally) => {
        const countOf = this.places.counterOf(piece);
        encoded.forEach((bytes, keyword) => {
          const index = piece.find(bytes);
          if (index >= piece.firstKept) report(keyword, tally, countOf(index));
        });
      },
      { summarySuffices: (summary) => encoded.every((bytes) => summary.knows(bytes)) },
    );
  }

  private async readTotals(): Promise<number[]> {
    if (this.places.isNational) return this.tallies.map(({ total }) => total);
    const totals = this.tallies.map(() => 0);
    await this.eachPiece((piece, tally) => void (totals[tally] += this.places.totalOf(piece)), {
      summarySuffices: () => true,
    });
    return totals;
  }

  private usable(piece: Piece | undefined, tally: number, needs: Needs): Piece | undefined {
    if (!(piece instanceof Summary)) return piece;
    this.readsHistory = true;
    return needs.summarySuffices?.(piece, tally) ? piece : undefined;
  }

  /** Fetches the first of the pieces to come, and some more of those that are not cached. */
  private async fetch(reads: Read[], needs: Needs): Promise<Map<Slot, Piece>> {
    let bytes = 0;
    const missing = reads
      .filter(({ slot, tally }) => !this.usable(slot.piece, tally, needs))
      .filter(
        ({ slot: { info } }, index) =>
          (bytes += info.bytes / info.pieces) <= FETCH_BYTES ||
          index < (this.readsHistory ? HISTORY_PIECES : 1),
      );
    const pieces = missing.map(async ({ slot, tally }) => {
      const first = slot.piece ?? (await this.pieces.load(slot));
      return [slot, this.usable(first, tally, needs) ?? (await this.pieces.loadWhole(slot))] as const;
    });
    return new Map(await Promise.all(pieces));
  }
}
