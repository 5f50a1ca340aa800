import type { Chunk } from '../../etl/chunk.js';
import { BufferPool } from '../../etl/decode/buffer-pool.js';
import { READ_BYTES } from '../../etl/decode/containers/byte-reader.js';
import type { Unpacked } from '../../etl/decode/containers/unpack.js';
import { logsAmong, withoutRecords } from '../../etl/decode/log-file.js';
import type { Logger } from '../../runtime/logging/logger.js';
import type { Batch, ChunkResult, Intake, PreparedBatch } from '../source.js';
import { type Content, isBadContent, type OpenFile } from './content.js';
import { Doubt, evidenceOfDoubt } from './doubt.js';
import { type BatchOptions, type FileBatch, readBatches } from './file-batches.js';
import { encodePosition } from './file-position.js';
import { type FinderContext, type FoundPosition, PositionFinder } from './position-finder.js';
import { withCopy } from './spool.js';
import type { UbiRun } from './ubi-run.js';

/** The part of the pipeline that files need. `ship` stands in for it. */
export interface FileIntake extends Pick<Intake, 'position'> {
  prepare(batch: Batch): Pick<PreparedBatch, 'commit'>;
}

/** A new file is compared with all that have a position. */
export type ReaderIntake = FileIntake & Pick<Intake, 'positions'>;

/** An intake whose every wait for the store ends at a signal. */
export function withSignal(intake: ReaderIntake, signal: () => AbortSignal): ReaderIntake {
  return {
    position: (source) => intake.position(source, { signal: signal() }),
    positions: () => intake.positions({ signal: signal() }),
    prepare(batch) {
      const prepared = intake.prepare(batch);
      return { commit: () => prepared.commit({ signal: signal() }) };
    },
  };
}

export interface ReaderContext extends Omit<FinderContext, 'warn'> {
  intake: ReaderIntake;
  /** A file that may be an edit or a copy of a counted one is counted in full, and not refused with a `Doubt`. */
  asNew?: boolean;
  /** Without it, each input is read as if it were the only one. */
  ubi?: UbiRun;
  logger: Logger;
  chunkBytes: number;
  /** Batches that are parsed while one commits. */
  ahead: number;
  /** Stops the reading after the batch in hand. */
  signal?: AbortSignal;
}

export interface CatchUpOptions {
  /** Nothing more is expected, so a last line counts without its line end. */
  finished: boolean;
  /** Asked before the first commit of a file that is new; false leaves the file uncounted. */
  admit?(batches: AsyncIterable<FileBatch>): Promise<boolean>;
  onCommit?(results: ChunkResult[], offset: number): Promise<void>;
}

const TRIAL_CHUNK_BYTES = 16_384;

/** Counts the lines of one file that have not been counted, whoever counted the others and under whatever name. */
export class FileReader {
  /** As its `Content` said at the last reading. */
  packed = false;
  sealed = false;
  private readonly finder: PositionFinder;
  /** Of an archive or a workbook, as of the last reading. */
  private members: PositionFinder[] = [];
  private readonly warned = new Set<string>();

  constructor(
    private readonly file: OpenFile,
    private readonly context: ReaderContext,
  ) {
    this.finder = this.finderOf(file);
  }

  /** Bytes counted, as far as this reader knows; undefined if the file has no position. */
  get counted(): number | undefined {
    const ends = [this.finder, ...this.members].flatMap(({ latest }) =>
      latest?.stored ? [latest.position.checksums.end.offset] : [],
    );
    return ends.length > 0 ? ends.reduce((sum, offset) => sum + offset) : undefined;
  }

  /** Says why the last reading found no record. */
  get withoutRecords(): string {
    return withoutRecords(this.file.label, (this.members[0] ?? this.finder).detected);
  }

  /** Reads to the file's present end. Resolves to false if it holds no record yet. May throw a `Doubt`. */
  catchUp(options: CatchUpOptions): Promise<boolean> {
    return this.forEachLog(options.finished, (finder, content, finished) =>
      this.catchUpWith(finder, content, { ...options, finished }),
    );
  }

  /** Whether some of the file has been counted, under any name. */
  isKnown(finished: boolean): Promise<boolean> {
    return this.forEachLog(finished, async (finder, content, finished) =>
      Boolean((await finder.find(content, finished))?.stored),
    );
  }

  /** Whether the store has lost commits, or another reader has made some. */
  async positionMoved(): Promise<boolean> {
    for (const finder of [this.finder, ...this.members]) if (await finder.positionMoved()) return true;
    return false;
  }

  /**
   * Visits the file, or each of its members, and resolves to whether any visit did. A member is copied out first:
   * it is read several times, and reaching it may mean decompressing all that lie before it.
   */
  private async forEachLog(
    finished: boolean,
    visit: (finder: PositionFinder, content: Content, finished: boolean) => Promise<boolean>,
  ): Promise<boolean> {
    const content = await this.finder.open();
    this.packed = content.packed;
    this.sealed = content.sealed;
    this.members = [];
    if (!content.hasMembers) return visit(this.finder, content, finished || content.packed);

    const doubts: Doubt[] = [];
    const visitMember = (member: Unpacked): Promise<boolean> =>
      withCopy(member, this.file, async (copy) => {
        const finder = this.finderOf(copy);
        this.members.push(finder);
        return visit(finder, await finder.open(), true).catch((error: unknown) => {
          if (!(error instanceof Doubt)) throw error;
          doubts.push(error);
          return true;
        });
      });
    let any = false;
    for await (const result of logsAmong(
      content.parts(),
      { ...content.options, label: this.file.label },
      visitMember,
    ))
      any ||= result;
    if (doubts.length > 0) throw doubts[0];
    return any;
  }

  private finderOf(file: OpenFile): PositionFinder {
    return new PositionFinder(file, { ...this.context, warn: (message) => this.warnOnce(message) });
  }

  private async catchUpWith(
    finder: PositionFinder,
    content: Content,
    options: CatchUpOptions,
  ): Promise<boolean> {
    for (; ; content = await finder.open()) {
      const found = await finder.find(content, options.finished);
      if (!found) return false;
      if (found.asNew) await this.settleDoubt(finder, content, found, options.finished);
      const latest = finder.latest!;
      if (latest.relation.kind === 'shorter') return true;
      const { ubi } = this.context;
      if (ubi) latest.position = await ubi.positionFor(content, latest.position, this.context);
      if (await this.commitAll(finder, content, options)) return true;
    }
  }

  private async settleDoubt(
    finder: PositionFinder,
    content: Content,
    found: FoundPosition,
    finished: boolean,
  ): Promise<void> {
    const { counted, probe, asNew } = this.context;
    if (asNew && !found.stored) return;
    const start = found.asNew!;
    const batching = { ...this.batching(found, finished), chunkBytes: READ_BYTES };
    let timed: Promise<boolean> | undefined;
    const evidence = await evidenceOfDoubt({
      ...{ content, found, counted },
      isTimed: () => (timed ??= probe.isTimed(content, start.position.layout)),
      batches: () => readBatches(content, { ...found.position, sketch: undefined }, batching),
    });
    if (!evidence || (asNew && evidence.ofRest)) return;
    // One that is still being written may yet turn out to be the counted file itself.
    finder.latest = asNew && (finished || found.relation.kind !== 'shorter') ? start : undefined;
    if (!finder.latest) throw new Doubt(content.file, evidence);
  }

  private batching({ source, position }: FoundPosition, finished: boolean): BatchOptions {
    const { settings, probe, chunkBytes } = this.context;
    // Files that differ only in the time of their names may swap sources in a new store. The archive, which
    // outlives stores, tells them apart by that time.
    const stream = [source, position.layout.namedTime].filter(Boolean).join('@');
    return { stream, chunkBytes, maxLineBytes: settings.maxLineBytes, finished, probe };
  }

  /** False if the position or the content changed on the way. */
  private async commitAll(
    finder: PositionFinder,
    content: Content,
    options: CatchUpOptions,
  ): Promise<boolean> {
    const found = finder.latest!;
    const { intake, counted, probe, chunkBytes, ahead, signal } = this.context;
    const { source, position: start } = found;
    const batching = this.batching(found, options.finished);
    const { stream } = batching;
    if (!found.stored && options.admit) {
      const trial = readBatches(content, start, { ...batching, chunkBytes: TRIAL_CHUNK_BYTES });
      if (!(await options.admit(trial))) return true;
    }
    const isFarBehind = (await content.size()) - start.checksums.end.offset > chunkBytes;
    const newestAhead = isFarBehind ? await probe.newest(content, start.layout) : undefined;

    const buffers = new BufferPool();
    const queue: { prepared: Pick<PreparedBatch, 'commit'>; chunks: Chunk[]; after: FoundPosition }[] = [];
    const commitDownTo = async (length: number): Promise<boolean> => {
      while (queue.length > length && !signal?.aborted) {
        const { prepared, chunks, after } = queue.shift()!;
        const result = await prepared.commit();
        if (!result.committed) return false;
        for (const { data } of chunks) buffers.done(data);
        if (!finder.latest?.stored) for (const notice of start.layout.notices) this.warnOnce(notice);
        counted.note({ source, stored: after.stored!, position: after.position });
        finder.latest = after;
        await options.onCommit?.(result.results, this.counted!);
      }
      return true;
    };

    let from = found.stored;
    try {
      for await (const { chunks, position } of readBatches(content, start, { ...batching, buffers })) {
        if (signal?.aborted) return true;
        if (!(await content.intact())) return commitDownTo(0).then(() => false);
        const to = encodePosition(position);
        const prepared = intake.prepare({ source, stream, from, to, chunks, newestAhead });
        queue.push({
          prepared,
          chunks,
          after: { source, stored: to, position, relation: found.relation },
        });
        from = to;
        if (!(await commitDownTo(ahead))) return false;
      }
    } catch (error) {
      // The lines before a damaged part of the file count all the same.
      if (isBadContent(error)) await commitDownTo(0);
      throw error;
    }
    return commitDownTo(0);
  }

  private warnOnce(message: string): void {
    if (!this.warned.has(message)) this.context.logger.warn({ file: this.file.path }, message);
    this.warned.add(message);
  }
}
