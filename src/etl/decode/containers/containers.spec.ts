import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { tempDir } from '../../../../test/support/cli.js';
import { parquet, tar, tarEntry, workbook, xz, zstd } from '../../../../test/support/container-builders.js';
import { searchLines } from '../../../../test/support/ledger-intake.js';
import { type Flags, NOW, parse, rowsOf, settingsOf } from '../../../../test/support/parsing.js';
import { Problem } from '../../../runtime/errors/problem.js';
import { Etl } from '../../etl.js';
import { openLogs } from '../log-file.js';
import { unpack, type UnpackOptions } from './unpack.js';

const fixture = (name: string) => readFileSync(join(__dirname, '../../../../test/fixtures/containers', name));
const LOG = searchLines(Array.from({ length: 6000 }, (_, n) => `k${(n * n) % 97}`));
const settings = settingsOf();
const folder = tempDir();

async function* inPieces(data: Buffer, size: number) {
  for (let at = 0; at < data.length; at += size) yield data.subarray(at, at + size);
}

/** What comes out of a pipe that gives `size` bytes at a time. */
async function unpacked(data: Buffer | string, size = 1 << 16, options: Partial<UnpackOptions> = {}) {
  const parts = [];
  const all = unpack(inPieces(Buffer.from(data), size), { label: 'in', settings, warn() {}, ...options });
  for await (const { label, containers, reader } of all)
    parts.push({ label, containers, bytes: await reader.readAll() });
  return parts;
}

/** The searches in a file, as [keyword, time, weight]. */
async function read(data: Buffer | string, flags: Flags = {}) {
  const path = join(folder, 'in');
  writeFileSync(path, data);
  const etl = new Etl(settingsOf(flags));
  const [rows, warnings, rejects]: [unknown[][], string[], string[]] = [[], [], []];
  const warn = (message: string) => void warnings.push(message.replace(path, 'in'));
  for await (const log of openLogs({ path }, settingsOf(flags), { now: NOW, chunkBytes: 1 << 20, warn })) {
    for await (const chunk of log.chunks) {
      const parsed = etl.parse({ chunks: [chunk], now: NOW, places: false, tables: false, maxRejects: 9 });
      for (const [keyword, time, , weight] of rowsOf(parsed).keywords ?? [])
        rows.push([keyword, time, weight]);
      rejects.push(...parsed.outcomes[0].rejects.map(({ code }) => code));
    }
  }
  return { rows, keywords: rows.map(([keyword]) => keyword), warnings, rejects };
}

const OF_ONE_LOG: [string, string[]][] = [
  ['search.log.xz', ['xz']],
  ['blocks.xz', ['xz']],
  ['streams.xz', ['xz']],
  ['search.log.zst', ['zstd']],
  ['frames.zst', ['zstd']],
  ['search.log.bz2', ['bzip2']],
  ['streams.bz2', ['bzip2']],
  ['piped.zip', ['zip']],
  ['zip64.zip', ['zip']],
  ['nested.tar.zst', ['zstd', 'tar', 'zip', 'xz']],
];

describe('compression and archives', () => {
  it.each(OF_ONE_LOG)('opens %s, however its bytes arrive', async (name, containers) => {
    for (const size of [7, 1 << 16]) {
      const parts = await unpacked(fixture(name), size);
      expect(parts.map((part) => [part.containers, String(part.bytes) === LOG])).toEqual([
        [containers, true],
      ]);
    }
  });

  it('takes what xz stored without compressing', async () => {
    const noise = Array.from({ length: 100 }, (_, n) => createHash('sha256').update(String(n)).digest());
    expect((await unpacked(fixture('noise.xz')))[0].bytes).toEqual(Buffer.concat(noise));
  });

  it.each(OF_ONE_LOG)('says that %s is cut short', async (name) => {
    const data = fixture(name);
    for (const length of [20, data.length >> 2, data.length - 9])
      await expect(unpacked(data.subarray(0, length))).rejects.toThrow(/^Cannot read in.*data is cut short/);
  });

  it.each(['gnu.tar.gz', 'pax.tar.xz'])(
    'reads the logs of %s, and names what else it holds',
    async (name) => {
      const { keywords, warnings } = await read(fixture(name));
      expect([keywords, warnings]).toEqual([
        ['a', 'a', 'b'],
        [`Read from in: logs/a.log, logs/${'long-'.repeat(25)}/b.log. Passed over as no log: logs/README.`],
      ]);
    },
  );

  it('says that a tar is cut short between two files', async () => {
    await expect(unpacked(tarEntry('0', LOG))).rejects.toThrow('the tar data is cut short');
  });

  it('opens xz inside xz', async () => {
    const [{ containers, bytes }] = await unpacked(xz(tar(tarEntry('0', fixture('blocks.xz'))), 20));
    expect([containers, String(bytes) === LOG]).toEqual([['xz', 'tar', 'xz'], true]);
  });

  it('counts the memory of a file only while it is open', async () => {
    const entry = tarEntry('0', zstd(Buffer.from('text'), 26));
    const parts = await unpacked(tar(entry, entry, entry, entry));
    expect(parts.map(({ bytes }) => String(bytes))).toEqual(Array(4).fill('text'));
  });

  it('counts the work of allocating large windows towards the limit', async () => {
    const limit = { bytes: 3 << 20, error: () => new Problem('limit_exceeded', 'too large') };
    const frame = zstd(Buffer.from('text'), 27);
    await expect(unpacked(Buffer.concat([frame, frame]), 99, { limit })).rejects.toThrow('too large');
  });

  it('reads the runs of a Parquet dictionary', async () => {
    const [{ bytes }] = await unpacked(parquet({ keyword: 'a,b', rows: 2, groups: 2 }));
    expect(String(bytes)).toBe(`keyword\n${'"a,b"\n'.repeat(4)}`);
  });

  it("finds the queries in Search Console's zip", async () => {
    const { rows, warnings } = await read(fixture('search-console.zip'));
    expect(rows.map(([keyword, , weight]) => [keyword, weight])).toEqual([
      ['tea cup', 120],
      ['kettle', 3],
    ]);
    expect(warnings).toEqual(['Read from in: Queries.csv. Passed over as no log: Pages.csv, Filters.csv.']);
  });

  it('refuses an archive that it cannot read, or in which nothing is a log', async () => {
    await expect(read(fixture('encrypted.zip'))).rejects.toThrow('the zip data is encrypted');
    await expect(read(fixture('search-console.zip'), { columns: 'keyword=Word' })).rejects.toThrow(
      /holds no log among Pages.csv/,
    );
  });

  it('limits expansion and nesting', async () => {
    const bomb = gzipSync(Buffer.concat(Array(100).fill(gzipSync(Buffer.alloc(4 << 20, 'a\n')))));
    const drain = async () => {
      for await (const { reader } of unpack(inPieces(bomb, 99), {
        label: 'in',
        settings,
        warn() {},
      }))
        await reader.skip(Infinity);
    };
    await expect(drain()).rejects.toThrow('expands to over 256 MiB, and to over 2000 times its size');
    const nested = (depth: number): Buffer => (depth ? gzipSync(nested(depth - 1)) : Buffer.from('text'));
    expect(String((await unpacked(nested(8)))[0].bytes)).toBe('text');
    await expect(unpacked(nested(9))).rejects.toThrow('more than 8 containers');
  });
});

describe('workbooks', () => {
  it.each(['openpyxl.xlsx', 'xlsxwriter.xlsx'])('reads the dates, text and numbers of %s', async (name) => {
    const { rows, rejects } = await read(fixture(name), { encoding: 'gbk' });
    expect([rows, rejects]).toEqual([
      [
        ['绿茶', '2020-09-01T04:30:59Z', 1200],
        ['a, "b" <c> & _x0041_', '2020-09-01T16:00:00Z', 2],
        ['12306', '2020-09-02T15:59:59Z', 3],
      ],
      [],
    ]);
  });

  it('puts each cell in its column, in whatever order they come', async () => {
    const cell = (reference: string, value: string) => `<c r="${reference}" t="str"><v>${value}</v></c>`;
    const rows = `<row>${cell('D1', 'd"')}${cell('B1', 'b')}</row><row/><row r="4">${cell('A4', 'a')}</row>`;
    expect(String((await unpacked(workbook({ rows })))[0].bytes)).toBe('\ufeff,b,,"d"""\n\n\na,,,\n');
  });

  it('reads a sheet that has megabytes of formatting after its rows', async () => {
    const afterRows = '<conditionalFormatting sqref="A1"/>'.repeat(300_000);
    const [{ bytes }] = await unpacked(workbook({ rows: '<row><c><v>1</v></c></row>', afterRows }));
    expect(String(bytes)).toBe('\ufeff1\n');
  });

  it('keeps the numbers of rows, and leaves hidden sheets out', async () => {
    const sheets = await unpacked(fixture('xlsxwriter.xlsx'));
    expect(sheets.map(({ label }) => label)).toEqual(['in[Notes]', 'in[Searches]']);
    expect(String(sheets[1].bytes).split('\n')[3]).toBe(',2020-09-01 12:30:59,绿茶,1200,');
  });
});

describe('runs of NUL bytes', () => {
  const zeros = (length: number) => '\0'.repeat(length);

  it.each([3, 20, 3_000_000])('passes over %d at the start, between lines and at the end', async (length) => {
    const text = ['', searchLines(['a']), searchLines(['b']), ''].join(zeros(length));
    for (const data of [text, gzipSync(text)])
      expect(await read(data)).toMatchObject({ keywords: ['a', 'b'], rejects: [] });
  });

  it('rejects a line whose middle was lost', async () => {
    const text = searchLines(['a', `b${zeros(10)}1.1,20200901123059123,c`, ...Array(9).fill('a')]);
    expect(await read(text)).toMatchObject({ keywords: Array(10).fill('a'), rejects: ['bad_encoding'] });
  });
});

describe("OpenTelemetry's batches", () => {
  const entries = (object: Record<string, string>) =>
    Object.entries(object).map(([key, stringValue]) => ({ key, value: { stringValue } }));
  const text = (stringValue: string) => ({ body: { stringValue } });
  const SECOND = 1_598_934_659;
  const PLACES: Record<string, (q: string) => object> = {
    'an attribute': (q) => ({ ...text('Searched'), attributes: entries({ 'search.query': q }) }),
    'a body that is a map': (q) => ({ body: { kvlistValue: { values: entries({ keyword: q }) } } }),
    'a body that is JSON': (q) => text(JSON.stringify({ q })),
    'a body that is logfmt': (q) => text(`level=info query=${q}`),
  };
  /** Batches of resources of scopes of keywords. */
  const KEYWORDS = [[[['tea']]], [], [[['tea', '绿茶'], [], ['pot']], [], [['cup'], ['tea', 'mug']]]];
  const EXPECTED = KEYWORDS.flat(3).map((q, n) => [
    q,
    new Date((SECOND + n) * 1000).toISOString().replace('.000', ''),
    1,
  ]);
  const batches = (recordOf: (q: string) => object, indent = 0) => {
    let n = 0;
    const timed = (q: string) => {
      const nanos = `${SECOND + n++}000000000`;
      const times = n % 2 ? { timeUnixNano: nanos } : { timeUnixNano: '0', observedTimeUnixNano: nanos };
      return { ...times, ...recordOf(q) };
    };
    const resourceOf = (scopes: string[][]) => ({
      resource: { attributes: entries({ 'service.name': 'shop' }) },
      scopeLogs: scopes.map((keywords) => ({ scope: { name: 'search' }, logRecords: keywords.map(timed) })),
    });
    return KEYWORDS.map(
      (batch) => `${JSON.stringify({ resourceLogs: batch.map(resourceOf) }, null, indent)}\n`,
    ).join('');
  };

  it.each(Object.entries(PLACES))(
    'gives every record with its time, with the keyword in %s',
    async (_, recordOf) => {
      const snakeCase = batches(recordOf).replace(/[a-z]\w+":/g, (key) =>
        key.replace(/[A-Z]/g, '_$&').toLowerCase(),
      );
      for (const data of [batches(recordOf), gzipSync(batches(recordOf, 2)), snakeCase])
        expect(await read(data)).toMatchObject({ rows: EXPECTED, rejects: [], warnings: [] });
    },
  );

  it("gives the same lines however the text is cut, and passes over an application's other messages", async () => {
    const data = batches((q) => (q === 'tea' ? text('Started') : PLACES['an attribute'](q)));
    expect(await unpacked(data, 7)).toEqual(await unpacked(data));
    expect(await read(data)).toMatchObject({ keywords: ['绿茶', 'pot', 'cup', 'mug'], rejects: [] });
  });

  it('names a batch where containers are not opened, and one that is cut short', async () => {
    const data = batches(PLACES['an attribute']);
    const { outcome, rows } = parse(data, {}, { kind: 'message' });
    expect(rows.keywords.map((row) => row.slice(0, 2))).toEqual([EXPECTED[0].slice(0, 2)]);
    expect(outcome.rejects.at(-1).message).toContain("OpenTelemetry's batches");
    await expect(read(data.slice(0, -9))).rejects.toThrow('OpenTelemetry data is cut short');
  });
});

describe('JSON wrappers', () => {
  const records = [{ keyword: 'a]},"\\' }, { keyword: '绿茶', tags: [{ keyword: 'no' }] }];
  const keywords = ['a]},"\\', '绿茶'];
  const json = (value: unknown) => `${JSON.stringify(value)}\n`;

  it.each<[string, string | Buffer]>([
    ['a list among other keys', JSON.stringify({ ok: true, data: records, next: null }, null, 2)],
    ['a nested list', json({ timestamp: 1, meta: { query: '*' }, result: { ids: [1], rows: records } })],
    ['one page a line', records.map((record) => json({ data: [record] })).join('') + json({ data: [] })],
    ['a list of pages', json(records.map((record) => ({ data: [record] })))],
    ['a page, and a record on its own', json({ data: [records[0]] }) + json(records[1])],
    ['UTF-16', Buffer.from(`\ufeff${JSON.stringify({ 数据: records }, null, 2)}`, 'utf16le')],
  ])('reads %s', async (_, data) => {
    expect(await read(data)).toMatchObject({ keywords, rejects: [], warnings: [] });
  });

  it.each([
    { keyword: 'own', suggestions: records },
    { time: '2020-09-01', params: { q: 'own' }, filters: [{ term: 'red' }] },
    { event: { query: 'own', related: records } },
  ])('leaves the record %j as it is', async (record) => {
    expect((await read(json(record))).keywords).toEqual(['own']);
  });

  it('follows --columns, and says which list it leaves out', async () => {
    const text = json({ facets: [{ size: 1 }], rows: [{ what: 'a' }] });
    expect(await read(text, { columns: 'keyword=what' })).toMatchObject({
      keywords: ['a'],
      warnings: [expect.stringMatching(/only the list "rows" is read.*"facets"/)],
    });
  });

  it('gives back any records, however the text is cut', async () => {
    const record = fc.record({ keyword: fc.string(), more: fc.jsonValue({ maxDepth: 2 }) });
    const property = fc.asyncProperty(
      fc.array(record, { minLength: 1, maxLength: 5 }),
      fc.jsonValue({ maxDepth: 2 }),
      fc.integer({ min: 1, max: 50 }),
      fc.constantFrom(0, 2),
      async (data, after, size, indent) => {
        // The padding carries the records past the sample, which is handed on in one piece.
        const wrapper = { data: [{ keyword: 'x'.repeat(1 << 18) }, ...data], after };
        const text = Buffer.from(JSON.stringify(wrapper, null, indent));
        async function* pieces() {
          yield text.subarray(0, 1 << 18);
          yield* inPieces(text.subarray(1 << 18), size);
        }
        let lines = '';
        for await (const { reader } of unpack(pieces(), { label: '', settings, warn() {} }))
          lines += await reader.readAll();
        expect(lines.slice(lines.indexOf('\n') + 1)).toBe(data.map(json).join(''));
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it('says that a wrapper is cut short', async () => {
    await expect(read(json({ data: records }).slice(0, -9))).rejects.toThrow(
      'JSON wrapper data is cut short',
    );
  });
});

describe('damaged input', () => {
  const limit = { bytes: 4 << 20, error: () => new Problem('limit_exceeded', 'too large') };
  const edits = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 })), {
    minLength: 1,
    maxLength: 3,
  });
  const damaged = (data: Buffer, changes: [number, number][]) => {
    const copy = Buffer.from(data);
    for (const [at, bits] of changes) copy[16 + (at % (copy.length - 16))] ^= bits;
    return unpacked(copy, 1 << 16, { limit }).catch((error: unknown) => {
      if (error instanceof Problem) return undefined;
      throw error;
    });
  };

  it.each(['search.log.xz', 'search.log.zst', 'search.log.bz2', 'piped.zip'])(
    'of %s is named, or makes no difference',
    async (name) => {
      let named = 0;
      for (const changes of fc.sample(edits, { seed: 1, numRuns: 40 })) {
        const parts = await damaged(fixture(name), changes);
        if (parts) expect(parts.every(({ bytes }) => String(bytes) === LOG)).toBe(true);
        else named++;
      }
      expect(named).toBeGreaterThan(20);
    },
  );

  it.each<[string, () => Buffer]>([
    ['a tar', () => gunzipSync(fixture('gnu.tar.gz')).subarray(0, 7168)],
    ['a Parquet file', () => parquet({ unused: 'a'.repeat(200), rows: 9 })],
    ['a workbook', () => fixture('xlsxwriter.xlsx')],
    [
      'a wrapper',
      () => Buffer.from(JSON.stringify({ data: [{ keyword: 'a', b: [{}] }, { keyword: 'c' }], d: {} })),
    ],
  ])('of %s ends in text or in a named problem', async (_, data) => {
    const results = [];
    for (const changes of fc.sample(edits, { seed: 1, numRuns: 30 }))
      results.push(await damaged(data(), changes));
    expect(new Set(results.map(Boolean))).toEqual(new Set([true, false]));
  });
});
