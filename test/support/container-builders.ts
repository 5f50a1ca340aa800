import { crc32, deflateRawSync } from 'node:zlib';

/* Containers written byte by byte, so that they can say what no usual program would. */

const bytesOf = (...parts: (Buffer | string | number[])[]) =>
  Buffer.concat(parts.map((part) => Buffer.from(part)));
export const repeated = (part: Buffer, times: number) => Buffer.alloc(part.length * times, part);

function littleEndian(...fields: [value: number, width: number][]) {
  return Buffer.concat(
    fields.map(([value, width]) => {
      const bytes = Buffer.alloc(width);
      bytes.writeUIntLE(value, 0, width);
      return bytes;
    }),
  );
}
const u16 = (value: number) => littleEndian([value, 2]);
const u32 = (value: number) => littleEndian([value, 4]);

export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** The index lists each file `copies` times. `deflate` may give any stream that inflates to the file. */
export function zip(
  files: Record<string, string | Buffer>,
  { copies = 1, deflate = (data: Buffer): Buffer => deflateRawSync(data) } = {},
) {
  const [bodies, index]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(files)) {
    const data = Buffer.from(content);
    const packed = deflate(data);
    const sizes = bytesOf(u32(crc32(data)), u32(packed.length), u32(data.length));
    const fields = bytesOf(u16(20), u16(0), u16(8), u32(0), sizes, u16(name.length), u16(0));
    index.push(repeated(bytesOf('PK\x01\x02', u16(20), fields, Buffer.alloc(10), u32(offset), name), copies));
    bodies.push(bytesOf('PK\x03\x04', fields, name, packed));
    offset += bodies.at(-1)!.length;
  }
  const directory = Buffer.concat(index);
  const [count, size, start] = [index.length * copies, directory.length, offset].map((n) =>
    bytesOf(u32(n), u32(0)),
  );
  const end64 = bytesOf('PK\x06\x06', u32(44), Buffer.alloc(16), count, count, size, start);
  const locator = bytesOf('PK\x06\x07', u32(0), u32(offset + directory.length), u32(0), u32(1));
  return bytesOf(...bodies, directory, end64, locator, 'PK\x05\x06', u32(0), Buffer.alloc(12, 0xff), u16(0));
}

/** Each argument is the XML inside its part's list. */
export function workbook({ rows = '', strings = '', styles = '', afterRows = '' }) {
  const relation = (type: string) => `<Relationship Id="${type}" Type="/${type}" Target="${type}.xml"/>`;
  return zip({
    'xl/workbook.xml': '<workbook><sheets><sheet name="a" r:id="worksheet"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': `<r>${['worksheet', 'sharedStrings', 'styles'].map(relation).join('')}</r>`,
    'xl/worksheet.xml': `<worksheet><sheetData>${rows}</sheetData>${afterRows}</worksheet>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet><cellXfs>${styles}</cellXfs></styleSheet>`,
  });
}

/** `type` is `0` for a file, `S` for a sparse one, `x` for a pax header and `g` for a global one. */
export function tarEntry(type: string, content: string | Buffer = '') {
  const data = Buffer.from(content);
  const header = Buffer.alloc(512);
  header.write('a.log');
  header.write(data.length.toString(8).padStart(11, '0'), 124);
  header.write(' '.repeat(8) + type, 148);
  header.write('ustar\x0000', 257);
  header.write(
    `${header
      .reduce((sum, byte) => sum + byte)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  return bytesOf(header, data, Buffer.alloc(-data.length & 511));
}
export const tar = (...entries: Buffer[]) => Buffer.concat([...entries, Buffer.alloc(1024)]);

export function paxRecord(key: string, value: string) {
  const text = ` ${key}=${value}\n`;
  return `${text.length + String(text.length + String(text.length).length).length}${text}`;
}

/** A frame that stores `data`, of up to 128 KiB, and asks for a window of 2 ** `windowBits` bytes. */
export const zstd = (data: Buffer, windowBits: number) =>
  bytesOf(u32(0xfd2fb528), [0, (windowBits - 10) << 3], littleEndian([data.length * 8 + 1, 3]), data);

/** A stream with no checksum that stores `data`, and asks for a dictionary of 2 ** `dictionaryBits` bytes. */
export function xz(data: Buffer, dictionaryBits: number) {
  const withCrc = (bytes: number[]) => bytesOf(bytes, u32(crc32(Buffer.from(bytes))));
  const padded = (bytes: Buffer) => bytesOf(bytes, Buffer.alloc(-bytes.length & 3));
  const parts = [withCrc([2, 0, 0x21, 1, 2 * (dictionaryBits - 12), 0, 0, 0])];
  for (let at = 0; at < data.length; at += 1 << 16) {
    const chunk = data.subarray(at, at + (1 << 16));
    parts.push(bytesOf([at ? 2 : 1], u16(chunk.length - 1).reverse(), chunk));
  }
  const block = bytesOf(...parts, [0]);
  const index = withCrc([...padded(bytesOf([0, 1], varint(block.length), varint(data.length)))]);
  const footer = bytesOf(u32(index.length / 4 - 1), u16(0));
  return bytesOf([0xfd], '7zXZ\0', withCrc([0, 0]), padded(block), index, u32(crc32(footer)), footer, 'YZ');
}

/** In Thrift's compact protocol: a number has 32 bits, a BigInt 64, and an object is a structure by field numbers. */
type Thrift = number | bigint | string | Thrift[] | { [field: number]: Thrift };

const thriftType = (value: Thrift) =>
  Array.isArray(value) ? 9 : ({ number: 5, bigint: 6, string: 8 }[typeof value as string] ?? 12);

function thrift(value: Thrift): Buffer {
  if (typeof value === 'string') return bytesOf(varint(value.length), value);
  if (typeof value !== 'object') return bytesOf(varint(2 * Number(value)));
  if (Array.isArray(value))
    return Buffer.concat([
      bytesOf([0xf0 | thriftType(value[0])], varint(value.length)),
      ...value.map(thrift),
    ]);
  const fields = Object.entries(value).map(([id, field], at, all) =>
    bytesOf([((Number(id) - Number(all[at - 1]?.[0] ?? 0)) << 4) | thriftType(field)], thrift(field)),
  );
  return bytesOf(...fields, [0]);
}

export const parquetWithFooter = (footer: Buffer, pages: Buffer = Buffer.of(0x15)) =>
  bytesOf('PAR1', pages, footer, u32(footer.length), 'PAR1');

/** An archive's file whose rows are one run of the first text in a dictionary. Each of its groups is the same pages. */
export function parquet({ keyword = 'tea', unused = '', rows = 1, run = 0, groups = 1 }) {
  const page = (type: number, details: object, data: Buffer) =>
    bytesOf(thrift({ 1: type, 2: data.length, 3: data.length, ...details }), data);
  const dictionary = page(
    2,
    { 7: { 1: 2, 2: 0 } },
    bytesOf(u32(keyword.length), keyword, u32(unused.length), unused),
  );
  const indices = page(0, { 5: { 1: rows, 2: 8, 3: 3, 4: 3 } }, bytesOf([1], varint(2 * (run || rows)), [0]));
  const pages = bytesOf(dictionary, indices);
  const [count, size, dataAt] = [rows, pages.length, 4 + dictionary.length].map(BigInt);
  const column = { 1: 6, 2: [8], 3: ['keyword'], 4: 0, 5: count, 6: size, 7: size, 9: dataAt, 11: 4n };
  const footer = thrift({
    1: 1,
    2: [
      { 4: 'record', 5: 1 },
      { 1: 6, 3: 0, 4: 'keyword', 6: 0 },
    ],
    3: count * BigInt(groups),
    4: Array(groups).fill({ 1: [{ 2: 4n, 3: column }], 2: size, 3: count }),
    5: [{ 1: 'hotsearch', 2: JSON.stringify({ version: 1, table: 'search', timezone: 'UTC' }) }],
  });
  return parquetWithFooter(footer, pages);
}
