import { copyFileSync, cpSync, readdirSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { LmdbStore } from '../../src/state/lmdb/lmdb-store.js';
import { runCli, tempDir } from '../support/cli.js';
import { listOf } from '../support/engine.js';
import { RELEASED_STORES, unpack } from '../support/released-store.js';
import { logOf, searchOn } from '../support/search-log.js';

const REFUSED = { status: 1, stderr: expect.stringMatching(/copy of the one.*--adopt/) };

const add = (day: number, data: string, ...flags: string[]) =>
  runCli(['import', logOf(searchOn(day, 'old') + searchOn(day + 10, 'new')), '--data', data, ...flags]);
const month = async (data: string) =>
  listOf(
    JSON.parse((await runCli(['top', '--data', data, '--window', '30d', '--at', 'latest', '--json'])).stdout),
  );
const filesIn = (folder: string) => readdirSync(folder, { recursive: true }).sort();

const numberOf = (data: string) => statSync(join(data, 'hotsearch.mdb')).ino;

function copyOf(folder: string) {
  const copy = tempDir();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

describe('a copy of a store that has a history', () => {
  it('is refused by every command that writes, whether it is older or not, and can still be read', async () => {
    const [data, history] = [tempDir(), tempDir()];
    await add(1, data, '--history', history);
    const older = copyOf(data);
    await add(2, data);
    const [fresh, files] = [copyOf(data), filesIn(history)];
    for (const copy of [older, fresh]) {
      expect(await add(3, copy)).toMatchObject(REFUSED);
      expect(await runCli(['serve', '--port', '0', '--data', copy])).toMatchObject(REFUSED);
      expect(await runCli(['erase', '--keyword', 'old', '--yes', '--data', copy])).toMatchObject(REFUSED);
    }
    expect(filesIn(history)).toEqual(files);
    for (const store of [data, fresh]) expect(await month(store)).toEqual(['new 2', 'old 2']);
  });

  it('is refused when an older one is written over the original', async () => {
    const [data, history] = [tempDir(), tempDir()];
    await add(1, data, '--history', history);
    const older = copyOf(data);
    await add(2, data);
    const files = filesIn(history);
    copyFileSync(join(older, 'hotsearch.mdb'), join(data, 'hotsearch.mdb'));
    expect(await add(3, data)).toMatchObject(REFUSED);
    expect(filesIn(history)).toEqual(files);
  });

  it('takes over with --adopt, which shuts out the original', async () => {
    const data = tempDir();
    await add(1, data, '--history', tempDir());
    const copy = copyOf(data);
    expect([(await add(2, copy, '--adopt')).status, (await add(3, copy)).status]).toEqual([0, 0]);
    expect(await add(4, data)).toMatchObject(REFUSED);
    expect(await month(copy)).toEqual(['new 3', 'old 3']);
  });

  it('is told from the original by its files, if both are of release 0.2', async () => {
    const history = copyOf(join(RELEASED_STORES, 'history-0.2.0/history'));
    const [data, older] = [tempDir(), tempDir()];
    unpack('history-0.2.0', 'hotsearch.mdb', data);
    renameSync(unpack('history-0.2.0', 'older.mdb', older), join(older, 'hotsearch.mdb'));
    const files = filesIn(history);
    expect(await add(3, older, '--history', history)).toMatchObject(REFUSED);
    expect(filesIn(history)).toEqual(files);
    expect((await add(3, data, '--history', history)).status).toBe(0);
    expect(await month(data)).toEqual(['new 3', 'old 3', 'later 1']);
  });

  it('deletes no file of release 0.2, which told no copy from its original, until it is adopted', async () => {
    const history = copyOf(join(RELEASED_STORES, 'history-0.2.0/history'));
    const [data, trial] = [tempDir(), tempDir()];
    for (const folder of [data, trial]) unpack('history-0.2.0', 'hotsearch.mdb', folder);
    const files = filesIn(history);
    const erase = (store: string, ...flags: string[]) =>
      runCli(['erase', '--keyword', 'later', '--yes', '--data', store, ...flags]);
    expect(await add(2, trial, '--history', history)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('--adopt'),
    });
    expect(await erase(trial)).toMatchObject({ status: 1, stderr: expect.stringContaining('--adopt') });
    expect(filesIn(history)).toEqual(expect.arrayContaining(files));

    expect((await add(3, data, '--history', history)).status).toBe(0);
    expect(await month(data)).toEqual(['new 3', 'old 3', 'later 1']);
    expect((await erase(data, '--adopt')).status).toBe(0);
    expect(await month(data)).toEqual(['new 3', 'old 3']);
    expect(filesIn(history)).not.toEqual(expect.arrayContaining(files));
    expect((await add(4, data)).stderr).toBe('');
  });

  it('is told by its disk from an original that has the same file number', async () => {
    const [data, history] = [tempDir(), tempDir()];
    await add(1, data, '--history', history);
    const copy = copyOf(data);
    // As if it were copied from another disk, on which the original has the number that this file has here.
    const store = new LmdbStore(join(copy, 'hotsearch.mdb'), 'hotsearch');
    const [home, [theirs, ours]] = [(await store.documents.get('home'))!, [data, copy].map(numberOf)];
    await store.documents.swap(
      'home',
      home,
      home.replaceAll(`file ${theirs}`, `file ${ours}`).replace('device ', 'device 9'),
    );
    await store.close();
    expect(await add(2, copy)).toMatchObject(REFUSED);
  });
});

it('refuses a copy that would write to the archive of its original, unless it does without', async () => {
  const [data, archive] = [tempDir(), tempDir()];
  await add(1, data, '--archive', archive);
  const [copy, files] = [copyOf(data), filesIn(archive)];
  expect(await add(2, copy)).toMatchObject(REFUSED);
  expect([(await add(2, copy, '--archive', 'none')).status, (await add(3, copy)).status]).toEqual([0, 0]);
  expect(filesIn(archive)).toEqual(files);
});

it('takes a folder that was renamed for the same store, and a copy that shares nothing for a new one', async () => {
  const [data, renamed, plain] = [tempDir(), join(tempDir(), 'renamed'), tempDir()];
  await add(1, data, '--history', tempDir(), '--archive', tempDir());
  renameSync(data, renamed);
  await add(1, plain);
  for (const store of [renamed, copyOf(plain)]) {
    expect((await add(2, store, ...(store === renamed ? [] : ['--history', tempDir()]))).status).toBe(0);
    expect(await month(store)).toEqual(['new 2', 'old 2']);
  }
});
