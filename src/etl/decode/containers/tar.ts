import { check, type Member, type Packed, Unsupported } from './container.js';

/*
 * Tar is read here because tar-stream takes an archive that is cut between two files for a whole one, and copies a
 * global pax header for each later header, so that 1.4 MB keep it busy for eight seconds.
 */

const BLOCK_BYTES = 512;
const MAX_EXTENDED_HEADER_BYTES = 1 << 20;
/** The type flags of regular files. */
const FILE_TYPES = ['0', '\0', '7'];

/** The files of a tar archive in the ustar, GNU or pax dialect. Directories and links are passed over. */
export async function* tarMembers({ reader }: Packed): AsyncIterable<Member> {
  let extended: { path?: string; size?: string } = {};
  for (;;) {
    const header = await reader.read(BLOCK_BYTES);
    if (header.every((byte) => byte === 0)) {
      // Reading on to the end verifies a compressor's checksum, and finds archives that were joined.
      await reader.skipZeros();
      if (await reader.atEnd()) return;
      continue;
    }
    check(octal(header.subarray(148, 156)) === checksumOf(header));
    const type = String.fromCharCode(header[156]);
    const size = Number(extended.size ?? sizeOf(header));
    check(Number.isSafeInteger(size) && size >= 0);
    const end = reader.position + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;

    if (type === 'S' || 'GNU.sparse.name' in extended) throw new Unsupported('holds a sparse file');
    if (type === 'L' || type === 'x') {
      check(size <= MAX_EXTENDED_HEADER_BYTES);
      const data = await reader.read(size);
      extended = type === 'L' ? { path: text(data) } : paxRecords(data);
    } else {
      if (FILE_TYPES.includes(type))
        yield {
          suffix: `/${(extended.path ?? pathOf(header)).replace(/^\.?\//, '')}`,
          bytes: reader.stream(size),
        };
      extended = {};
    }
    await reader.skip(end - reader.position);
  }
}

const text = (field: Buffer): string => field.subarray(0, field.indexOf(0) >>> 0).toString();
const octal = (field: Buffer): number => parseInt(text(field), 8);

/** The checksum's own field counts as spaces. */
const checksumOf = (header: Buffer): number =>
  header.reduce((sum, byte, at) => sum + (at >= 148 && at < 156 ? 0x20 : byte), 0);

/** From 8 GiB on, GNU tar writes the size in binary. */
const sizeOf = (header: Buffer): number =>
  header[124] & 0x80 ? header.readUIntBE(130, 6) : octal(header.subarray(124, 136));

function pathOf(header: Buffer): string {
  const folder = header[262] === 0 ? text(header.subarray(345, 500)) : '';
  return [folder, text(header.subarray(0, 100))].filter(Boolean).join('/');
}

function paxRecords(data: Buffer): Record<string, string> {
  const records = data.toString().matchAll(/^\d+ ([\w.]+)=(.*)$/gm);
  return Object.fromEntries([...records].map(([, key, value]) => [key, value]));
}
