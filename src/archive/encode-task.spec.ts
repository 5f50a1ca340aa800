import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { type Row, table } from '../../test/support/archive.js';
import { tempDir } from '../../test/support/cli.js';
import { duckdb } from '../../test/support/duckdb.js';
import type { Column } from '../etl/chunk.js';
import { inMemory } from '../etl/decode/containers/byte-reader.js';
import { isParquet, parquetAsCsv } from '../etl/decode/parquet-file.js';
import { encodeSegment } from '../etl/table/segment.js';
import { encodeFiles, type EncodeRequest } from './encode-task.js';

const COLUMNS: Column[] = [
  { name: 'session', type: 'text' },
  { name: 'datetime', type: 'time' },
  { name: 'bytes', type: 'integer' },
  { name: 'keyword', type: 'text' },
];

const spelt = (time: number) => new Date(time + 8 * 3_600_000).toISOString().replace('Z', '+08:00');

const row = (line: number, time: number, session: string, bytes: string, keyword: string): Row => ({
  line,
  time,
  fields: [session, spelt(time), bytes, keyword],
});

async function encode(rows: Row[], format: EncodeRequest['format'], timezone = 'Asia/Shanghai') {
  const segments = [{ from: 0, to: rows.length, at: 0, data: encodeSegment([table(rows, COLUMNS)]) }];
  return (await encodeFiles.run({ segments, archived: [], format, timezone })).files;
}

async function asCsv(path: string) {
  const parts = [];
  const input = { label: path, seekable: async () => inMemory(readFileSync(path)), hold() {}, spend() {} };
  for await (const part of parquetAsCsv(input)) parts.push(part);
  return Buffer.concat(parts).toString();
}

const folder = tempDir();
const path = join(folder, 'part.parquet');
const DAY_START = Date.parse('2024-05-01T00:00:00+08:00');

/** Both formats hold `rows`: for DuckDB, and for our own reader. */
async function expectRoundTrip(rows: Row[]) {
  const [[csv], [parquet]] = [await encode(rows, 'csv'), await encode(rows, 'parquet')];
  writeFileSync(path, parquet.data);
  const line = `concat_ws('|', epoch_ms(datetime), session, coalesce(bytes::TEXT, 'null'), keyword)`;
  const expected = rows.map(({ time, fields }) =>
    [time, fields[0], fields[2] || 'null', fields[3]].join('|'),
  );
  expect(await duckdb(`SELECT string_agg(${line}, ';') FROM '${path}'`)).toEqual([[expected.join(';')]]);
  expect(await asCsv(path)).toBe(Buffer.from(csv.data).toString());
}

describe('the files of a commit', () => {
  it('are split at midnight of the zone, on a day of 25 hours too', async () => {
    const times = ['03T03:59:59.999', '03T04:00:00', '04T04:59:59.999', '04T05:00:00', '03T12:00:00'];
    const rows = times.map((time, line) => row(line, Date.parse(`2024-11-${time}Z`), `s${line}`, '', 'k'));
    const files = await encode(rows, 'csv', 'America/New_York');
    expect(files.map(({ date, data }) => [date, ...Buffer.from(data).toString().match(/^s\w+/gm)!])).toEqual([
      ['2024-11-02', 'session', 's0'],
      ['2024-11-03', 'session', 's1', 's2', 's4'],
      ['2024-11-04', 'session', 's3'],
    ]);
  });

  it('are none when no line was accepted', async () => {
    expect(await encode([], 'parquet')).toEqual([]);
  });

  it('hold any text, number and time unchanged', async () => {
    const awkward = fc.constantFrom('', '"', '""a', 'a,b', 'a\nb', '\r', '007', '\ufeffa', '𠮷'.repeat(200));
    const text = fc.oneof(awkward, fc.string({ unit: 'grapheme' }));
    const bytes = fc.oneof(fc.constant(''), fc.maxSafeInteger().map(String));
    const values = fc.array(fc.tuple(fc.nat(86_399_999), text, bytes, text), {
      minLength: 1,
      size: 'medium',
    });
    await fc.assert(
      fc.asyncProperty(values, (all) =>
        expectRoundTrip(all.map(([time, ...fields], line) => row(line, DAY_START + time, ...fields))),
      ),
      { seed: 1, numRuns: 30 },
    );
  });

  it('are typed and compressed Parquet, over several row groups and with or without a dictionary', async () => {
    const rows = Array.from({ length: 140_000 }, (_, line) =>
      row(line, DAY_START + line, `s${line}`, line % 3 ? String(line) : '', `词${Math.floor(line * 0.6)}`),
    );
    await expectRoundTrip(rows);
    const types = await duckdb(`SELECT column_type FROM (DESCRIBE FROM '${path}')`);
    expect(types.flat()).toEqual(['VARCHAR', 'TIMESTAMP WITH TIME ZONE', 'BIGINT', 'VARCHAR']);
    const chunks = await duckdb(`
      SELECT compression, encodings LIKE '%DICTIONARY%', stats_max_value FROM parquet_metadata('${path}')
      WHERE row_group_id = 0 AND path_in_schema != 'datetime' ORDER BY column_id`);
    expect(chunks).toEqual([
      ['SNAPPY', false, null],
      ['SNAPPY', false, '131071'],
      ['SNAPPY', true, null],
    ]);
  });
});

describe('reading Parquet', () => {
  const sample = async () =>
    Buffer.from((await encode([row(0, DAY_START, 's', '1', 'k')], 'parquet'))[0].data);

  it('tells it from a log that begins with the same letters', async () => {
    expect(isParquet(await sample())).toBe(true);
    expect(isParquet(Buffer.from('PAR1,1.2.3.4,20240501000000000,k\n'))).toBe(false);
  });

  it('refuses a file that is cut short, newer or not ours', async () => {
    writeFileSync(path, (await sample()).subarray(0, 60));
    await expect(asCsv(path)).rejects.toThrow(/part.parquet cannot be read as Parquet/);

    writeFileSync(path, await sample());
    writeFileSync(path, readFileSync(path, 'latin1').replace('"version":1', '"version":2'), 'latin1');
    await expect(asCsv(path)).rejects.toThrow(/format 2.*Upgrade/);

    await duckdb(`COPY (SELECT [1, 2] AS list) TO '${path}'`);
    await expect(asCsv(path)).rejects.toThrow(/Export it as CSV/);
  });
});
