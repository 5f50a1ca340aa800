import type { ArchiveSettings } from '../../config/options/archive.js';
import type { ImportSettings } from '../../config/options/import.js';
import type { Target } from '../../connectors/targets/target.js';
import { openTarget } from '../../connectors/targets/targets.js';
import type { Chunk, Outcome } from '../../etl/chunk.js';
import { BUILT_IN_BOARDS, definitionsFor, hasField } from '../../etl/count/definitions.js';
import { measureRecords } from '../../etl/decode/framing.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { kindOf } from '../../etl/enrich/kinds/kinds.js';
import { fieldNamed } from '../../etl/parse/field-names.js';
import { IDENTIFIERS } from '../../etl/table/pseudonymise.js';
import type { Pipeline } from '../../ingest/pipeline.js';
import { sourceName } from '../../ingest/position.js';
import type { PreparedBatch } from '../../ingest/source.js';
import { printable, quoted } from '../../runtime/errors/printable.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { DAY } from '../../runtime/time/zone.js';
import type { Store } from '../../state/store.js';
import { type DataFile, readContents, readRows, stemOf } from '../contents.js';
import { isMasked } from '../layout.js';
import { covers, type Range, union } from '../line-ranges.js';
import { OPEN_LINE_STREAM } from '../stream-writer.js';
import { tableLayout } from '../table-layout.js';
import { BUILT_IN, encodeProgress, namesOfFiles, progressOf, unread } from './archive-operands.js';
import { type Head, keyOf, limitsOf } from './stream-limits.js';

export interface ImportParts {
  settings: ImportSettings & EtlSettings & ArchiveSettings;
  store: Store;
  pipeline: Pipeline;
  logger: Logger;
}

const BATCH_BYTES = 16 << 20;

/**
 * Counts an archive commit by commit. The store notes for each board which commits it has imported, and the archive
 * which ones the board counted as they came. Neither depends on a file's bytes, which an erasure may change.
 */
export class ArchiveImport {
  private isWhole = true;
  private isMasked = false;
  private readonly layouts = new Map<string, Pick<Chunk, 'settings'> & { layout: FullLayout }>();

  constructor(
    private readonly target: Target,
    private readonly parts: ImportParts,
  ) {}

  /** `importFiles` reads those that are of no commit as any other file, and gives how many records were new. False if any were left out. */
  async run(
    onCommit: (outcomes: Outcome[]) => Promise<void>,
    importFiles: (paths: string[]) => Promise<number>,
  ): Promise<boolean> {
    const { settings, pipeline } = this.parts;
    await pipeline.terms.agree();
    const boards = this.wantedBoards();
    const { heads, files } = await readContents(this.target);
    if (heads.length + files.length === 0) this.fail(`${this.target.location} holds no archive.`);
    this.isMasked = await isMasked(this.target);
    const limits = await limitsOf(heads, this.parts, this.isOwnArchive(), (message) => this.fail(message));
    const positions = await pipeline.positions();
    const counted = namesOfFiles(positions);
    const newest = files.reduce((most, { path }) => Math.max(most, dayOf(path) - DAY), 0);

    const merged: string[] = [];
    const streams = new Map<string, DataFile[][]>();
    for (const file of files) {
      if (!file.origin || counted.has(stemOf(file.path))) merged.push(file.path);
      else {
        const { stream, number } = file.origin;
        ((streams.get(stream) ?? streams.set(stream, []).get(stream)!)[number] ??= []).push(file);
      }
    }
    const headOf = new Map(heads.map((head) => [head.id.slice(0, 8), head]));
    const prefixes = [...headOf.keys(), ...streams.keys()].map((stream) =>
      sourceName('archive', `${stream}@`),
    );
    const hasCommits = [...positions.keys()].some((source) =>
      prefixes.some((each) => source.startsWith(each)),
    );
    // Before the commits, so that a run that was killed can go on with them.
    if (merged.length > 0)
      await this.importMerged(merged, hasCommits ? unread(merged, positions) : null, importFiles);
    // A stream that began while the files were listed is left for the next run.
    const later = new Set((await readContents(this.target)).heads.map(({ id }) => id.slice(0, 8)));
    for (const [stream, commits] of streams) {
      const head = headOf.get(stream);
      if (!head && later.has(stream)) continue;
      const key = head ? keyOf(head) : `${stream}@0`;
      const wanted = head ? commits.slice(0, (limits[key] ?? 0) + 1) : commits;
      await this.importStream({ key, head, commits: wanted, boards, newest }, onCommit);
    }

    const layouts = [...this.layouts.values()];
    const isFed = layouts.some(({ layout }) =>
      definitionsFor(layout, settings).some(({ name }) => name === settings.board),
    );
    if (settings.board && layouts.length > 0 && !isFed)
      this.fail(`The archive lacks a field that the board ${quoted(settings.board)} reads.`);
    return this.isWhole;
  }

  /** `added` are those that have come since the store imported commits, whose rows they may hold. Null if it has none. */
  private async importMerged(
    merged: string[],
    added: string[] | null,
    importFiles: (paths: string[]) => Promise<number>,
  ): Promise<void> {
    const leaveOut = (paths: string[], advice: string): void =>
      this.fail(
        `Files that were merged or imported singly are left out, such as ${printable(paths[0])}: ${advice}.`,
      );
    if (this.parts.settings.board)
      return leaveOut(merged, 'nothing tells whether the board has their records');
    if (this.target.location.includes('://')) return leaveOut(merged, 'import a local copy');
    if (added?.length) leaveOut(added, 'the store may have their records already, so import into a new one');
    const accepted = await importFiles(merged.filter((path) => !added?.includes(path)));
    if (added && accepted > 0)
      this.fail(
        `Merged files have changed since the last import, so ${accepted} records may count twice. Import into a new store.`,
      );
  }

  /** By the id under which their progress is kept. A board that has no id goes with the built-in ones. */
  private wantedBoards(): Map<string, string[]> {
    const { board } = this.parts.settings;
    const ids = this.parts.pipeline.terms.boardIds;
    if (board) {
      if (Object.hasOwn(ids, board) && ids[board]) return new Map([[ids[board], [board]]]);
      throw new Problem(
        'invalid_option',
        Object.hasOwn(ids, board)
          ? `The board ${quoted(board)} has counts that the archive knows nothing of. Give it another name.`
          : `--board takes a board that the config defines, and ${quoted(board)} is none.`,
      );
    }
    const boards = new Map([[BUILT_IN, BUILT_IN_BOARDS]]);
    for (const [name, id] of Object.entries(ids))
      boards.set(id || BUILT_IN, [...(boards.get(id || BUILT_IN) ?? []), name]);
    return boards;
  }

  private async importStream(
    stream: {
      key: string;
      head?: Head;
      commits: DataFile[][];
      boards: Map<string, string[]>;
      newest: number;
    },
    onCommit: (outcomes: Outcome[]) => Promise<void>,
  ): Promise<void> {
    const { pipeline, settings } = this.parts;
    const { key, head, commits, boards, newest } = stream;
    const source = sourceName('archive', key);
    const waiting = (): { signal: AbortSignal } => ({ signal: AbortSignal.timeout(settings.storeTimeout) });
    let from = await pipeline.position(source, waiting());
    const progress = progressOf(from);
    const tables = Boolean(settings.archive) && !settings.board && !this.isOwnArchive();
    const lacks = (id: string, number: number): boolean =>
      // The versions of an open line are one record.
      !(head?.stream.startsWith(OPEN_LINE_STREAM) && progress[id]) &&
      ![progress[id], head?.boards?.[id]].some((ranges = []) => covers(ranges, number, number + 1));

    let batch = { ids: [] as string[], numbers: [] as Range[], chunks: [] as Chunk[], bytes: 0 };
    let parsing: PreparedBatch | undefined;
    const commit = async (): Promise<void> => {
      const result = await parsing?.commit(waiting());
      if (result && !result.committed)
        throw new Problem('busy', 'Another process is importing the same archive.');
      if (result) await onCommit(result.results);
    };
    // One batch is parsed while the one before it commits.
    const flush = async (): Promise<void> => {
      const { ids, numbers, chunks } = batch;
      if (numbers.length === 0) return;
      batch = { ids, numbers: [], chunks: [], bytes: 0 };
      for (const id of ids) progress[id] = union([...(progress[id] ?? []), ...numbers]);
      const lines = chunks.reduce((sum, chunk) => sum + chunk.lines, from?.lines ?? 0);
      const to = { lines, checkpoint: encodeProgress(progress) };
      const wanted = ids.flatMap((id) => boards.get(id)!);
      const skipped = [...BUILT_IN_BOARDS, ...settings.boards.keys()].filter(
        (name) => !wanted.includes(name),
      );
      const next = pipeline.prepare({ source, from, to, chunks, newestAhead: newest }, { skipped, tables });
      await commit();
      [parsing, from] = [next, to];
    };

    for (const [number, files] of commits.entries()) {
      const ids = files ? [...boards.keys()].filter((id) => lacks(id, number)) : [];
      const chunks = ids.length > 0 && (await this.chunksOf(files));
      if (!chunks) continue;
      if (batch.bytes >= BATCH_BYTES || ids.join() !== batch.ids.join()) await flush();
      batch.ids = ids;
      batch.numbers.push([number, number + 1]);
      batch.chunks.push(...chunks);
      batch.bytes += chunks.reduce((sum, { data }) => sum + data.length, 0);
    }
    await flush();
    await commit();
  }

  private isOwnArchive(): boolean {
    const { settings } = this.parts;
    if (!settings.archive) return false;
    const own = openTarget('archive', settings);
    own.close?.();
    return own.location === this.target.location;
  }

  /** Null if a file is damaged. Its commit is then left for a later run. */
  private async chunksOf(files: DataFile[]): Promise<Chunk[] | null> {
    const chunks: Chunk[] = [];
    for (const file of files) {
      try {
        const rows = await readRows(this.target, file);
        const header = rows.subarray(0, rows.indexOf('\n') + 1);
        const data = rows.subarray(header.length);
        const reading = this.readingOf(header, file.path);
        const { lines } = measureRecords(data, reading.layout, true);
        chunks.push({ ...reading, data, lines, label: file.path, firstLine: 2 });
      } catch (error) {
        if (!(error instanceof Problem) || error.code !== 'unreadable_input') throw error;
        this.fail(messageOf(error));
        return null;
      }
    }
    return chunks;
  }

  /** Conditions on fields that were not archived as they came do not apply. */
  private readingOf(header: Buffer, path: string): Pick<Chunk, 'settings'> & { layout: FullLayout } {
    const { settings } = this.parts;
    const known = this.layouts.get(header.toString());
    if (known) return known;
    const layout = tableLayout(header, path, settings);
    const where = settings.where?.flatMap((condition) => {
      const { field, negated } = condition;
      const name = fieldNamed(kindOf(layout), field);
      if (!hasField(layout, field, settings)) return [];
      if (this.isMasked && ['ip', ...IDENTIFIERS].includes(name)) {
        this.parts.logger.warn(
          {},
          `The archive is masked, so --where on ${quoted(field)} does not apply to ${printable(path)} and its like.`,
        );
        return [];
      }
      // The second row of a search, which holds its number of results, has a type of the archive's own.
      const ofResults = { field, negated, isPattern: false, value: 'result_count' };
      return name === 'type' && !negated ? [condition, ofResults] : [condition];
    });
    const reading = { layout, settings: { where } as Chunk['settings'] };
    this.layouts.set(header.toString(), reading);
    return reading;
  }

  private fail(message: string): void {
    this.parts.logger.error({}, message);
    this.isWhole = false;
  }
}

/** In epoch seconds. */
const dayOf = (path: string): number => Date.parse(/date=([^/]+)/.exec(path)![1]) / 1000 || 0;
