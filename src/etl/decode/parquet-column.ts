import type { ColumnMetaData, SchemaElement } from 'hyparquet' with { 'resolution-mode': 'import' };
import { asBuffer } from '../../runtime/bytes/buffer.js';
import { check, Unsupported } from './containers/container.js';
import { checkRuns, thriftLength } from './parquet-checks.js';

/*
 * hyparquet's own reader believes every count in a page, so that a file of 200 bytes can take 2.6 GB. The pages are
 * therefore walked here, and only their decoding is left to it.
 */

/** Estimates of the memory that the library makes of a byte of Thrift, of a text, of a number, and of a dictionary's index. */
export const THRIFT_COST = 100;
const TEXT_COST = 128;
const NUMBER_COST = 48;
const INDEX_COST = 16;

const INDEX_ENCODINGS = ['RLE_DICTIONARY', 'PLAIN_DICTIONARY'];

export interface ColumnChunk {
  bytes: Buffer;
  element: SchemaElement;
  codec: ColumnMetaData['codec'];
  rows: number;
  /** Makes a field of CSV of a value, or of null. */
  spell(value: unknown): string;
  /** Hears of memory before it is taken, and may throw. */
  take(bytes: number): void;
}

/** One column of a row group, in the kinds of page that the archive writes. */
export async function readColumn({
  bytes,
  element,
  codec,
  rows,
  spell,
  take,
}: ColumnChunk): Promise<string[]> {
  const { parquetHeader } = await import('hyparquet/src/column.js');
  const { decompressPage } = await import('hyparquet/src/datapage.js');
  const { readRleBitPackedHybrid } = await import('hyparquet/src/encoding.js');
  const { readPlain } = await import('hyparquet/src/plain.js');
  const plain = (page: Buffer, count: number): string[] => {
    take((element.type === 'INT64' ? NUMBER_COST : TEXT_COST) * count);
    const values = readPlain(readerOf(page), element.type!, count, undefined);
    const texts: string[] = [];
    for (let index = 0; index < count; index++) texts.push(spell(values[index]));
    return texts;
  };
  const runs = (page: Buffer, width: number, count: number): Uint32Array => {
    const values = new Uint32Array(count);
    checkRuns(page, width, count);
    readRleBitPackedHybrid(readerOf(page), width, values, page.length);
    return values;
  };

  const fields: string[] = [];
  let dictionary: string[] = [];
  while (fields.length < rows) {
    const start = thriftLength(bytes);
    take(THRIFT_COST * start);
    const header = parquetHeader(readerOf(bytes));
    const end = start + header.compressed_page_size;
    check(end >= start && end <= bytes.length);
    // The page, and its text in UTF-16.
    take(3 * header.uncompressed_page_size);
    let page = asBuffer(
      decompressPage(bytes.subarray(start, end), header.uncompressed_page_size, codec, undefined),
    );
    bytes = bytes.subarray(end);
    if (header.dictionary_page_header) {
      dictionary = plain(page, header.dictionary_page_header.num_values);
      continue;
    }

    const { num_values: count = 0, encoding = '' } = header.data_page_header ?? {};
    if (encoding !== 'PLAIN' && !INDEX_ENCODINGS.includes(encoding))
      throw new Unsupported("has a kind of page that Hotsearch's archive does not write");
    take(INDEX_COST * count);
    let isPresent: Uint32Array | undefined;
    if (element.repetition_type === 'OPTIONAL') {
      isPresent = runs(page.subarray(4), 1, count);
      page = page.subarray(4 + page.readUInt32LE());
    }
    const present = isPresent?.reduce((sum, level) => sum + Number(level > 0), 0) ?? count;
    const texts = encoding === 'PLAIN' ? plain(page, present) : dictionary;
    const indices = encoding === 'PLAIN' ? undefined : runs(page.subarray(1), page[0], present);
    for (let row = 0, next = 0; row < count; row++) {
      const field = isPresent?.[row] === 0 ? spell(null) : texts[indices ? indices[next++] : next++];
      check(field !== undefined);
      fields.push(field);
    }
  }
  check(fields.length === rows);
  return fields;
}

const readerOf = ({ buffer, byteOffset, length }: Uint8Array): { view: DataView; offset: number } => ({
  view: new DataView(buffer, byteOffset, length),
  offset: 0,
});
