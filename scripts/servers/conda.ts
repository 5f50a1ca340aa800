import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { SERVERS_FOLDER } from './maven.js';
import { removeFolder } from './server-process.js';

/** The folder with the programs of one of conda-forge's packages, which micromamba fetches the first time. */
export async function condaPrograms(name: string, version: string): Promise<string> {
  const folder = join(SERVERS_FOLDER, `${name}-${version}`);
  if (!existsSync(folder)) await install(`${name}=${version}`, folder);
  return join(folder, 'bin');
}

/** The folder appears whole, so that two processes may fetch at once. */
async function install(spec: string, folder: string): Promise<void> {
  process.stderr.write(`Fetching ${spec} with micromamba (once)…\n`);
  mkdirSync(SERVERS_FOLDER, { recursive: true });
  const scratch = mkdtempSync(join(SERVERS_FOLDER, 'conda-'));
  const prefix = join(scratch, 'prefix');
  try {
    const args = ['create', '--yes', '--quiet', '--prefix', prefix, '--channel', 'conda-forge', spec];
    await promisify(execFile)('micromamba', args);
    renameSync(prefix, folder);
  } catch (error) {
    if (!existsSync(folder))
      throw new Error(`Could not fetch ${spec}. It needs micromamba.\n${(error as Error).message}`);
  } finally {
    removeFolder(scratch);
  }
}
