// Writes a small archive in each format with this version, for later versions to open. Run it once at each release.
import { ok } from 'node:assert';
import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../package.json';
import { runCli, tempDir } from '../test/support/cli.js';
import { ARCHIVE_FORMATS, ARCHIVED_LOGS, RELEASED_ARCHIVES } from '../test/support/released-archive.js';

async function main(): Promise<void> {
  const folder = join(RELEASED_ARCHIVES, version);
  mkdirSync(folder);
  for (const format of ARCHIVE_FORMATS) {
    // Manifests hold the logs' paths, so those are read from a neutral one.
    const cwd = tempDir();
    for (const log of ARCHIVED_LOGS) cpSync(join(RELEASED_ARCHIVES, log), join(cwd, log));
    const flags = ['--archive', 'archive', '--archive-format', format, '--timezone', 'Asia/Shanghai'];
    ok((await runCli(['import', ...ARCHIVED_LOGS, ...flags], { cwd })).status === 0);
    cpSync(join(cwd, 'archive'), join(folder, format), { recursive: true });
  }
}

void main();
