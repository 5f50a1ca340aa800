import { mkdir, open, readdir, readFile, rename, rm, rmdir, stat, writeFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { dirname, join } from 'node:path';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { OutgoingMessage } from './destination.js';

const VERSION = 1;
/** A folder that is missing so often is not being removed by others. */
const LOCK_TRIES = 100;

/** A position as the file holds it: `cursor` is its checkpoint. */
export interface StoredPosition {
  cursor: string;
  lines: number;
  seen: number;
  /** Names the paths that were followed when it was last seen. */
  targets?: string;
}

export interface ShipState {
  /** `seen` is when a file with this content was last there, in epoch milliseconds. */
  positions: Map<string, StoredPosition>;
  /** What the positions include, and may not have arrived. */
  pending: OutgoingMessage[];
  /** How many lines the pending messages hold together. */
  pendingLines?: number;
  /** Where the last run sent its lines. */
  destination?: string;
  /** Tells this sender's lines from another machine's that are the same. */
  id?: string;
}

interface Stored extends Pick<ShipState, 'pendingLines' | 'destination' | 'id'> {
  version: number;
  positions: Record<string, StoredPosition>;
  pending: (Omit<OutgoingMessage, 'data'> & { data: string })[];
}

export async function readState(path: string): Promise<ShipState> {
  let stored: Stored;
  try {
    stored = JSON.parse(await readFile(path, 'utf8')) as Stored;
    if (typeof stored?.version !== 'number' || (stored.version === VERSION && !stored.positions)) {
      throw new Error('it was not written by "hotsearch ship"');
    }
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { positions: new Map(), pending: [] };
    throw new Problem(
      'unreadable_input',
      `Cannot read the positions in ${path}: ${messageOf(error)}. Without them, every line would be sent again.`,
    );
  }
  const { version, positions, pending, ...notes } = stored;
  if (version > VERSION) {
    throw new Problem(
      'store_mismatch',
      `${path} has format ${version}, and this release reads up to ${VERSION}. Upgrade Hotsearch.`,
    );
  }
  return {
    ...notes,
    positions: new Map(Object.entries(positions)),
    pending: pending.map((message) => ({ ...message, data: Buffer.from(message.data, 'base64') })),
  };
}

/** Replaces the file whole, and resolves once that would outlast a power cut. */
export async function writeState(path: string, { positions, pending, ...notes }: ShipState): Promise<void> {
  const stored: Stored = {
    version: VERSION,
    ...notes,
    positions: Object.fromEntries(positions),
    pending: pending.map((message) => ({ ...message, data: Buffer.from(message.data).toString('base64') })),
  };
  try {
    // It may hold lines of a log, so it is closed to other users, whatever an earlier one allowed.
    await rm(`${path}.tmp`, { force: true });
    const file = await open(`${path}.tmp`, 'wx', 0o600);
    await file
      .writeFile(JSON.stringify(stored))
      .then(() => file.sync())
      .finally(() => file.close());
    await rename(`${path}.tmp`, path);
    if (process.platform === 'win32') return;
    const folder = await open(dirname(path));
    await folder.sync().finally(() => folder.close());
  } catch (error) {
    throw new Problem('store_unavailable', `Cannot write the positions to ${path}: ${messageOf(error)}`);
  }
}

/**
 * Keeps other `ship`s off a file of positions, and resolves to a function that unlocks it. Each process first enters its id
 * in a folder and then looks for others, so that of two that start together, not both go on.
 */
export async function lockPositions(path: string, tries = LOCK_TRIES): Promise<() => Promise<void>> {
  const folder = `${path}.lock`;
  const own = join(folder, String(process.pid));
  const release = (): Promise<void> =>
    rm(own, { force: true }).then(() => rmdir(folder).catch(() => undefined));
  try {
    await mkdir(folder, { recursive: true });
    await writeFile(own, '');
  } catch (error) {
    // Another process has just removed the folder, as it let go.
    if ((error as NodeJS.ErrnoException).code === 'ENOENT' && tries > 1)
      return lockPositions(path, tries - 1);
    throw new Problem('store_unavailable', `Cannot keep positions in ${path}: ${messageOf(error)}`);
  }
  for (const pid of (await readdir(folder)).filter((name) => name !== String(process.pid))) {
    const entry = await stat(join(folder, pid)).catch(() => undefined);
    // Its owner has let go, and may be entering it again, so it must not be removed.
    if (!entry) continue;
    if (isHeld(entry.mtimeMs, Number(pid))) {
      await release();
      throw new Problem('conflict', `Another "hotsearch ship" (process ${pid}) is using ${path}.`);
    }
    await rm(join(folder, pid), { force: true });
  }
  return release;
}

function isHeld(enteredAt: number, pid: number): boolean {
  try {
    // After a reboot the id may be another program's.
    return enteredAt > Date.now() - uptime() * 1000 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
