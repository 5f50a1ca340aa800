import type { Target } from '../connectors/targets/target.js';
import { isSideTable } from '../etl/table/table-writer.js';
import { Problem } from '../runtime/errors/problem.js';
import { fingerprintOf } from '../state/remembered-archive.js';

const VERSION = 1;

/** Hive and Spark skip a folder whose name begins with `_`. */
export const COMMITS = '_commits';
/** Written to find out whether the archive can be written. */
export const PROBE = `${COMMITS}/probe`;
const LAYOUT = `${COMMITS}/archive.json`;
const MASKING = `${COMMITS}/masking.json`;

/** Writes one of the archive's own small files, unless it exists. */
export function createJson(target: Target, path: string, value: object): Promise<void> {
  return target.create(path, Buffer.from(`${JSON.stringify({ version: VERSION, ...value })}\n`));
}

export async function readJson<Value>(target: Target, path: string): Promise<Value | null> {
  const data = await target.read(path);
  if (!data) return null;
  const value = parse(Buffer.from(data).toString());
  if (value?.version === VERSION) return value as Value;
  throw new Problem(
    'archive_unavailable',
    typeof value?.version === 'number'
      ? `${path} has format ${value.version}, but this release reads format ${VERSION}. Upgrade Hotsearch.`
      : `${path} is damaged, or was not written by Hotsearch.`,
  );
}

function parse(text: string): { version?: unknown } | null {
  try {
    return JSON.parse(text) as { version?: unknown } | null;
  } catch {
    return null;
  }
}

export const isMasked = async (target: Target): Promise<boolean> => (await target.read(MASKING)) !== null;

/** The fingerprint of the key that masks it, if one does. */
export const maskingOf = async (target: Target): Promise<string | undefined> =>
  (await readJson<{ keyFingerprint: string }>(target, MASKING))?.keyFingerprint;

/** An archive that has been masked takes only records that are masked with the same key, from whichever store. */
export async function agreeOnMasking(target: Target, key: string | undefined): Promise<void> {
  const keyFingerprint = key && fingerprintOf(key);
  const masking = await maskingOf(target);
  if (masking === keyFingerprint) return;
  if (masking)
    throw new Error(`it is masked, and this process has ${key ? 'another' : 'no'} --archive-privacy-key`);
  await createJson(target, MASKING, { keyFingerprint });
  await agreeOnMasking(target, key);
}

interface Layout {
  topTable: string;
}

/**
 * Hive and Spark need one set of columns under one folder. So the first table ever archived has its `date=` folders
 * at the top, and any other lies in `_tables/`, which they skip. If several come at once, `search` counts as first.
 * Clicks, picks and numbers of results never do, even if they come before any search.
 */
export class TableFolders {
  constructor(
    private readonly target: Target,
    /** The tables whose records wait for the archive, in any stream. */
    private readonly waiting: () => Promise<string[]>,
  ) {}

  /** Each table's folder, as a prefix of paths. */
  async of(tables: string[]): Promise<string[]> {
    if (tables.length === 0) return [];
    const { topTable } = (await readJson<Layout>(this.target, LAYOUT)) ?? (await this.choose(tables));
    return tables.map((table) => (table === topTable ? '' : `_tables/${table}/`));
  }

  private async choose(tables: string[]): Promise<Layout> {
    const candidates = [...(await this.waiting()), ...tables].filter((table) => !isSideTable(table));
    await createJson(this.target, LAYOUT, {
      topTable: candidates.includes('search') ? 'search' : (candidates[0] ?? 'search'),
    });
    const layout = await readJson<Layout>(this.target, LAYOUT);
    if (!layout) throw new Error(`${LAYOUT} cannot be read back`);
    return layout;
  }
}
