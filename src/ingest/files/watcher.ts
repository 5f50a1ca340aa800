import type { FollowSettings } from '../../config/options/watch.js';
import { messageOf } from '../../runtime/errors/problem.js';
import type { SourceStatus } from '../source.js';
import { isBadContent } from './content.js';
import { CountedFiles } from './counted-files.js';
import type { ReaderContext } from './file-reader.js';
import { FollowedFile, inodeOf } from './followed-file.js';
import { LineProbe } from './line-probe.js';
import { type Listed, listFiles, liveName } from './listing.js';
import { UbiRun } from './ubi-run.js';

/** The latest files stay open, so that they can be read to the end after being moved away or removed. */
const MAX_OPEN_FILES = 128;
const POSITION_CHECKS_A_POLL = 16;

export interface WatcherOptions extends Omit<ReaderContext, 'probe' | 'counted' | 'settings'> {
  settings: ReaderContext['settings'] & FollowSettings;
  /** Directories, paths or patterns. */
  targets: string[];
  ignores?(path: string): boolean;
}

/** Keeps track of the files behind some names, through every kind of rotation. */
export class Watcher {
  private readonly files = new Map<string, FollowedFile>();
  private readonly context: ReaderContext & { settleMs: number };
  private readonly startedAt: number;
  private readonly incidents: Record<string, number> = {};
  private failures = new Set<string>();
  private readonly unmatched = new Set<string>();
  private readonly unreadable = new WeakSet<FollowedFile>();
  private readonly doubtful = new WeakSet<FollowedFile>();
  /**
   * For each log, when the oldest of its rotated copies that was counted was last written. Newer copies hold
   * what was logged while the service was down, so they are read too.
   */
  private readonly followedSince = new Map<string, number>();
  private nextCheck = 0;

  constructor(private readonly options: WatcherOptions) {
    const { settings, clock, intake } = options;
    this.context = {
      ...options,
      probe: new LineProbe(settings, clock),
      counted: new CountedFiles(intake),
      ubi: new UbiRun({
        files: () => [...this.files.values()].flatMap(({ path, wanted }) => (wanted ? path : [])),
        settings,
        warn: (message) => options.logger.warn({}, message),
      }),
      settleMs: settings.watchSettle,
    };
    this.startedAt = clock();
  }

  /** Looks at every file once, and reads what is new. With `allowPartial`, a damaged file is given time to be completed. */
  async poll(allowPartial = true): Promise<void> {
    const failures = new Set<string>();
    this.context.counted.expire();
    const attempt = async (name: string, action: () => Promise<void>): Promise<void> => {
      try {
        if (!this.options.signal?.aborted) await action();
      } catch (error) {
        if (this.options.signal?.aborted) return;
        const failure = `Cannot read ${name}: ${messageOf(error)}`;
        if (!this.failures.has(failure)) this.options.logger.error({ file: name }, failure);
        failures.add(failure);
      }
    };

    const listed = new Set<FollowedFile>();
    for (const target of this.options.targets) {
      await attempt(target, async () => (await this.list(target)).forEach((file) => listed.add(file)));
    }
    // Oldest first, and in the same order after a restart: files that begin alike are numbered by it.
    const files = [...this.files.values()].sort(
      (a, b) => a.stats.mtimeMs - b.stats.mtimeMs || (a.path < b.path ? -1 : 1),
    );
    for (const file of this.nextToCheck(files)) await attempt(file.path, () => file.checkPosition());

    for (const [index, file] of files.entries()) {
      const name = liveName(file.path);
      const isRecent = file.stats.mtimeMs >= (this.followedSince.get(name) ?? this.startedAt);
      if (isRecent) file.want();
      await attempt(file.path, () => (listed.has(file) ? this.read(file, allowPartial) : this.drain(file)));
      if (file.wanted && name !== file.path && !isRecent) this.followedSince.set(name, file.stats.mtimeMs);
      if (listed.has(file) && index < files.length - MAX_OPEN_FILES) await file.close();
    }
    this.failures = failures;
  }

  status(): Omit<SourceStatus, 'name'> {
    const lag = [...this.files.values()]
      .filter((file) => file.behind > 0)
      .map((file) => ({ name: file.path, behind: file.behind, unit: 'bytes' as const }));
    return { trouble: [...this.failures][0] ?? null, lag, incidents: { ...this.incidents } };
  }

  async close(): Promise<void> {
    await Promise.all([...this.files.values()].map((file) => file.close()));
  }

  /** The targets that stand for no directory and no file. */
  get missing(): string[] {
    return [...this.unmatched];
  }

  private async list(target: string): Promise<FollowedFile[]> {
    const listed = await listFiles(target);
    if (listed) this.unmatched.delete(target);
    else if (!this.unmatched.has(target)) {
      this.unmatched.add(target);
      this.options.logger.warn({ target }, `No file or directory matches ${target} at present.`);
    }
    return (listed ?? []).filter(({ path }) => !this.options.ignores?.(path)).map((file) => this.track(file));
  }

  private track({ path, stats, matches }: Listed): FollowedFile {
    if (!this.files.has(inodeOf(stats))) this.context.ubi?.expire();
    const file = this.files.get(inodeOf(stats)) ?? new FollowedFile(path, stats, this.context);
    this.files.set(inodeOf(stats), file);
    file.seenAt(path, stats);
    if (matches) file.want();
    return file;
  }

  private nextToCheck(files: FollowedFile[]): FollowedFile[] {
    if (this.nextCheck >= files.length) this.nextCheck = 0;
    return files
      .slice(this.nextCheck, (this.nextCheck += POSITION_CHECKS_A_POLL))
      .filter((file) => file.idle);
  }

  private async read(file: FollowedFile, allowPartial: boolean): Promise<void> {
    try {
      await file.poll(allowPartial);
      if (!file.unreadable) this.unreadable.delete(file);
    } catch (error) {
      if (!isBadContent(error)) throw error;
      // One stray file in a directory must not make the service unready.
      if (!this.unreadable.has(file)) this.incident('unreadable_file', file, error.message);
      this.unreadable.add(file);
    }
    const doubt = file.lastingDoubt;
    if (doubt && !this.doubtful.has(file)) this.incident('doubtful_file', file, doubt.message);
    if (doubt) this.doubtful.add(file);
    else this.doubtful.delete(file);
  }

  /** Reads a file that no longer has a watched name for as long as something may be writing to it. */
  private async drain(file: FollowedFile): Promise<void> {
    if (file.isOpen) {
      await file.seenByHandle();
      const { finished } = file;
      await this.read(file, true);
      if (!finished) return;
    } else if (file.behind > 0) {
      this.incident('file_vanished', file, `${file.path} went away before all of it had been read.`);
    }
    this.files.delete(inodeOf(file.stats));
    await file.close();
  }

  private incident(code: string, file: FollowedFile, message: string): void {
    this.incidents[code] = (this.incidents[code] ?? 0) + 1;
    this.options.logger.warn({ code, file: file.path }, message);
  }
}
