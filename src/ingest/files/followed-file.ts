import type { Stats } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { Unfinished } from '../../etl/decode/containers/unpack.js';
import { isBadContent, type OpenFile } from './content.js';
import { Doubt } from './doubt.js';
import { FileReader, type ReaderContext } from './file-reader.js';
import { liveName } from './listing.js';

/** A pause that no copy or compression in progress makes. */
const PAUSE_MS = 2000;
/** A file in doubt is read whole each time that it has grown, which may take one part in this many of the time. */
const COMPARING_SHARE = 10;

const DOUBT_RECHECK_MS = 10_000;

export const inodeOf = ({ dev, ino }: Stats): string => `${dev}:${ino}`;

/** One file on disk under whatever name, and when it is worth reading. What has been counted, its reader knows. */
export class FollowedFile {
  /** False for a rotated copy that the user did not name, until it turns out to belong to what is followed. */
  wanted = false;
  private readonly file: OpenFile;
  private handle?: FileHandle;
  private reader: FileReader;
  private grew = false;
  /** The file's state at the last reading; undefined when one is due. */
  private read?: { stamp: string; finished: boolean };
  unreadable = false;
  /** Since when it cannot be told from a counted file, and when it is worth comparing again. */
  private doubt?: { since: number; nextLookAt: number; error: Doubt };

  constructor(
    path: string,
    public stats: Stats,
    private readonly context: ReaderContext & { settleMs: number },
  ) {
    const handle = (): FileHandle => this.handle!;
    this.file = {
      path,
      label: path,
      signal: context.signal,
      get handle() {
        return handle();
      },
    };
    this.reader = new FileReader(this.file, context);
  }

  get path(): string {
    return this.file.path;
  }

  get isOpen(): boolean {
    return this.handle !== undefined;
  }

  /** Bytes not counted yet. For a compressed file that is being read, an estimate. */
  get behind(): number {
    if (!this.wanted || this.unreadable || (this.idle && (this.finished || this.reader.packed))) return 0;
    return Math.max(0, this.stats.size - (this.reader.counted ?? 0));
  }

  /** Whether nothing more is expected, so that a last line without a line end may count. */
  get finished(): boolean {
    const { mtimeMs, ctimeMs, nlink } = this.stats;
    // Renaming sets the change time and leaves the modification time.
    const movedIn = ctimeMs > mtimeMs && !this.grew && liveName(this.path) === this.path;
    if (this.reader.sealed) return true;
    return this.quietMs >= Math.min(this.context.settleMs, movedIn || nlink === 0 ? PAUSE_MS : Infinity);
  }

  /** Whether it was read, and has not changed since. */
  get idle(): boolean {
    return this.read?.stamp === this.stamp && this.read.finished >= this.finished;
  }

  /** A doubt that has not cleared up by itself, as that about a copy in progress or a log's first lines does. */
  get lastingDoubt(): Doubt | undefined {
    const { doubt, context } = this;
    const lasts = doubt && (this.finished || context.clock() - doubt.since >= context.settleMs);
    return lasts && this.wanted ? doubt.error : undefined;
  }

  seenAt(path: string, stats: Stats): void {
    // While the file was closed, its inode may have gone to another.
    if (path !== this.path && !this.isOpen) this.reader = new FileReader(this.file, this.context);
    this.file.path = this.file.label = path;
    this.grew ||= stats.size !== this.stats.size;
    this.stats = stats;
  }

  /** For a file that has left the watched names, while its writer may still have it open. */
  async seenByHandle(): Promise<void> {
    this.seenAt(this.path, await this.handle!.stat());
  }

  want(): void {
    if (!this.wanted) this.read = undefined;
    this.wanted = true;
  }

  /**
   * Reads the file if it has changed. Content that cannot be read may be only half written: with
   * `allowPartial`, its Problem is thrown only if it is still so after a pause.
   */
  async poll(allowPartial: boolean): Promise<void> {
    const { stamp, finished } = this;
    const paused = !allowPartial || this.quietMs >= PAUSE_MS;
    const startedAt = this.context.clock();
    if (this.idle || (this.unreadable && !paused) || startedAt < (this.doubt?.nextLookAt ?? 0)) return;
    if (!(await this.open())) return;
    try {
      this.unreadable = false;
      this.wanted ||= await this.reader.isKnown(finished);
      if (this.wanted) await this.reader.catchUp({ finished });
      this.read = { stamp, finished: finished || this.reader.sealed };
      this.doubt = undefined;
    } catch (error) {
      if (error instanceof Doubt) {
        const now = this.context.clock();
        this.doubt = {
          since: this.doubt?.since ?? now,
          nextLookAt: now + (now - startedAt) * COMPARING_SHARE,
          error,
        };
        this.read = { stamp, finished: finished || this.reader.sealed };
        return;
      }
      if (error instanceof Unfinished && !this.finished) {
        this.read = { stamp, finished };
        return;
      }
      if (!isBadContent(error)) throw error;
      this.unreadable = true;
      if (!paused) return;
      this.read = { stamp, finished: finished || this.reader.sealed };
      if (this.wanted) throw error;
    }
  }

  /** Makes a reading due if the store no longer has what was counted, though the file has not changed. */
  async checkPosition(): Promise<void> {
    // An erasure, or an import with `--as-new`, settles a doubt.
    const isDue = this.doubt && this.context.clock() >= this.doubt.nextLookAt + DOUBT_RECHECK_MS;
    if (isDue || (await this.reader.positionMoved())) this.read = undefined;
  }

  async close(): Promise<void> {
    const { handle } = this;
    this.handle = undefined;
    await handle?.close();
  }

  private get stamp(): string {
    return `${this.stats.size}:${this.stats.mtimeMs}:${this.stats.ctimeMs}`;
  }

  private get quietMs(): number {
    return this.context.clock() - Math.max(this.stats.mtimeMs, this.stats.ctimeMs);
  }

  /** False if the file was renamed or removed since it was listed: the next listing will tell. */
  private async open(): Promise<boolean> {
    if (this.handle) return true;
    try {
      this.handle = await open(this.path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return false;
      throw error;
    }
    if (inodeOf(await this.handle.stat()) !== inodeOf(this.stats)) await this.close();
    return this.isOpen;
  }
}
