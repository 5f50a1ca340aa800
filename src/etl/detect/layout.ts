import type { BoardsSettings } from '../../config/options/board.js';
import type { ReadingSettings } from '../../config/options/reading.js';
import type { DateOrder } from '../../runtime/time/parse-time.js';
import type { Layout } from '../chunk.js';

export type EtlSettings = ReadingSettings & BoardsSettings;

export const KIND_NAMES = ['search', 'access', 'wiki', 'apps'] as const;
export type KindName = (typeof KIND_NAMES)[number];

/** What a format finds out about an input from its sample. */
export interface Shape {
  /** What the records are about. Searches, if not given. */
  kind?: KindName;
  /** Where records end, if not at every line end. Inside envelopes, `outerFraming` says that instead. */
  framing?: 'quoted' | 'json';
  /** Each record names its own fields, as JSON does. */
  keyed?: boolean;
  separator?: string;
  /** A spreadsheet has filled the rows up with empty cells. */
  padded?: boolean;
  /** The field that each column holds; empty for a column that is not read. */
  columns?: string[];
  /** Pairs of a JSON path and its field, from `--columns` or the sample's values. */
  paths?: [string, string][];
  /** The fields that `--columns` has switched off. */
  off?: string[];
  /** What lies around each line, from the outside in. */
  envelopes?: string[];
  /** The outermost envelope is JSON with one object a line, whose ends are far quicker to find. */
  objectPerLine?: boolean;
  logFormat?: string;
  /** Each `#Fields` line of a W3C log. */
  fieldLists?: string[];
  /** UBI's queries are in this input or in another of its run, so that search events would count them twice. */
  hasQueryRecords?: boolean;
  hasUbiEvents?: boolean;
  /** The zone of times that name none, if it is not `--timezone`. */
  zone?: string;
  /** The header row, so that it is passed over where files were joined. */
  headerRow?: string;
  /** The count and the name of each row of totals that the sample holds. Only a report has the list. */
  summaries?: string[];
  /** The same as a whole line, in a layout of 0.2. */
  totalsRow?: string;
  /** The first count of a report in falling order. A last row with a higher one sums up others. */
  highestCount?: number;
  /** Values are escaped as in that W3C log, though the format is another. */
  escapes?: 'iis' | 'cloudfront';
  /** The sum of the sample's counts. A closing row named "Total" with at least this count is no record. */
  leastTotal?: number;
  /** The header of another table that follows in the same export, whose rows are no records. */
  nextHeaderRow?: string;
  /** Written by `etl` or the archive, so its values are final. */
  cleaned?: boolean;
  /** The date of records that have only a time of day. */
  date?: string;
  dateOrder?: DateOrder;
  /** Ten digits are YYYYMMDDHH, and no epoch seconds. */
  hourDigits?: boolean;
  /** Something that no envelope knows stands before each request's client. */
  prefixed?: boolean;
  /** The time of every record, in epoch milliseconds. */
  time?: number;
}

/** All that a Layout holds. It is stored with a file's position: add to it, but change no meaning. */
export interface FullLayout extends Layout, Shape {
  /** Lines end in a bare carriage return. */
  carriageReturns?: boolean;
  /** The date or hour that the file's name gave its records, which tells apart files of equal content. */
  namedTime?: string;
  /** Tells a message that begins with the header from one that does not. */
  headerHash?: string;
  /** Records of other formats may lie among the table's rows, as in a topic. */
  mixed?: boolean;
}

/** A cleaned row may be several times as long as the line that it came from. */
export const lineLimit = (layout: FullLayout, maxLineBytes: number): number =>
  layout.cleaned ? Math.max(maxLineBytes * 16, 4 * 1024 * 1024) : maxLineBytes;

export const isKeyed = ({ framing, keyed }: Shape): boolean => framing === 'json' || keyed === true;
