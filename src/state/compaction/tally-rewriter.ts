import type { WorkerPool } from '../../runtime/threads/worker-pool.js';
import type { Tallies, TallyInfo } from '../store.js';
import { BoardRows } from '../tally/board-rows.js';
import type { Written } from '../tally/piece-writer.js';
import { Piece } from '../tally/piece.js';
import { placeId } from '../tally/place.js';
import type { Interval } from '../tally/slicer.js';
import { writeRows } from '../tally/tally-builder.js';
import { newTallyId } from '../tally/tally-id.js';
import { mergeTask, type PieceRange, trimTask } from './piece-tasks.js';

export interface RewriteLimits {
  /** How much input one step of a merge holds, beyond one piece of each tally. */
  stepBytes: number;
  maxPieceKeywords?: number;
}

/** A tally being read from its first keyword to its last. */
interface Reader {
  info: TallyInfo;
  loaded: number;
  held: { piece: Piece; bytes: Uint8Array; from: number }[];
}

/** Another worker replaced a tally first. */
class TallyGone extends Error {}

/** Replaces tallies by a merged or a trimmed one, a few pieces at a time. Losing a race is harmless. */
export class TallyRewriter {
  constructor(
    private readonly tallies: Tallies,
    private readonly board: string,
    private readonly pool: WorkerPool,
    private readonly limits: RewriteLimits = { stepBytes: 4 * 1024 * 1024 },
  ) {}

  /** Answers whether the merged tally took the place of `inputs`. */
  merge(inputs: TallyInfo[], slice: Interval): Promise<boolean> {
    return this.rewrite(inputs, slice, async (output) => {
      const readers: Reader[] = inputs.map((info) => ({ info, loaded: 0, held: [] }));
      for (
        let ranges = await this.nextStep(readers);
        ranges.length > 0;
        ranges = await this.nextStep(readers)
      ) {
        const { maxPieceKeywords } = this.limits;
        const size = ranges.reduce((sum, { bytes }) => sum + bytes.length, 0);
        await this.append(output, await this.pool.run(mergeTask, { ranges, maxPieceKeywords }, size));
      }
    });
  }

  /** Keeps the `cap` commonest keywords. The rest add up under the empty keyword, in the first piece. */
  trim(input: TallyInfo, cap: number): Promise<boolean> {
    return this.rewrite([input], input, async (output) => {
      const cut = await this.findCut(input, cap);
      const dropped = new BoardRows();
      const emptyKeyword = dropped.keywords.internText('');
      output.error += cut.threshold;
      output.pieces = 1;
      for (let index = 0; index < input.pieces; index++) {
        const bytes = await this.load(input, index);
        const trimmed = await this.pool.run(trimTask, { bytes, ...cut }, bytes.length);
        cut.ties = trimmed.tiesLeft;
        for (const [place, count] of trimmed.dropped) dropped.add(emptyKeyword, 0, placeId(place), count);
        await this.append(output, trimmed.kept);
      }
      const [first] = writeRows(dropped).pieces;
      output.bytes += first.length;
      await this.tallies.stage(output.id, 0, first);
    });
  }

  private async rewrite(
    inputs: TallyInfo[],
    { from, to }: Interval,
    write: (output: TallyInfo) => Promise<void>,
  ): Promise<boolean> {
    const sum = (key: 'total' | 'error'): number => inputs.reduce((total, info) => total + info[key], 0);
    const output = {
      id: newTallyId(),
      from,
      to,
      total: sum('total'),
      error: sum('error'),
      keywords: 0,
      bytes: 0,
      pieces: 0,
    };
    try {
      await write(output);
    } catch (error) {
      // The replacement below is then refused, which also discards what was staged.
      if (!(error instanceof TallyGone)) throw error;
      output.pieces = -1;
    }
    return this.tallies.replace({ board: this.board, remove: inputs, add: [output] });
  }

  /** The next keyword range of all readers: up to where the one that has been read least ends. */
  private async nextStep(readers: Reader[]): Promise<PieceRange[]> {
    const unfinished = (): Reader[] => readers.filter(({ info, loaded }) => loaded < info.pieces);
    const lastKeyword = ({ held }: Reader): Uint8Array =>
      held.at(-1)!.piece.keywordBytes(held.at(-1)!.piece.size - 1);
    const laggard = (): Reader | undefined =>
      unfinished().sort((a, b) => Buffer.compare(lastKeyword(a), lastKeyword(b)))[0];

    const starved = unfinished().filter(({ held }) => held.length === 0);
    let size = (await Promise.all(starved.map((reader) => this.advance(reader)))).reduce((a, b) => a + b, 0);
    while (size < this.limits.stepBytes && laggard()) size += await this.advance(laggard()!);

    const behind = laggard();
    const end = behind && Buffer.concat([lastKeyword(behind), Buffer.of(0)]);
    return readers.flatMap((reader) => {
      const ranges = reader.held.map((held) => {
        const range = {
          bytes: held.bytes,
          from: held.from,
          to: end ? held.piece.seek(end) : held.piece.size,
        };
        held.from = range.to;
        return range;
      });
      reader.held = reader.held.filter(({ piece, from }) => from < piece.size);
      return ranges.filter(({ from, to }) => from < to);
    });
  }

  private async advance(reader: Reader): Promise<number> {
    const bytes = await this.load(reader.info, reader.loaded++);
    reader.held.push({ piece: new Piece(bytes), bytes, from: 0 });
    return bytes.length;
  }

  /** The highest count to drop, and how many keywords of that count still fit. */
  private async findCut(input: TallyInfo, cap: number): Promise<{ threshold: number; ties: number }> {
    const keywordsByCount = new Map<number, number>();
    for (let index = 0; index < input.pieces; index++) {
      const piece = new Piece(await this.load(input, index));
      for (const count of piece.columns.totals.subarray(piece.firstKept)) {
        keywordsByCount.set(count, (keywordsByCount.get(count) ?? 0) + 1);
      }
    }
    let room = cap;
    for (const [count, keywords] of [...keywordsByCount].sort(([a], [b]) => b - a)) {
      if (keywords > room) return { threshold: count, ties: room };
      room -= keywords;
    }
    throw new RangeError(`Tally ${input.id} has no more than ${cap} keywords`);
  }

  private async load(info: TallyInfo, index: number): Promise<Uint8Array> {
    const bytes = await this.tallies.piece(info.id, index);
    if (!bytes) throw new TallyGone();
    return bytes;
  }

  private async append(output: TallyInfo, { pieces, keywords }: Written): Promise<void> {
    output.keywords += keywords;
    for (const piece of pieces) {
      output.bytes += piece.length;
      await this.tallies.stage(output.id, output.pieces++, piece);
    }
  }
}
