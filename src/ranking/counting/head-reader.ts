import type { KeywordTest } from '../../moderation/keyword-matcher.js';
import type { Piece } from '../../state/tally/piece.js';
import { Summary } from '../../state/tally/summary.js';
import { type Head, headOf } from './piece-head.js';
import type { Slot } from './tally-cache.js';
import type { TallyView } from './tally-view.js';

/** Narrows a ranking to some keywords. */
export interface KeywordFilter {
  prefix?: string;
  category?: KeywordTest;
}

const MAX_CACHED_LENGTH = 2048;
/** A head that took fewer counts than this to find is not worth caching. */
const MIN_CACHED_COST = 128;

/** Names a piece within its tally. A summary has other keywords than the piece that it stands for. */
const nameOf = (piece: Piece, { index }: Slot): string =>
  `${piece instanceof Summary ? 'summary' : 'piece'} ${index}`;

/** Finds the heads (the commonest keywords) of pieces, for one region and filter. */
export class HeadReader {
  private readonly key: string;
  /** The first keyword with the prefix, and the first beyond: no UTF-8 text holds 0xFF. */
  private readonly range?: [Buffer, Buffer];

  constructor(
    private readonly view: TallyView,
    private readonly filter: KeywordFilter,
  ) {
    this.key = ` head ${view.places.key}\t${filter.category?.id ?? ''}`;
    const prefix = filter.prefix && Buffer.from(filter.prefix);
    if (prefix) this.range = [prefix, Buffer.concat([prefix, Buffer.of(0xff)])];
  }

  /**
   * Hands `use` a head that holds at least the counts above `cut`. It does so at once, unless the piece's
   * keywords have yet to be tested for the category.
   */
  read(piece: Piece, slot: Slot, cut: number, use: (head: Head) => void): void | Promise<void> {
    const mayBeCached = !this.range && piece.size >= MIN_CACHED_COST;
    const cached = mayBeCached && this.view.cache.get<Head>(slot.info.id, nameOf(piece, slot) + this.key);
    if (cached && cached.bound <= cut) return use(cached);
    const { category } = this.filter;
    if (!category) return use(this.compute(piece, slot, cut, undefined));
    return this.maskOf(piece, slot, category).then((mask) => use(this.compute(piece, slot, cut, mask)));
  }

  /** The most that a keyword can have which the piece leaves out, as a summary does. */
  mostLeftOut(piece: Piece): number {
    if (!(piece instanceof Summary) || (this.range && !piece.overlaps(...this.range))) return 0;
    return piece.mostLeftOut(this.view.places.runsOf(piece));
  }

  private compute(piece: Piece, slot: Slot, cut: number, mask: Uint8Array | undefined): Head {
    const { range } = this;
    const from = range ? piece.seek(range[0]) : piece.firstKept;
    const to = range ? piece.seek(range[1]) : piece.size;
    const head = headOf(piece, this.view.places, { from, to, mask }, cut);
    if (!range && head.cost >= MIN_CACHED_COST && head.length <= MAX_CACHED_LENGTH) {
      const copy = head.copy();
      const bytes = copy.indices.byteLength + copy.counts.byteLength;
      this.view.cache.set(slot.info.id, nameOf(piece, slot) + this.key, copy, bytes);
    }
    return head;
  }

  private async maskOf(piece: Piece, slot: Slot, category: KeywordTest): Promise<Uint8Array> {
    const { cache, pacer } = this.view;
    const name = `${nameOf(piece, slot)} mask ${category.id}`;
    const known = cache.get<Uint8Array>(slot.info.id, name);
    if (known) return known;
    const mask = new Uint8Array(piece.size);
    for (let index = piece.firstKept; index < piece.size; index++) {
      mask[index] = Number(category.matches(piece.keyword(index)));
      if (index % 64 === 0 && pacer.due) await pacer.pause();
    }
    return cache.set(slot.info.id, name, mask, mask.byteLength);
  }
}
