import { withScratch } from '../../runtime/bytes/scratch.js';
import { viewOf } from '../../runtime/bytes/words.js';
import { PackWriter } from '../../state/all-time/increments.js';
import type { Snapshot } from '../../state/snapshot.js';
import type { KeywordCount, TallyInfo } from '../../state/store.js';
import { BoardRows } from '../../state/tally/board-rows.js';
import { Piece } from '../../state/tally/piece.js';
import { placeId } from '../../state/tally/place.js';
import { writeRows } from '../../state/tally/tally-builder.js';
import { newTallyId } from '../../state/tally/tally-id.js';
import type { RowCount } from './recount.js';

/** A keyword's whole count in a tally, or a part of its count in one place. */
type Taken = KeywordCount & { place?: string };

/** Finds keywords in a tally. Its pieces are in keyword order, so few of them are read. */
export class TallySearch {
  private readonly pieces = new Map<number, Piece>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly tally: TallyInfo,
  ) {}

  /** The counts that it has of these keywords. */
  async totals(keywords: string[]): Promise<KeywordCount[]> {
    const found: KeywordCount[] = [];
    for (const keyword of keywords) {
      const at = await this.locate(keyword);
      if (at) found.push({ keyword, count: at.piece.columns.totals[at.index] });
    }
    return found;
  }

  /** As many of these counts as it holds together, each with its place. */
  async held(counts: Iterable<RowCount>): Promise<Map<RowCount, Taken>> {
    const used = new Map<string, number>();
    const held = new Map<RowCount, Taken>();
    for (const each of counts) {
      const { keyword, count, spots } = each;
      for (const { time, place } of spots) {
        const at = time >= this.tally.from && time < this.tally.to && (await this.locate(keyword));
        if (!at) continue;
        const run = at.piece.places.indexOf(placeId(place));
        const wanted = (used.get(`${run} ${keyword}`) ?? 0) + count;
        if (run < 0 || at.piece.countAt(run, at.index) < wanted) continue;
        used.set(`${run} ${keyword}`, wanted);
        held.set(each, { keyword, count, place });
        break;
      }
    }
    return held;
  }

  private async locate(keyword: string): Promise<{ piece: Piece; index: number } | undefined> {
    const bytes = Buffer.from(keyword);
    for (let low = 0, high = this.tally.pieces - 1; low <= high;) {
      const middle = (low + high) >>> 1;
      const piece = this.pieces.get(middle) ?? new Piece(await this.snapshot.piece(this.tally, middle));
      this.pieces.set(middle, piece);
      const index = piece.find(bytes);
      if (index >= 0) return { piece, index };
      if (piece.seek(bytes) === piece.size) low = middle + 1;
      else high = middle - 1;
    }
    return undefined;
  }
}

/** Stages a copy of the tally that lacks these counts. Null if nothing would be left. */
export async function stageWithout(
  snapshot: Snapshot,
  tally: TallyInfo,
  taken: Taken[],
): Promise<TallyInfo | null> {
  const total = taken.reduce((rest, { count }) => rest - count, tally.total);
  const copy = { ...tally, id: newTallyId(), total, bytes: 0, pieces: 0 };
  for (let index = 0; index < tally.pieces; index++) {
    const piece = await snapshot.piece(tally, index);
    const { pieces, gone } = withScratch(() => pieceWithout(piece, taken));
    copy.keywords -= gone;
    for (const bytes of pieces) {
      copy.bytes += bytes.length;
      await snapshot.tallies.stage(copy.id, copy.pieces++, bytes);
    }
  }
  return copy.pieces > 0 ? copy : null;
}

/** `gone` is how many keywords have nothing left. */
function pieceWithout(bytes: Uint8Array, taken: Taken[]): { pieces: Uint8Array[]; gone: number } {
  const piece = new Piece(bytes);
  const byIndex = new Map<number, Taken[]>();
  for (const each of taken) {
    const index = piece.find(Buffer.from(each.keyword));
    if (index >= 0) (byIndex.get(index) ?? byIndex.set(index, []).get(index)!).push(each);
  }
  if (byIndex.size === 0) return { pieces: [bytes], gone: 0 };
  const { text, offsets, runs, cellKeywords, cellCounts } = piece.columns;
  const rows = new BoardRows();
  piece.places.forEach((place, run) => {
    for (let cell = runs[run]; cell < runs[run + 1]; cell++) {
      const k = cellKeywords[cell];
      let left = cellCounts[cell];
      for (const each of byIndex.get(k) ?? [])
        if (!each.place || placeId(each.place) === place) left -= each.count;
      if (left > 0) rows.add(rows.keywords.intern(text, offsets[k], offsets[k + 1]), 0, place, left);
    }
  });
  return { pieces: rows.length > 0 ? writeRows(rows).pieces : [], gone: piece.size - rows.keywords.size };
}

/** The increments that take all of a tally out of the all-time counts. */
export async function negatedCounts(snapshot: Snapshot, tally: TallyInfo): Promise<Uint8Array[]> {
  const writer = new PackWriter();
  for (let index = 0; index < tally.pieces; index++) {
    const piece = new Piece(await snapshot.piece(tally, index));
    const { text, offsets, totals } = piece.columns;
    const words = viewOf(text);
    for (let k = piece.firstKept; k < piece.size; k++)
      writer.add(words, offsets[k], offsets[k + 1], -totals[k]);
  }
  return writer.finish();
}
