import type { ReadingSettings } from '../../config/options/reading.js';
import type { FullLayout } from '../../etl/detect/layout.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Position } from '../source.js';
import { LineSketch } from './line-sketch.js';
import { type Checksum, PrefixChecksums } from './prefix-checksums.js';

const VERSION = 1;

/** The first and the last time of some searches, in epoch seconds; null if there are none. */
export type Span = [number, number] | null;

/** How far a file has been counted. */
export interface FilePosition {
  /** Where the file was when it was last read. It is no part of its identity. */
  path: string;
  /** Kept so that the encoding, or a guessed date, does not change halfway through the file. */
  layout: FullLayout;
  /** Of what has been read. Their end is the offset to go on from. */
  checksums: PrefixChecksums;
  /** Lines read after the header. */
  lines: number;
  /** The count by which `checkEncoding` tells stray bytes from another encoding. */
  misfits?: number;
  /** A sample of the lines read. A file that was begun before positions had one has none. */
  sketch?: LineSketch;
  /** The times of its first records. */
  opening?: string;
  /** Of the searches that count, in one of UBI's two files. */
  searches?: Span;
  /** Where the file ended at earlier readings, the latest last. */
  earlierEnds?: Pick<Checksum, 'offset' | 'sum'>[];
  /** The last line was counted before its line end came. */
  midLine?: boolean;
  /** With `midLine`: the offset of that line, its length when it was first counted, and how many of `lines` it is. */
  open?: { from: number; firstBytes: number; lines: number };
  /** Its first record had no line end when the source was named after it, so its fingerprint may not lead here. */
  misnamed?: boolean;
  /** The file ended at this offset in a line that was cut off. It was reported, and is read again if it grows. */
  cutOffAt?: number;
  /** `erase` has taken its counts out, so the file is new when it is next read. */
  erased?: boolean;
}

/** As stored, where the checksums are named `trail`. */
type Stored = Omit<FilePosition, 'layout' | 'checksums' | 'lines' | 'sketch'> & {
  version: number;
  /** A stored layout may have a key that means nothing now, and that `ship` must not send. */
  layout: FullLayout & { encodingPending?: boolean };
  trail: string;
  sketch?: string;
};

export function encodePosition({ lines, checksums, sketch, ...rest }: FilePosition): Position {
  const stored: Stored = { version: VERSION, ...rest, trail: checksums.encode(), sketch: sketch?.encode() };
  return { checkpoint: JSON.stringify(stored), lines };
}

export function decodePosition({ checkpoint, lines }: Position): FilePosition {
  const { version, trail, sketch, ...rest } = JSON.parse(checkpoint) as Stored;
  if (version > VERSION) {
    throw new Problem(
      'store_mismatch',
      `A file's position has format ${version}, and this release reads up to ${VERSION}. Upgrade Hotsearch.`,
    );
  }
  delete rest.layout.encodingPending;
  return {
    ...rest,
    checksums: PrefixChecksums.decode(trail),
    sketch: sketch === undefined ? undefined : LineSketch.decode(sketch),
    lines,
  };
}

export function describeFilePosition(position: Position): string {
  const { path, layout, checksums, erased } = decodePosition(position);
  if (erased) return `erased: ${path}`;
  return `byte ${checksums.end.offset} of ${path} (${layout.format}, ${layout.encoding})`;
}

/** Equal lines are different records when each file's name gives them another time. */
export function namedForOtherTimes(a: FullLayout, b: FullLayout): boolean {
  return a.namedTime !== undefined && b.namedTime !== undefined && a.namedTime !== b.namedTime;
}

/** The day that the records take for want of their own. */
export const dayOf = ({ time, date }: FullLayout): number | string | undefined => time ?? date;

/** Whether all that was counted is one line without an end, from which the layout too may have been misjudged. */
export const hasOnlyOpenLine = ({ open, lines }: FilePosition): boolean => open?.lines === lines;

/** How to read the rest of a file. What was guessed at first stays, unless a flag now says otherwise. */
export function resumedLayout(stored: FullLayout, detected: FullLayout, flags: ReadingSettings): FullLayout {
  const differs = (key: keyof FullLayout): boolean =>
    JSON.stringify(stored[key]) !== JSON.stringify(detected[key]);
  const { encoding } = flags.encoding ? detected : stored;
  const isCorrected =
    (flags.format && differs('format')) ||
    (flags.logFormat && differs('logFormat')) ||
    (flags.columns && (differs('columns') || differs('paths')));
  if (!isCorrected) return { ...stored, encoding };
  return {
    ...detected,
    encoding,
    date: stored.date ?? detected.date,
    namedTime: stored.namedTime,
  };
}
