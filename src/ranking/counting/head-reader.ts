import type { KeywordTest } from '../../moderation/keyword-matcher.js';
import type { Pacer } from '../../runtime/threads/pacer.js';
import type { Piece } from '../../state/tally/piece.js';
import { Summary } from '../../state/tally/summary.js';
import { type Head, headOf } from './piece-head.js';
import type { PlaceFilter } from './place-filter.js';

/** Narrows a ranking to some keywords. */
export interface KeywordFilter {
  prefix?: string;
  category?: KeywordTest;
}

const HEADS_PER_PIECE = 12;
const MAX_CACHED_LENGTH = 2048;
/** A head that took fewer counts than this to find is not worth caching. */
const MIN_CACHED_COST = 128;

// A piece never changes, so what is worked out from it lasts as long as it does.
const heads = new WeakMap<Piece, Map<string, Head>>();
const masks = new WeakMap<KeywordTest, WeakMap<Piece, Uint8Array>>();

/** Finds the heads (the commonest keywords) of pieces, for one region and filter. */
export class HeadReader {
  private readonly key: string;
  /** The first keyword with the prefix, and the first beyond: no UTF-8 text holds 0xFF. */
  private readonly range?: [Buffer, Buffer];

  constructor(
    private readonly places: PlaceFilter,
    private readonly filter: KeywordFilter,
    private readonly pacer: Pacer,
  ) {
    this.key = `${places.key}\t${filter.category?.id ?? ''}`;
    const prefix = filter.prefix && Buffer.from(filter.prefix);
    if (prefix) this.range = [prefix, Buffer.concat([prefix, Buffer.of(0xff)])];
  }

  /**
   * Hands `use` a head that holds at least the counts above `cut`. It does so at once, unless the piece's
   * keywords have yet to be tested for the category.
   */
  read(piece: Piece, cut: number, use: (head: Head) => void): void | Promise<void> {
    const mayBeCached = !this.range && piece.size >= MIN_CACHED_COST;
    const cached = mayBeCached ? heads.get(piece)?.get(this.key) : undefined;
    if (cached && cached.bound <= cut) return use(cached);
    const { category } = this.filter;
    if (!category) return use(this.compute(piece, cut, undefined));
    return this.maskOf(piece, category).then((mask) => use(this.compute(piece, cut, mask)));
  }

  /** The most that a keyword can have which the piece leaves out, as a summary does. */
  mostLeftOut(piece: Piece): number {
    if (!(piece instanceof Summary) || (this.range && !piece.overlaps(...this.range))) return 0;
    return piece.mostLeftOut(this.places.runsOf(piece));
  }

  private compute(piece: Piece, cut: number, mask: Uint8Array | undefined): Head {
    const { range } = this;
    const from = range ? piece.seek(range[0]) : piece.firstKept;
    const to = range ? piece.seek(range[1]) : piece.size;
    const head = headOf(piece, this.places, { from, to, mask }, cut);
    if (!range && head.cost >= MIN_CACHED_COST && head.length <= MAX_CACHED_LENGTH) {
      const known = heads.get(piece) ?? new Map<string, Head>();
      known.delete(
        known.size < HEADS_PER_PIECE || known.has(this.key) ? this.key : known.keys().next().value!,
      );
      heads.set(piece, known.set(this.key, head.copy()));
    }
    return head;
  }

  private async maskOf(piece: Piece, category: KeywordTest): Promise<Uint8Array> {
    const known = masks.get(category) ?? masks.set(category, new WeakMap()).get(category)!;
    if (known.has(piece)) return known.get(piece)!;
    const mask = new Uint8Array(piece.size);
    for (let index = piece.firstKept; index < piece.size; index++) {
      mask[index] = Number(category.matches(piece.keyword(index)));
      if (index % 64 === 0 && this.pacer.due) await this.pacer.pause();
    }
    known.set(piece, mask);
    return mask;
  }
}
