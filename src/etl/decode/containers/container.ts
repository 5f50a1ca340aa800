import type { EtlSettings } from '../../detect/layout.js';
import type { ByteReader, Bytes, RandomAccess } from './byte-reader.js';

/** An input whose container, if it has one, is still to be opened. */
export interface Packed {
  /** Names it in messages. */
  label: string;
  reader: ByteReader;
  settings: EtlSettings;
  /** For formats whose index is at their end. An input that is no file is read into memory for it. */
  seekable(): Promise<RandomAccess>;
  /** Counts bytes that a container expands only for its own use towards the limit, and throws past it. */
  spend(bytes: number): void;
  /**
   * Says how much memory the container now keeps for one purpose, in place of what it last said of that. Whatever
   * the data can make a reader keep is told here first. It throws past the limit, which all open containers share.
   */
  hold(what: string, bytes: number): void;
  warn(message: string): void;
}

/** What a decompressor needs. */
export type Compressed = Pick<Packed, 'reader' | 'spend' | 'hold'>;

/** One of the files in an archive, or the sheets in a workbook. */
export interface Member {
  /** What is added to the container's label, such as `/access.log`. */
  suffix: string;
  bytes: Bytes;
}

/** Something that is wrapped around a log. Whatever it throws, other than a Problem, is reported as damage. */
export type Container = {
  name: string;
  /** It is text that a logger may go on adding to. */
  grows?: boolean;
  /** Judges by the content alone, and reads nothing away. */
  matches(input: Packed): Promise<boolean>;
} & ({ content(input: Packed): Bytes } | { members(input: Packed): AsyncIterable<Member> });

/** The data is sound, but uses a part of its format that is not read. The message says which. */
export class Unsupported extends Error {}

/** Matches inputs by their first 16 bytes, written in hexadecimal. */
export const signature =
  (pattern: RegExp) =>
  async ({ reader }: Pick<Packed, 'reader'>): Promise<boolean> =>
    pattern.test((await reader.peek(16)).toString('hex'));

/** A decompressor keeps this much of its output at most, which is what `zstd --long` and `xz -9` may ask for. */
export const MAX_WINDOW_BYTES = 128 << 20;

export function checkWindow(bytes: number): void {
  if (bytes > MAX_WINDOW_BYTES) throw new Unsupported(`needs a window of over ${MAX_WINDOW_BYTES >> 20} MiB`);
}

/** Throws an error that is reported as damage to the container. */
export function check(isSound: boolean): void {
  if (!isSound) throw new Error('damaged');
}
