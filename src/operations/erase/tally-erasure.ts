import { withScratch } from '../../runtime/bytes/scratch.js';
import { viewOf } from '../../runtime/bytes/words.js';
import { PackWriter } from '../../state/all-time/increments.js';
import type { Snapshot } from '../../state/snapshot.js';
import type { KeywordCount, TallyInfo } from '../../state/store.js';
import { BoardRows } from '../../state/tally/board-rows.js';
import { Piece } from '../../state/tally/piece.js';
import { writeRows } from '../../state/tally/tally-builder.js';
import { newTallyId } from '../../state/tally/tally-id.js';

/** The counts that a tally has of these keywords. Its pieces are in keyword order, so few of them are read. */
export async function findKeywords(
  snapshot: Snapshot,
  tally: TallyInfo,
  keywords: string[],
): Promise<KeywordCount[]> {
  const pieces = new Map<number, Piece>();
  const found: KeywordCount[] = [];
  for (const keyword of keywords) {
    const bytes = Buffer.from(keyword);
    for (let low = 0, high = tally.pieces - 1; low <= high;) {
      const middle = (low + high) >>> 1;
      const piece = pieces.get(middle) ?? new Piece(await snapshot.piece(tally, middle));
      pieces.set(middle, piece);
      const index = piece.find(bytes);
      if (index >= 0) {
        found.push({ keyword, count: piece.columns.totals[index] });
        break;
      }
      if (piece.seek(bytes) === piece.size) low = middle + 1;
      else high = middle - 1;
    }
  }
  return found;
}

/** Stages a copy of the tally that lacks the `found` keywords. Null if nothing would be left. */
export async function stageWithout(
  snapshot: Snapshot,
  tally: TallyInfo,
  found: KeywordCount[],
): Promise<TallyInfo | null> {
  const total = found.reduce((rest, { count }) => rest - count, tally.total);
  const copy = {
    ...tally,
    id: newTallyId(),
    total,
    keywords: tally.keywords - found.length,
    bytes: 0,
    pieces: 0,
  };
  for (let index = 0; index < tally.pieces; index++) {
    const piece = await snapshot.piece(tally, index);
    for (const bytes of withScratch(() => pieceWithout(piece, found))) {
      copy.bytes += bytes.length;
      await snapshot.tallies.stage(copy.id, copy.pieces++, bytes);
    }
  }
  return copy.pieces > 0 ? copy : null;
}

function pieceWithout(bytes: Uint8Array, found: KeywordCount[]): Uint8Array[] {
  const piece = new Piece(bytes);
  const gone = new Set(
    found.map(({ keyword }) => piece.find(Buffer.from(keyword))).filter((index) => index >= 0),
  );
  if (gone.size === 0) return [bytes];
  const { text, offsets, runs, cellKeywords, cellCounts } = piece.columns;
  const rows = new BoardRows();
  piece.places.forEach((place, run) => {
    for (let cell = runs[run]; cell < runs[run + 1]; cell++) {
      const k = cellKeywords[cell];
      if (!gone.has(k))
        rows.add(rows.keywords.intern(text, offsets[k], offsets[k + 1]), 0, place, cellCounts[cell]);
    }
  });
  return rows.length > 0 ? writeRows(rows).pieces : [];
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
