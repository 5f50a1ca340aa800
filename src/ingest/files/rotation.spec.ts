import fc from 'fast-check';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tempDir } from '../../../test/support/cli.js';
import { FileLedger } from '../../../test/support/file-ledger.js';
import { fileSettings, searchLine } from '../../../test/support/ledger-intake.js';
import { silentLogger } from '../../runtime/logging/logger.js';
import { Watcher } from './watcher.js';

/** A server and its logrotate. Every line is different, so the model is the list of those written. */
class RotatedLog {
  readonly folder = tempDir();
  readonly live = join(this.folder, 'search.log');
  readonly written: string[] = [];
  private writer = fs.openSync(this.live, 'a');
  private unwritten = '';
  private copies = 0;
  private gzipping?: { path: string; rest: Buffer };

  write(lines: number, heldBack = 0) {
    let text = this.unwritten;
    for (let line = 0; line < lines; line++)
      text += searchLine(this.written[this.written.push(`k${this.written.length}`) - 1]);
    fs.writeSync(this.writer, text.slice(0, text.length - heldBack));
    this.unwritten = text.slice(text.length - heldBack);
  }

  /** The writer stays on the old file until `reopen`. */
  rename() {
    this.makeRoom();
    fs.renameSync(this.live, `${this.live}.1`);
    fs.writeFileSync(this.live, '');
  }

  reopen() {
    this.write(0);
    fs.closeSync(this.writer);
    this.writer = fs.openSync(this.live, 'a');
  }

  async copyAndTruncate(copiedAtFirst: number, meanwhile: () => Promise<unknown>) {
    this.makeRoom();
    const bytes = fs.readFileSync(this.live);
    const half = Math.floor(bytes.length * copiedAtFirst);
    fs.writeFileSync(`${this.live}.1`, bytes.subarray(0, half));
    await meanwhile();
    fs.appendFileSync(`${this.live}.1`, bytes.subarray(half));
    fs.truncateSync(this.live);
  }

  /** Begins to compress the latest copy, or finishes. */
  gzip(writtenAtFirst: number) {
    const path = `${this.live}.1`;
    if (this.gzipping || !fs.existsSync(path)) return this.finishGzip();
    this.reopen();
    const bytes = gzipSync(fs.readFileSync(path));
    const half = Math.floor(bytes.length * writtenAtFirst);
    fs.writeFileSync(`${path}.gz`, bytes.subarray(0, half));
    this.gzipping = { path, rest: bytes.subarray(half) };
  }

  end() {
    this.write(0);
    this.finishGzip();
    fs.closeSync(this.writer);
  }

  private finishGzip() {
    if (!this.gzipping) return;
    const { path, rest } = this.gzipping;
    fs.appendFileSync(`${path}.gz`, rest);
    fs.unlinkSync(path);
    this.gzipping = undefined;
  }

  private makeRoom() {
    this.reopen();
    this.finishGzip();
    for (let copy = this.copies++; copy > 0; copy--) {
      const suffix = fs.existsSync(`${this.live}.${copy}`) ? '' : '.gz';
      fs.renameSync(`${this.live}.${copy}${suffix}`, `${this.live}.${copy + 1}${suffix}`);
    }
  }
}

const ACTIONS = [
  'write',
  'write',
  'write',
  'poll',
  'poll',
  'rename',
  'reopen',
  'copy',
  'gzip',
  'restart',
  'lose',
] as const;
const script = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.integer({ min: 0, max: 99 })), {
  minLength: 10,
  maxLength: 30,
});

test.each([
  ['a directory', (log: RotatedLog) => log.folder, 1],
  ['a directory, by two watchers at once', (log: RotatedLog) => log.folder, 2],
  ['only the live name', (log: RotatedLog) => log.live, 1],
])('counts each line once through any rotation, restart or loss of commits: %s', async (_, target, count) => {
  const property = fc.asyncProperty(script, async (actions) => {
    const log = new RotatedLog();
    const intake = new FileLedger();
    const start = () =>
      Array.from(
        { length: count },
        () =>
          new Watcher({
            settings: fileSettings({ watchSettle: '1d' }),
            targets: [target(log)],
            intake,
            logger: silentLogger,
            clock: Date.now,
            chunkBytes: 1500,
            ahead: 2,
          }),
      );
    let watchers = start();
    const poll = () => Promise.all(watchers.map((watcher) => watcher.poll(false)));
    const stop = () => Promise.all(watchers.map((watcher) => watcher.close()));

    log.write(1);
    await poll();
    for (const [action, n] of actions) {
      if (action === 'write') log.write(n + 1, n % 3 === 0 ? n % 40 : 0);
      if (action === 'poll') await poll();
      if (action === 'rename') log.rename();
      if (action === 'reopen') log.reopen();
      if (action === 'copy') await log.copyAndTruncate(n / 100, poll);
      if (action === 'gzip') log.gzip(n / 100);
      if (action === 'restart') watchers = await stop().then(start);
      if (action === 'lose') intake.lose(Math.min(n % 8, intake.commits.length - 1));
    }
    log.end();
    // A position that has gone back is noticed within a few polls.
    for (let polls = 0; polls < 3; polls++) await poll();
    await stop();

    expect(intake.keywords).toEqual(log.written.toSorted());
    expect(intake.renumbered).toEqual([]);
    expect(watchers.map((watcher) => watcher.status())).toMatchObject(
      Array(count).fill({ trouble: null, lag: [] }),
    );
  });
  await fc.assert(property, { seed: 20201221, numRuns: 40 });
});
