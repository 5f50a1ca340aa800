import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  archiverOf,
  archiveSettings,
  enqueue,
  type Flags,
  idsOf,
  rowsOf,
  segmentOf,
  table,
} from '../../test/support/archive.js';
import { tempDir } from '../../test/support/cli.js';
import { archiveTable, duckdb } from '../../test/support/duckdb.js';
import { eventually } from '../../test/support/eventually.js';
import { openTarget } from '../connectors/targets/targets.js';
import { encodeSegment } from '../etl/table/segment.js';
import { silentLogger } from '../runtime/logging/logger.js';
import { Leases } from '../state/leases.js';
import { MemoryStore } from '../state/memory/memory-store.js';

function setUp(flags: Flags = {}) {
  const archive = join(tempDir(), 'archive');
  const store = new MemoryStore();
  const time = { now: 0 };
  const archiver = archiverOf(store, { archive, ...flags }, { clock: () => time.now });
  const add = (from: number, to: number, stream = 's') =>
    enqueue(store, stream, segmentOf(stream, from, to, time.now));
  const files = (pattern: RegExp) =>
    readdirSync(archive, { recursive: true, encoding: 'utf8' }).filter((path) => pattern.test(path));
  const ids = async (folder = archive) =>
    (await duckdb(`SELECT id FROM ${archiveTable(folder, 'csv')} ORDER BY id`)).flat();
  return { archive, store, time, archiver, add, files, ids };
}

describe('rolling', () => {
  it('writes one file a date once the oldest record has waited 10 s', async () => {
    const { archiver, time, add, files, ids } = setUp();
    await add(0, 4);
    time.now = 9999;
    await add(4, 20);
    expect(await archiver.archiveDue()).toBe(false);
    expect(archiver.status()).toMatchObject({ oldestSeconds: 9, trouble: null });
    time.now = 10_000;
    expect(await archiver.archiveDue()).toBe(true);
    expect(
      files(/\.csv$/)
        .map((path) => path.slice(0, 15))
        .sort(),
    ).toEqual(['date=2024-05-01', 'date=2024-05-02']);
    expect(await ids()).toEqual(idsOf('s', 0, 20).sort());
    expect(await archiver.archiveDue()).toBe(false);
    expect(archiver.status()).toMatchObject({ backlogBytes: 0, oldestSeconds: 0 });
  });

  it.each([
    ['archiveFileSize', '1KiB'],
    ['archiveBacklog', '2KiB'],
  ])('does not wait for the time with %s %s', async (key, value) => {
    const { archiver, add, ids } = setUp({ [key]: value });
    await add(0, 2, 'quiet');
    expect(await archiver.archiveDue()).toBe(false);
    await add(0, 50, 'busy');
    await archiver.archiveDue();
    expect(await ids()).toEqual(idsOf('busy', 0, 50).sort());
  });

  it('leaves a stream to the process that holds its lease, until that seems dead', async () => {
    const { archiver, store, time, add } = setUp();
    await add(0, 5);
    time.now = 10_000;
    await new Promise<void>((taken) => {
      void new Leases(store.documents, 'archive-turns', () => time.now).hold(
        's',
        () => new Promise(() => taken()),
      );
    });
    expect(await archiver.archiveDue()).toBe(false);
    time.now = 20_000;
    expect(await archiver.archiveDue()).toBe(true);
  });

  it('writes no file for rejected lines, and keeps few files of its own', async () => {
    const { archiver, add, files } = setUp();
    for (let line = 0; line < 14; line++) await add(line, line + 1).then(() => archiver.drain());
    expect(files(/\.csv$/)).toHaveLength(12);
    expect(files(/^_commits\/\w+\//)).toHaveLength(4);
  });

  it('writes what is left when it stops', async () => {
    const { archiver, add, ids } = setUp();
    archiver.start();
    await add(0, 3);
    await archiver.stop();
    await eventually(async () => expect(await ids()).toEqual(idsOf('s', 0, 3)));
  });
});

it('warns once when a new store offers lines that the archive has, and adds only the others', async () => {
  const { archive, ids } = setUp();
  const warnings: string[] = [];
  const logger = { ...silentLogger, warn: (_, message) => warnings.push(message) };
  for (const ends of [
    [3, 5],
    [2, 4, 9],
  ]) {
    expect(warnings).toEqual([]);
    const store = new MemoryStore();
    const archiver = archiverOf(store, { archive }, { logger });
    for (const [index, to] of ends.entries()) {
      await enqueue(store, 's', segmentOf('s', ends[index - 1] ?? 0, to, 0));
      await archiver.drain();
    }
  }
  expect(warnings).toEqual([expect.stringContaining('has some lines of s already')]);
  expect(await ids()).toEqual(idsOf('s', 0, 9).sort());
});

describe('stores that give the same line numbers to different records', () => {
  /** A new store archives these lines of the stream `s`, in one batch. `null` is a line without a record. */
  async function archiveNew(archive: string, ids: (string | null)[], from = 0) {
    const store = new MemoryStore();
    const rows = ids.flatMap((id, index) => (id ? [{ line: from + index, time: 0, fields: [id, 'k'] }] : []));
    await enqueue(store, 's', { from, to: from + ids.length, at: 0, data: encodeSegment([table(rows)]) });
    await archiverOf(store, { archive }).drain();
  }

  it.each([
    [
      'differ after the first',
      [
        ['x', 'a'],
        ['x', 'b'],
      ],
      'a b x x',
    ],
    [
      'differ, and the second is shorter',
      [
        ['x', 'a', 'c'],
        ['x', 'b'],
      ],
      'a b c x x',
    ],
    [
      'differ, and each comes twice',
      [
        ['x', 'a'],
        ['x', 'b'],
        ['x', 'a'],
        ['x', 'b'],
      ],
      'a b x x',
    ],
    [
      'are a part of the archived ones',
      [
        ['x', 'a', 'c'],
        ['x', 'a'],
      ],
      'a c x',
    ],
    [
      'were filtered out before',
      [
        ['x', null, 'c'],
        ['x', 'a', 'c'],
        ['x', 'a', 'c'],
      ],
      'a c x',
    ],
  ])('lose none if the lines %s', async (_name, inputs, expected) => {
    const { archive, ids } = setUp();
    for (const input of inputs) await archiveNew(archive, input);
    expect((await ids()).join(' ')).toBe(expected);
  });

  it("lose none if only a line's second row differs", async () => {
    const { archive, ids } = setUp();
    for (const results of ['3', '4', '4']) {
      const store = new MemoryStore();
      const tableOf = (name: string, id: string) =>
        table([{ line: 0, time: 0, fields: [id, 'k'] }], undefined, name);
      const data = encodeSegment([tableOf('search', 'x'), tableOf('search_results', `x${results}`)]);
      await enqueue(store, 's', { from: 0, to: 1, at: 0, data });
      await archiverOf(store, { archive }).drain();
    }
    expect(await ids(join(archive, '_tables/search_results'))).toEqual(['x3', 'x4']);
  });

  it('are told apart by one line in many, once checksums have left the manifest', async () => {
    const { archive, files, ids } = setUp();
    const lines = Array.from({ length: 20_000 }, (_, line) => `r${line}`);
    await archiveNew(archive, lines);
    expect(files(/checksums.0-20000-/)).toHaveLength(1);
    await archiveNew(archive, lines.slice(19_000), 19_000);
    expect(await ids()).toHaveLength(20_000);
    await archiveNew(archive, ['r19998', 'other'], 19_998);
    expect((await ids()).filter((id) => id === 'other')).toHaveLength(1);
  });

  it.each([
    ['the store that wrote it goes on', ['a', 'c'], 1, 'a c x'],
    ['a new store loses nothing', ['x', 'b'], 0, 'a b x x'],
  ])('share an archive of release 0.1: %s', async (_name, lines, from, expected) => {
    const { archive, files, ids } = setUp();
    await archiveNew(archive, ['x', 'a']);
    const path = join(archive, files(/\d\.json$/)[0]);
    writeFileSync(
      path,
      JSON.stringify({ ...JSON.parse(readFileSync(path, 'utf8')), stores: undefined, checksums: undefined }),
    );
    await archiveNew(archive, lines, from);
    expect((await ids()).join(' ')).toBe(expected);
  });
});

it('knows its own lines by number, as a replayed record without a time gets another', async () => {
  const { archiver, store, ids } = setUp();
  for (const keyword of ['first', 'second']) {
    const data = encodeSegment([table([{ line: 0, time: 0, fields: ['a', keyword] }])]);
    await enqueue(store, 's', { from: 0, to: 1, at: 0, data });
    await archiver.drain();
  }
  expect(await ids()).toEqual(['a']);
});

describe('the layout', () => {
  it('has the first kind of log at the top, and others where warehouses do not look', async () => {
    const { archive, archiver, store, add, ids } = setUp();
    const data = encodeSegment([table(rowsOf('web', 0, 3), undefined, 'access')]);
    await enqueue(store, 'web', { from: 0, to: 3, at: 0, data });
    await archiver.drain();
    await add(0, 2);
    await archiver.drain();
    expect(await ids()).toEqual(idsOf('web', 0, 3));
    expect(await ids(join(archive, '_tables/search'))).toEqual(idsOf('s', 0, 2));
  });

  it('has searches at the top if they wait too, even when another kind is due first', async () => {
    const { archiver, store, time, add, ids } = setUp();
    const data = encodeSegment([table(rowsOf('web', 0, 3), undefined, 'access')]);
    await enqueue(store, 'web', { from: 0, to: 3, at: 0, data });
    time.now = 10_000;
    await add(0, 2);
    await archiver.archiveDue();
    await archiver.drain();
    expect(await ids()).toEqual(idsOf('s', 0, 2));
  });

  it('lets files be compacted away: a replay does not bring them back, but fills a gap', async () => {
    const { archive, archiver, add, files, ids } = setUp();
    await add(10, 20);
    await add(30, 40);
    await archiver.drain();
    for (const path of files(/\.csv$/)) rmSync(join(archive, path));
    await add(0, 45);
    await archiver.drain();
    expect(await ids()).toEqual([...idsOf('s', 0, 10), ...idsOf('s', 20, 30), ...idsOf('s', 40, 45)].sort());
  });

  it.each([
    ['{"version":2}', /0000000001.json has format 2.*Upgrade/],
    ['', /0000000001.json is damaged/],
    ['{"version":1,"files":[{"staged":"a.tmp","path":"../a.csv"}]}', /no part of the archive/],
  ])('refuses the manifest %j and keeps the records', async (text, message) => {
    const { archive, archiver, add, files, ids } = setUp();
    await add(0, 3);
    await archiver.drain();
    const manifest = join(archive, files(/\d\.json$/)[0]);
    const original = readFileSync(manifest);
    writeFileSync(manifest, text);
    await add(3, 6);
    await expect(archiver.drain()).rejects.toThrow(message);
    writeFileSync(manifest, original);
    await archiver.drain();
    expect(await ids()).toEqual(idsOf('s', 0, 6));
  });
});

describe('an archive that cannot be written', () => {
  it('says why, loses nothing and recovers by itself', async () => {
    const { archive, archiver, time, add, ids } = setUp({ archiveInterval: '10ms' });
    writeFileSync(archive, 'a file in the way');
    await add(0, 9);
    time.now = 60_000;
    await expect(archiver.drain()).rejects.toMatchObject({ code: 'archive_unavailable' });
    archiver.start();
    expect(archiver.status()).toEqual({
      target: archive,
      backlogBytes: segmentOf('s', 0, 9).data.length,
      oldestSeconds: 60,
      trouble: expect.stringMatching(/cannot be written: ENOTDIR/),
    });
    rmSync(archive);
    await eventually(() => archiver.status().trouble === null && archiver.status().backlogBytes === 0);
    await archiver.stop();
    expect(await ids()).toEqual(idsOf('s', 0, 9));
  });

  it.each([
    [{ archive: 'hdfs://127.0.0.1:8020/a' }, /use webhdfs:/],
    [{ archive: 'webhdfs://user:secret@127.0.0.1/a' }, /expected \[s\]webhdfs/],
    [{ archive: 'webhdfs://127.0.0.1:99999/a' }, /expected \[s\]webhdfs/],
    [{ archive: 's3://127.0.0.1:9000/bucket' }, /--s3-endpoint/],
    [{ archive: 's3://bucket', s3AccessKey: 'key' }, /--s3-secret-key/],
    [{ archive: 's3://bucket', s3Endpoint: '127.0.0.1:9000' }, /expected a URL/],
    [{ archive: 'folder', archiveFileSize: '1GiB' }, /at most 512MiB/],
  ])('is refused at once if its settings are %j', (flags, message) => {
    expect(() => openTarget('archive', archiveSettings(flags))).toThrow(message);
  });
});
