import { recordsOf } from '../../decode/framing.js';
import type { Shape } from '../../detect/layout.js';
import { parseJson } from '../keys/json-text.js';
import { KeyedReader, type Pairs } from '../keys/keyed-reader.js';
import { guessKeyed, keyedSources } from '../keys/keyed-shape.js';
import type { ParseContext } from '../record.js';
import { fault } from '../verdict.js';
import type { Format, Guess, LineReader, Sample } from './format.js';

const MAX_DEPTH = 5;
const SAMPLED_RECORDS = 200;
const STRING_OR_NUMBER = /("[^"\\]*(?:\\.[^"\\]*)*")|-?\d[\d.eE+-]*/g;
const NOT_AN_OBJECT = fault('malformed', 'Expected a JSON object, such as {"keyword": "…"}');

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function flatten(object: Record<string, unknown>, pairs: Pairs, prefix = '', depth = 0): Pairs {
  for (const key of Object.keys(object)) {
    const value = object[key];
    if (!isObject(value)) {
      pairs.paths.push(prefix + key);
      pairs.values.push(value);
    } else if (depth < MAX_DEPTH) flatten(value, pairs, `${prefix}${key}.`, depth + 1);
  }
  return pairs;
}

export function jsonPairs(text: string): Pairs | undefined {
  const value = text.startsWith('{') ? parseJson(text) : undefined;
  return isObject(value) ? flatten(value, { paths: [], values: [] }) : undefined;
}

/** The text of each JSON value in some lines. */
export function* jsonValues(lines: string[]): Iterable<string> {
  const bytes = Buffer.from(lines.join('\n'));
  const records = recordsOf(bytes, { framing: 'json' }, true);
  while (records.next()) yield bytes.toString('utf8', records.start, records.end);
}

export function recogniseJson(sample: Sample): Guess {
  const { lines, head, complete } = sample;
  const nothing: Guess = { share: 0, shape: { framing: 'json' } };
  if (!head.some((line) => /^\s*[[{]/.test(line))) return nothing;
  const records: Pairs[] = [];
  let all = 0;
  for (const text of jsonValues(lines)) {
    if (text === '') continue;
    const pairs = jsonPairs(text);
    if (pairs) records.push(pairs);
    if (++all === SAMPLED_RECORDS) break;
  }
  const opensJson =
    /^\s*(\{\s*("|$)|\[\s*(\{|"|\]|$))/.test(head[0]) && (records.length > 0 || all <= 1 || complete);
  const share = Math.max(records.length / (all || 1), opensJson ? 0.4 : 0);
  if (share === 0) return nothing;
  const guess = guessKeyed(records, share, sample);
  return { ...guess, shape: { ...guess.shape, framing: 'json' } };
}

export function jsonReader(context: ParseContext): LineReader {
  const reader = new KeyedReader(context);
  return (bytes, start, end) => {
    const text = bytes.toString('utf8', start, end);
    const pairs = jsonPairs(text);
    if (!pairs) return NOT_AN_OBJECT;
    const verdict = reader.read(pairs);
    if (!reader.lostDigits) return verdict;
    // 20200901123059123 is more than a double holds, and the keyword 1e3 is not 1000.
    const withStrings = text.replace(STRING_OR_NUMBER, (all, string?: string) => string ?? `"${all}"`);
    return reader.read(jsonPairs(withStrings) ?? pairs);
  };
}

export const jsonSources = (shape: Shape, line: string): Map<string, string> =>
  keyedSources(jsonPairs(line)!, shape);

/** Objects, one a line, pretty-printed or in an array. */
export const jsonFormat: Format = {
  name: 'json',
  standalone: true,
  recognise: recogniseJson,
  reader: jsonReader,
  sources: jsonSources,
};
