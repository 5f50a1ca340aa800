import { withScratch } from '../../runtime/bytes/scratch.js';
import { Problem } from '../../runtime/errors/problem.js';
import { packCounts } from '../../state/all-time/increments.js';
import type { BoardCommit, PositionMove, Shard, TallyInfo } from '../../state/store.js';
import { BoardRows } from '../../state/tally/board-rows.js';
import { Piece } from '../../state/tally/piece.js';
import { placeId, placeKeyOf } from '../../state/tally/place.js';
import type { Interval } from '../../state/tally/slicer.js';
import { writeRows } from '../../state/tally/tally-builder.js';
import { newTallyId } from '../../state/tally/tally-id.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { sampleWithout, type Visit, visitsIn } from './sample-subtraction.js';

/** What a record added to one board, in the slice `[from, to)`. */
export interface Count extends Interval {
  board: string;
  keyword: string;
  place: string;
  weight: number;
  /** Only on the board of samples. */
  visit?: Visit;
}

interface Subtraction {
  remove: TallyInfo[];
  add: TallyInfo[];
}

const interrupted = (): Problem =>
  new Problem(
    'busy',
    'A line that was counted before its end was written waits for a backup or a merge to end.',
  );

/** Every cell of a few records' tallies, and every row of their samples. */
export function countsIn(boards: BoardCommit[]): Count[] {
  return boards.flatMap(({ board, tallies }) =>
    tallies.flatMap(({ info: { from, to }, pieces }) =>
      pieces
        .flatMap((bytes) => (isSampleBoard(board) ? visitsIn(bytes) : cellsIn(new Piece(bytes))))
        .map((cell) => ({ board, from, to, ...cell })),
    ),
  );
}

/**
 * Takes a count out of its tally, its board's total and the all-time counts, and makes `move`, all in one step.
 * Resolves to false, with nothing changed, if the count is no longer there, as after an erasure.
 * An equal record of the same slice cannot be told from an erased one, and is taken in its place.
 */
export async function takeBack(shard: Shard, count: Count, move: PositionMove): Promise<boolean> {
  if (await shard.snapshots.held()) throw interrupted();
  const { board, keyword, weight, visit } = count;
  // Merges only ever move a count into a slice around its own.
  const tallies = (await shard.tallies.list(board))
    .filter(({ from, to }) => from <= count.from && to >= count.to)
    .sort((a, b) => a.to - a.from - (b.to - b.from));
  const subtraction = visit
    ? await fromSamples(shard, tallies, count)
    : await fromTallies(shard, tallies, count);
  if (!subtraction) return false;
  const increments = visit ? [] : packCounts([{ keyword, count: weight }], -1);
  const erased = { total: weight, error: 0, increments, move };
  if (!(await shard.tallies.replace({ board, ...subtraction, erased }))) throw interrupted();
  await shard.allTime.flush(board);
  return true;
}

async function fromTallies(shard: Shard, tallies: TallyInfo[], count: Count): Promise<Subtraction | null> {
  for (const tally of tallies) {
    const pieces = await piecesOf(shard, tally);
    const index = pieces.findIndex((bytes) => holds(new Piece(bytes), count));
    if (index < 0) continue;
    const piece = new Piece(pieces[index]);
    const rest = withScratch(() => pieceWithout(piece, count));
    const total = tally.total - count.weight;
    const keywords = tally.keywords - piece.size + rest.keywords;
    return staged(shard, tally, { total, keywords }, pieces.toSpliced(index, 1, ...rest.pieces));
  }
  // Retention drops a slice and keeps its all-time counts.
  const state = (await shard.boards([count.board])).at(0);
  if (!state || count.to > state.retainedFrom) return null;
  const [allTime] = await shard.allTime.lookup(count.board, [count.keyword]);
  return allTime >= count.weight ? { remove: [], add: [] } : null;
}

async function fromSamples(shard: Shard, samples: TallyInfo[], count: Count): Promise<Subtraction | null> {
  // A busy slice may have kept the search and not its visitor, or joined that to a neighbour.
  for (const exactly of [true, false]) {
    for (const sample of samples) {
      const [bytes] = await piecesOf(shard, sample);
      const rest = withScratch(() => sampleWithout(bytes, sample, count, exactly));
      if (!rest) continue;
      const pieces = rest.flatMap(({ pieces }) => pieces);
      const keywords = rest.at(0)?.info.keywords ?? 0;
      return staged(shard, sample, { total: sample.total - count.weight, keywords }, pieces);
    }
  }
  return null;
}

async function piecesOf({ tallies }: Shard, { id, pieces }: TallyInfo): Promise<Uint8Array[]> {
  const all: Uint8Array[] = [];
  while (all.length < pieces) {
    const bytes = await tallies.piece(id, all.length);
    if (!bytes) throw interrupted();
    all.push(bytes);
  }
  return all;
}

async function staged(
  { tallies }: Shard,
  tally: TallyInfo,
  changes: Pick<TallyInfo, 'total' | 'keywords'>,
  pieces: Uint8Array[],
): Promise<Subtraction> {
  const bytes = pieces.reduce((sum, { length }) => sum + length, 0);
  const copy = { ...tally, ...changes, id: newTallyId(), bytes, pieces: pieces.length };
  for (const [index, piece] of pieces.entries()) await tallies.stage(copy.id, index, piece);
  return { remove: [tally], add: pieces.length > 0 ? [copy] : [] };
}

function cellsIn(piece: Piece): Pick<Count, 'keyword' | 'place' | 'weight'>[] {
  const { runs, cellKeywords, cellCounts } = piece.columns;
  return [...piece.places].flatMap((place, run) =>
    Array.from({ length: runs[run + 1] - runs[run] }, (_, offset) => ({
      keyword: piece.keyword(cellKeywords[runs[run] + offset]),
      place: placeKeyOf(place),
      weight: cellCounts[runs[run] + offset],
    })),
  );
}

function holds(piece: Piece, { keyword, place, weight }: Count): boolean {
  const [index, run] = [piece.find(Buffer.from(keyword)), piece.places.indexOf(placeId(place))];
  return index >= 0 && run >= 0 && piece.countAt(run, index) >= weight;
}

function pieceWithout(piece: Piece, count: Count): { pieces: Uint8Array[]; keywords: number } {
  const { text, offsets, runs, cellKeywords, cellCounts } = piece.columns;
  const [index, from] = [piece.find(Buffer.from(count.keyword)), placeId(count.place)];
  const rows = new BoardRows();
  piece.places.forEach((place, run) => {
    for (let cell = runs[run]; cell < runs[run + 1]; cell++) {
      const k = cellKeywords[cell];
      const weight = cellCounts[cell] - (k === index && place === from ? count.weight : 0);
      if (weight > 0) rows.add(rows.keywords.intern(text, offsets[k], offsets[k + 1]), 0, place, weight);
    }
  });
  return rows.length > 0 ? writeRows(rows) : { pieces: [], keywords: 0 };
}
