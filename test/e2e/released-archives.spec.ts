import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import { countsOf } from '../support/format-samples.js';
import { ARCHIVE_FORMATS, ARCHIVED_LOGS, RELEASED_ARCHIVES } from '../support/released-archive.js';

const releases = readdirSync(RELEASED_ARCHIVES).filter((name) => /^\d/.test(name));
/** Read off the logs: a click is no search, and one search for "tent" has the count 4. */
const SEARCHES = { 裸海蝶: 3, 'tea, "green"': 1, '007': 1, tent: 5, stove: 2 };

describe.each(releases)('the archive of release %s', (release) => {
  it.each(ARCHIVE_FORMATS)('rebuilds a store, verifies and forgets, in %s', async (format) => {
    const cwd = tempDir();
    cpSync(join(RELEASED_ARCHIVES, release, format), join(cwd, 'archive'), { recursive: true });
    const ok = async (...args: string[]) => {
      const { status, stdout, stderr } = await runCli(args, { cwd });
      if (status !== 0) throw new Error(stdout + stderr);
      return stdout;
    };
    const top = async (...args: string[]) => countsOf(JSON.parse(await ok('top', '--json', ...args)));

    expect(JSON.parse(await ok('import', 'archive', '--json')).rejected).toBe(0);
    expect(await top()).toEqual(SEARCHES);
    expect(await top('--date', '2020-09-01')).toEqual({ 裸海蝶: 2 });
    expect(await top('--city', '北京')).toEqual({ 裸海蝶: 1 });
    expect(await top('--board', 'traffic')).toEqual({ '/big': 5_000_000_007 });
    expect(await ok('verify', '--archive', 'archive')).toMatch(/archive \(files: 8\)\.\nNo damage found/);

    // The manifests tell how far each log was counted.
    const logs = ARCHIVED_LOGS.map((name) => join(RELEASED_ARCHIVES, name));
    expect(JSON.parse(await ok('import', 'archive', ...logs, '--json'))).toEqual({
      accepted: 0,
      rejected: 0,
    });

    await ok('erase', '--session', 's7', '--archive', 'archive', '--yes');
    await ok('import', 'archive', '--data', 'again');
    for (const store of [[], ['--data', 'again']])
      expect(await top(...store)).toEqual({ ...SEARCHES, tent: 4 });
  });
});
