import { encoding, FORMAT_NAMES } from '../../config/options/reading.js';
import { quoted } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { Zone } from '../../runtime/time/zone.js';
import type { Layout } from '../chunk.js';
import { compileLogFormat } from '../parse/formats/log-format.js';
import { envelopeNamed, MAX_ENVELOPES } from '../unwrap/envelopes.js';
import { type FullLayout, KIND_NAMES } from './layout.js';

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string' && value.length <= 65_536;
const count: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const flag: Check = (value) => typeof value === 'boolean';
const oneOf =
  (choices: readonly unknown[]): Check =>
  (value) =>
    choices.includes(value);
const matching =
  (pattern: RegExp): Check =>
  (value) =>
    text(value) && pattern.test(value as string);
const listOf =
  (item: Check): Check =>
  (value) =>
    Array.isArray(value) && value.length <= 4096 && value.every(item);
const accepted =
  (read: (value: string) => unknown): Check =>
  (value) => {
    try {
      return text(value) && Boolean(read(value as string));
    } catch {
      return false;
    }
  };

const CHECKS: Record<keyof FullLayout, Check> = {
  format: oneOf(FORMAT_NAMES),
  encoding: accepted((name) => encoding(name) === name),
  headerBytes: count,
  headerLines: count,
  notices: listOf(text),
  carriageReturns: flag,
  headerHash: text,
  mixed: flag,
  namedTime: text,
  kind: oneOf(KIND_NAMES),
  framing: oneOf(['quoted', 'json']),
  keyed: flag,
  separator: matching(/^[\t ,;|]?$/),
  columns: listOf(text),
  paths: listOf((pair) => listOf(text)(pair) && (pair as string[]).length === 2),
  off: listOf(text),
  envelopes: (names) => listOf(accepted(envelopeNamed))(names) && (names as string[]).length <= MAX_ENVELOPES,
  objectPerLine: flag,
  fieldLists: listOf(text),
  hasQueryRecords: flag,
  hasUbiEvents: flag,
  zone: accepted((name) => new Zone(name)),
  logFormat: accepted(compileLogFormat),
  headerRow: text,
  summaries: listOf(text),
  totalsRow: text,
  highestCount: count,
  escapes: oneOf(['iis', 'cloudfront']),
  leastTotal: count,
  nextHeaderRow: text,
  cleaned: flag,
  padded: flag,
  date: matching(/^\d{4}-\d\d-\d\d$/),
  dateOrder: oneOf(['dmy', 'mdy']),
  hourDigits: flag,
  prefixed: flag,
  time: count,
};
const REQUIRED = ['format', 'encoding', 'headerBytes', 'headerLines', 'notices'];

/** Validates a layout that came over the network. */
export function checkLayout(value: unknown): Layout {
  const given = new Map(typeof value === 'object' && value ? Object.entries(value) : []);
  for (const key of new Set([...REQUIRED, ...given.keys()])) {
    if (!Object.hasOwn(CHECKS, key)) {
      throw new Problem(
        'unreadable_input',
        `The layout has an unknown ${quoted(key)}: is the sender a newer release?`,
      );
    }
    if (given.get(key) === undefined && !REQUIRED.includes(key)) continue;
    if (!CHECKS[key as keyof FullLayout](given.get(key))) {
      throw new Problem('unreadable_input', `The layout's ${quoted(key)} is missing or not valid`);
    }
  }
  return value as Layout;
}
