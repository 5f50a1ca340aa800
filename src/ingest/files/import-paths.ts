import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, Problem } from '../../runtime/errors/problem.js';

export interface Input {
  /** `-` is standard input. */
  path: string;
  /** Undefined for standard input and pipes. */
  bytes?: number;
}

/** What the operands of `import` stand for. All are checked before any is read, so that a typo changes nothing. */
export async function listInputs(operands: string[]): Promise<Input[]> {
  const inputs: Input[][] = [];
  for (const path of operands) {
    const stats = path === '-' ? undefined : await statOf(path);
    if (stats?.isDirectory()) inputs.push(await archiveFiles(path));
    else inputs.push([{ path, bytes: stats?.isFile() ? stats.size : undefined }]);
  }
  return inputs.flat();
}

async function statOf(path: string): Promise<Stats> {
  return stat(path).catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new Problem('unreadable_input', `Cannot read ${path}: ${reason}.`);
  });
}

/** The files of an archive, of one of its tables or of one day. */
async function archiveFiles(directory: string): Promise<Input[]> {
  const { glob } = await import('tinyglobby');
  const partitions = /(^|[\\/])date=[^\\/]+[\\/]?$/.test(directory)
    ? ['']
    : ['', '*/', '_tables/*/'].map((table) => `${table}date=*/`);
  const patterns = partitions.map((partition) => `${partition}*.{csv,parquet}`);
  const names = await glob(patterns, { cwd: directory, ignore: ['_commits/**'], expandDirectories: false });
  if (names.length === 0) {
    throw new Problem(
      'unreadable_input',
      `${directory} is a directory, and holds no archive. ` +
        `Name its files (${join(directory, '*')}), or follow it with "hotsearch serve --watch".`,
    );
  }
  const paths = names.sort().map((name) => join(directory, name));
  return Promise.all(paths.map(async (path) => ({ path, bytes: (await statOf(path)).size })));
}
