import { isParquet, parquetAsCsv } from '../parquet-file.js';
import { bunzip2, inflated, unzstd } from './compression.js';
import { type Container, signature } from './container.js';
import { findWrapper, wrappedRecords } from './json-wrapper.js';
import { OTLP } from './otlp.js';
import { tarMembers } from './tar.js';

const isZip = signature(/^504b(0304|0506)/);

export const GZIP: Container = {
  name: 'gzip',
  matches: signature(/^1f8b/),
  content: ({ reader }) => inflated(reader.stream(), 'createGunzip'),
};

/** These give their output as their input comes, so they can be undone on a pipe that is still being written. */
export const COMPRESSIONS: Container[] = [
  GZIP,
  // A parallel compressor begins with a frame that is to be skipped.
  { name: 'zstd', matches: signature(/^(28b52ffd|5.2a4d18)/), content: unzstd },
  { name: 'bzip2', matches: signature(/^425a683.(314159265359|177245385090)/), content: bunzip2 },
  {
    name: 'xz',
    matches: signature(/^fd377a585a/),
    async *content(input) {
      yield* (await import('./xz.js')).unxz(input);
    },
  },
];

/** Everything that may be wrapped around a log, in any order and to any depth. The first that matches is opened. */
export const CONTAINERS: Container[] = [
  ...COMPRESSIONS,
  {
    name: 'xlsx',
    matches: async (input) => (await isZip(input)) && (await import('./workbook.js')).isWorkbook(input),
    async *members(input) {
      yield* (await import('./workbook.js')).workbookSheets(input);
    },
  },
  {
    name: 'zip',
    matches: isZip,
    async *members(input) {
      yield* (await import('./zip.js')).zipMembers(input);
    },
  },
  {
    name: 'tar',
    matches: async ({ reader }) => /^ustar(\0| {2}\0)/.test((await reader.peek(265)).toString('latin1', 257)),
    members: tarMembers,
  },
  { name: 'Parquet', matches: async ({ reader }) => isParquet(await reader.peek(5)), content: parquetAsCsv },
  {
    // After copy-and-truncate, a writer that does not append goes on at its old offset, behind a run of zeros.
    name: 'NUL padding',
    matches: signature(/^0{16}/),
    async *content({ reader }) {
      await reader.skipZeros();
      yield* reader.stream();
    },
  },
  OTLP,
  {
    name: 'JSON wrapper',
    grows: true,
    matches: async (input) => (await findWrapper(input)) !== undefined,
    content: wrappedRecords,
  },
];
