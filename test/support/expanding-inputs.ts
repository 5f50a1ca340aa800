import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateRawSync, gzipSync } from 'node:zlib';
import {
  parquet,
  parquetWithFooter,
  paxRecord,
  repeated,
  tar,
  tarEntry,
  varint,
  workbook,
  xz,
  zip,
  zstd,
} from './container-builders.js';

const MIB = 1 << 20;
const LOG = Buffer.from('keyword\ntea\n');
const TWO_STRINGS = '<si><t>keyword</t></si><si><t>tea</t></si>';
const row = (index: number, cells = 1) => `<row>${`<c t="s"><v>${index}</v></c>`.repeat(cells)}</row>`;
const TWO_ROWS = row(0) + row(1);
const withLongString = (rows: string) =>
  workbook({ strings: `${TWO_STRINGS}<si><t>${'a'.repeat(32_000)}</t></si>`, rows: TWO_ROWS + rows });
const numbered = (count: number, text: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => text(n)).join('');
const nested = (depth: number, wrap: (data: Buffer) => Buffer, data: Buffer = LOG): Buffer =>
  depth ? nested(depth - 1, wrap, wrap(data)) : data;
/** So many MiB of stored blocks with nothing in them, and then the data. */
const idling = (megabytes: number) => (data: Buffer) =>
  Buffer.concat([
    repeated(Buffer.from('000000ffff', 'hex'), Math.floor((megabytes * MIB) / 5)),
    deflateRawSync(data),
  ]);

const EXPANDS = 'expands to over 256 MiB';

/** Small inputs that ask for much memory or output, each with a part of what `top` prints for it. */
export const EXPANDING_INPUTS: [name: string, make: () => Buffer, outcome: string][] = [
  ['a row whose cells all name one long string', () => withLongString(row(2, 16_000)), EXPANDS],
  ['rows that all name one long string', () => withLongString(row(2).repeat(16_000)), EXPANDS],
  [
    'a cell at XFD1048576',
    () =>
      workbook({
        strings: TWO_STRINGS,
        rows: `${TWO_ROWS}<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`,
      }),
    'tea',
  ],
  [
    'rows that reach column XFD',
    () =>
      workbook({
        strings: TWO_STRINGS,
        rows: TWO_ROWS + row(1).repeat(70_000) + '<row><c r="XFD"><v>1</v></c></row>'.repeat(20_000),
      }),
    EXPANDS,
  ],
  [
    'millions of shared strings',
    () => workbook({ strings: '<si><t>ab</t></si>'.repeat(6e6) }),
    "of memory for a workbook's strings",
  ],
  [
    'one endless shared string',
    () => workbook({ strings: `<si><t>${'&lt;'.repeat(2e7)}</t></si>` }),
    'of memory for one row or string',
  ],
  [
    'cells that all name one long string of quotes',
    () =>
      workbook({
        strings: `<si><t>${'"'.repeat(4e6)}</t></si>`,
        rows: '<row><c t="s"><v>0</v></c></row>'.repeat(99),
      }),
    'has a cell of over',
  ],
  [
    'one endless cell',
    () => workbook({ rows: `<row><c>${'<v>1</v>'.repeat(1e7)}</c></row>` }),
    'of memory for one row or string',
  ],
  [
    'millions of styles',
    () => workbook({ styles: '<xf/>'.repeat(6e6) }),
    "of memory for a workbook's strings and styles",
  ],
  [
    'a zip of 200 MiB inside a gzip',
    () => gzipSync(zip({ a: LOG }, { deflate: idling(200) })),
    'of memory for a file inside it',
  ],
  [
    'a zip that lists a million files',
    () => gzipSync(zip({ a: '' }, { copies: 1e6 })),
    'of memory for the index of a zip',
  ],
  [
    'a zip whose files are the same idle bytes',
    () => gzipSync(zip({ a: '' }, { copies: 1000, deflate: idling(4) })),
    EXPANDS,
  ],
  [
    'a tar of long names',
    () =>
      repeated(
        gzipSync(Buffer.concat([tarEntry('x', paxRecord('path', 'a'.repeat(1e6))), tarEntry('0', LOG)])),
        240,
      ),
    'of memory for the names of its files',
  ],
  [
    'a tar with a large global header',
    () =>
      tar(
        tarEntry(
          'g',
          numbered(1e5, (n) => paxRecord(`k${n}`, 'a')),
        ),
        repeated(tarEntry('x', paxRecord('a', 'b')), 5000),
        tarEntry('0', LOG),
      ),
    'tea',
  ],
  ['a sparse tar', () => tar(tarEntry('S')), 'holds a sparse file'],
  [
    'a sparse tar in pax',
    () =>
      tar(
        tarEntry('x', paxRecord('GNU.sparse.name', 'a') + paxRecord('GNU.sparse.realsize', '9'.repeat(12))),
        tarEntry('0', LOG),
      ),
    'holds a sparse file',
  ],
  ['zstd with a window of 1 GiB', () => zstd(LOG, 30), 'needs a window of over 128 MiB'],
  ['zstd with the largest window', () => zstd(LOG, 27), 'tea'],
  [
    'large windows of zstd inside one another',
    () => nested(8, (data) => zstd(data, 27)),
    'of memory for a window of zstd',
  ],
  ['xz with a dictionary of 2 GiB', () => xz(LOG, 31), 'needs a window of over 128 MiB'],
  [
    'xz that fills the largest dictionary',
    () => gzipSync(xz(Buffer.concat([Buffer.alloc(120 * MIB), LOG]), 27)),
    'tea',
  ],
  [
    'large dictionaries of xz inside one another',
    () => gzipSync(nested(3, (data) => xz(data, 27), Buffer.alloc(80 * MIB))),
    'of memory for a window of xz',
  ],
  [
    'bzip2 of the longest runs',
    () => repeated(readFileSync(join(__dirname, '../fixtures/containers/zeros.bz2')), 8),
    EXPANDS,
  ],
  [
    'JSON with many values under long keys',
    () =>
      Buffer.from(`{"a":[{${`"${'键'.repeat(200)}":{`.repeat(58)}${numbered(24_000, (n) => `"${n}":1,`)}`),
    'No line could be read',
  ],
  [
    'Parquet rows that all name one long text',
    () => parquet({ keyword: 'a'.repeat(50_000), rows: 100_000 }),
    EXPANDS,
  ],
  ['a Parquet page of a billion rows', () => parquet({ rows: 1e9 }), 'of memory for a row group'],
  ['a Parquet run that is longer than its page', () => parquet({ run: 1e9 }), 'cannot be read as Parquet'],
  [
    'Parquet groups that are the same pages',
    () => gzipSync(parquet({ unused: 'a'.repeat(20 * MIB), groups: 1000 })),
    EXPANDS,
  ],
  [
    'a Parquet footer of long lists inside one another',
    () =>
      parquetWithFooter(
        Buffer.from([
          0x19,
          ...Array(12)
            .fill([0xf9, ...varint(3e7)])
            .flat(),
        ]),
      ),
    'cannot be read as Parquet',
  ],
];
