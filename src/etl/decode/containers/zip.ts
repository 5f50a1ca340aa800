import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';
import { ByteReader, type Bytes, bytesOf, CutShort, type RandomAccess } from './byte-reader.js';
import { bunzip2, inflated, unzstd } from './compression.js';
import { check, type Compressed, type Member, type Packed, Unsupported } from './container.js';
import { unxz } from './xz.js';

/** By the number of the compression method. */
const METHODS: Record<number, ((input: Compressed) => Bytes) | undefined> = {
  0: ({ reader }) => reader.stream(),
  8: ({ reader }) => inflated(reader.stream(), 'createInflateRaw'),
  12: bunzip2,
  93: unzstd,
  95: unxz,
};
/** The record that ends a zip. Only a comment may follow it. */
const END_SIGNATURE = Buffer.from('504b0506', 'hex');
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
/** Estimates of the memory for an entry of the index and for one of its extra fields, besides their bytes. */
const ENTRY_COST = 4096;
const FIELD_COST = 160;
const UNIX_TYPE_MASK = 0xf000;
const UNIX_LINK = 0xa000;

class FileAdapter extends RandomAccessReader {
  constructor(private readonly file: RandomAccess) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(bytesOf(this.file, start, end), { objectMode: false });
  }
}

/** The regular files of a zip by their paths, in their order. Calling one reads it. */
export async function zipFiles(input: Packed): Promise<[path: string, read: () => Bytes][]> {
  const file = await input.seekable();
  const tail = await file.read(Math.max(0, file.size - END_BYTES - MAX_COMMENT_BYTES), file.size);
  if (!tail.subarray(0, END_SIGNATURE.length - END_BYTES).includes(END_SIGNATURE)) throw new CutShort();
  const options = { decodeStrings: false, autoClose: false };
  const zip = await fromRandomAccessReaderPromise(new FileAdapter(file), file.size, options);
  const files: [string, () => Bytes][] = [];
  let held = 0;
  for await (const entry of zip.eachEntry()) {
    held += ENTRY_COST + FIELD_COST * entry.extraFields.length;
    held += 3 * entry.fileNameLength + entry.extraFieldLength + entry.fileCommentLength;
    input.hold('the index of a zip', held);
    const path = entry.fileNameRaw.toString().replaceAll('\\', '/');
    const isLink = ((entry.externalFileAttributes >>> 16) & UNIX_TYPE_MASK) === UNIX_LINK;
    if (!path.endsWith('/') && !isLink) files.push([path, () => readEntry(input, zip, entry)]);
  }
  return files;
}

export async function* zipMembers(input: Packed): AsyncIterable<Member> {
  for (const [path, read] of await zipFiles(input)) yield { suffix: `/${path}`, bytes: read() };
}

async function* readEntry({ seekable, spend, hold }: Packed, zip: ZipFile, entry: Entry): Bytes {
  const decompress = METHODS[entry.compressionMethod];
  if (entry.isEncrypted()) throw new Unsupported('is encrypted');
  if (!decompress) throw new Unsupported(`uses compression method ${entry.compressionMethod}`);
  const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const reader = new ByteReader(bytesOf(await seekable(), start, start + entry.compressedSize));
  let sum = 0;
  let size = 0;
  for await (const piece of decompress({ reader, spend, hold })) {
    sum = crc32(piece, sum);
    size += piece.length;
    yield piece;
  }
  // Many entries may name the same bytes, which would cost nothing if they gave no output.
  spend(Math.max(0, entry.compressedSize - size));
  check(sum === entry.crc32);
}
