import { createHash } from 'node:crypto';
import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve, sep } from 'node:path';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import { lockPositions, readState, type ShipState, writeState } from './positions-file.js';

const SUFFIX = '.json';

/** Where a user's programs keep their state, by the XDG Base Directory Specification. */
export function defaultFolder(destination: string): string {
  const { XDG_STATE_HOME = '' } = process.env;
  const home = isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : join(homedir(), '.local', 'state');
  return join(home, 'hotsearch', 'ship', createHash('sha256').update(destination).digest('hex').slice(0, 16));
}

/**
 * What has been sent to one destination: in a folder, with a file for each log, or all in one file. Logs are known by
 * their content, and a file is locked only while a chunk is sent. So any number of `ship`s can share them.
 */
export class Positions {
  private readonly cache = new Map<string, { stamp: string; state: ShipState }>();

  private constructor(
    readonly location: string,
    private readonly isFolder: boolean,
  ) {}

  static async at(path: string): Promise<Positions> {
    const stats = await stat(path).catch(() => undefined);
    return new Positions(resolve(path), stats?.isDirectory() ?? false);
  }

  static async inFolder(folder: string): Promise<Positions> {
    await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
      throw new Problem(
        'store_unavailable',
        `Cannot keep positions in ${folder}: ${messageOf(error)}. Name another place with --positions.`,
      );
    });
    return new Positions(folder, true);
  }

  /** Whether a path is one of its own files, which are no logs. */
  holds(path: string): boolean {
    return path === this.location || path.startsWith(this.location + (this.isFolder ? sep : '.'));
  }

  fileOf(source: string): string {
    return this.isFolder ? join(this.location, source.replace(':', '-') + SUFFIX) : this.location;
  }

  async files(): Promise<string[]> {
    if (!this.isFolder) return [this.location];
    const names = (await readdir(this.location)).filter((name) => /^file-.*\.json$/.test(name));
    return names.map((name) => join(this.location, name));
  }

  /** Not to be changed. */
  async read(file: string): Promise<ShipState> {
    const stats = await stat(file).catch(() => undefined);
    const stamp = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
    const known = this.cache.get(file);
    if (known?.stamp === stamp) return known.state;
    const state = await readState(file);
    if (stats) this.cache.set(file, { stamp, state });
    return state;
  }

  /** Throws the Problem `conflict` if another process has the file. */
  async update<T>(
    file: string,
    change: (state: ShipState, save: () => Promise<void>) => Promise<T>,
  ): Promise<T> {
    const unlock = await lockPositions(file);
    try {
      const state = await readState(file);
      const isEmpty = (): boolean => this.isFolder && state.positions.size + state.pending.length === 0;
      return await change(state, () => (isEmpty() ? rm(file, { force: true }) : writeState(file, state)));
    } finally {
      this.cache.delete(file);
      await unlock();
    }
  }
}
