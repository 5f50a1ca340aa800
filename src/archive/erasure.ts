import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import type { Target } from '../connectors/targets/target.js';
import { inMemory } from '../etl/decode/containers/byte-reader.js';
import { parquetShape } from '../etl/decode/parquet-file.js';
import { type Row, splitRows } from '../etl/table/rows.js';
import { printable } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import { CommitLog, crcSuffix } from './commit-log.js';
import {
  changedMeanwhile,
  type Contents,
  type DataFile,
  readContents,
  readRows,
  stemOf,
} from './contents.js';
import { encodeParquet } from './parquet/parquet-writer.js';

/** What is left of a row: itself, a changed copy, or nothing. */
export type RowEdit = (row: Row) => Row | null;

/** Files that are of no stream, as those that the user has merged, are rewritten by the commits of this one. */
const MERGED_FILES = 'merged files';

/**
 * Takes rows out of an archive's files. Each rewrite is a commit of the file's stream, so it happens whole and once,
 * whoever else writes or dies. The stream keeps its lines and their checksums, so a replay does not add them again.
 */
export class ArchiveEraser {
  /** Why, by the path of each file that could not be read or rewritten. */
  readonly leftOut = new Map<string, string>();

  constructor(private readonly target: Target) {}

  /** Finishes the commits that were cut short, and deletes the drafts of those that lost. */
  async recover(): Promise<void> {
    for (const { stream } of (await readContents(this.target)).heads)
      await new CommitLog(this.target, stream).recover();
  }

  async isEmpty(): Promise<boolean> {
    const { heads, files } = await readContents(this.target);
    return heads.length + files.length === 0;
  }

  /** A file at a time. */
  async visit(see: (rows: Row[], file: DataFile) => void, contents?: Contents): Promise<void> {
    for (const file of (contents ?? (await readContents(this.target))).files)
      see((await this.read(file))?.rows ?? [], file);
  }

  /** Notes a file as left out if not. */
  canRewrite({ path }: DataFile): boolean {
    if (/^[\w.-]+$/.test(posix.basename(path))) return true;
    this.leftOut.set(path, 'Rename it with only letters, digits, dots and dashes.');
    return false;
  }

  /** Gives how many rows went or changed. */
  async erase(edit: RowEdit, isWanted: (file: DataFile) => boolean = () => true): Promise<number> {
    const { heads, files } = await readContents(this.target);
    const streams = new Map(heads.map(({ id, stream }) => [id.slice(0, 8), stream]));
    let erased = 0;
    for (const file of files.filter(isWanted)) {
      const table = await this.read(file);
      if (!table) continue;
      const edited = table.rows.map(edit);
      const changed = edited.filter((row, index) => row !== table.rows[index]).length;
      if (changed === 0 || !this.canRewrite(file)) continue;
      const kept = edited.filter((row) => row !== null);
      const log = new CommitLog(this.target, streams.get(file.origin?.stream ?? '') ?? MERGED_FILES);
      await log.recover();
      await this.rewrite(
        log,
        file.path,
        kept.length > 0 ? await this.encode(file.path, table.header, kept) : null,
      );
      erased += changed;
    }
    return erased;
  }

  private async rewrite(log: CommitLog, path: string, data: Uint8Array | null): Promise<void> {
    const folder = posix.dirname(path);
    const name = `${stemOf(path)}-e${randomBytes(6).toString('hex')}${data ? crcSuffix(data) : ''}${posix.extname(path)}`;
    for (let tried = false; ; tried = true) {
      // In this order: a commit that follows this head finds the file as it is listed now.
      const head = await log.recover();
      const names = await this.target.list(folder);
      if (!names.includes(posix.basename(path))) {
        const versions = names.filter((each) => stemOf(each) === stemOf(path));
        if (tried && (data ? versions.includes(name) : versions.length === 0)) return;
        throw changedMeanwhile(path);
      }
      await log.proposeRewrite(head, path, data && { path: `${folder}/${name}`, data });
    }
  }

  private async encode(path: string, header: Buffer, rows: Row[]): Promise<Uint8Array> {
    const csv = Buffer.concat(rows.map(({ bytes }) => bytes));
    if (path.endsWith('.csv')) return Buffer.concat([header, csv]);
    const old = await this.target.read(path);
    if (!old) throw changedMeanwhile(path);
    const { table, timezone, columns } = await parquetShape(inMemory(old), path);
    const times = Float64Array.from(rows, (row) => Date.parse(row.get('datetime')));
    return encodeParquet({ table, columns, date: '', runs: [{ csv, times }] }, timezone);
  }

  private async read(file: DataFile): Promise<ReturnType<typeof splitRows> | null> {
    try {
      return splitRows(await readRows(this.target, file));
    } catch (error) {
      if (!(error instanceof Problem) || error.code !== 'unreadable_input') throw error;
      this.leftOut.set(file.path, printable(error.message));
      return null;
    }
  }
}
