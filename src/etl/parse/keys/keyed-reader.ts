import { LRUCache } from 'lru-cache';
import type { Shape } from '../../detect/layout.js';
import { OTHER_EVENT } from '../formats/format.js';
import type { Field, ParseContext } from '../record.js';
import { fault, type Verdict } from '../verdict.js';
import { eventOfType, type EventType, eventTypeReader, isAnalyticsEvent, isUbiEvent } from './events.js';
import { kindOfKeys, type Source, sourcesOf } from './key-fields.js';

/** A record of named values. Nested objects are flattened, with dots in their paths. */
export interface Pairs {
  paths: string[];
  values: unknown[];
}

/** How the records that have one list of keys are read. */
interface Plan {
  paths: string[];
  fields: { name: string; field: Field; sources: Source[] }[];
  eventTypeOf(values: unknown[]): EventType | undefined;
  /** Set if these keys lack the keyword or the page. */
  lack: Verdict;
}

const MAX_PLANS = 500;
const NO_KEYWORD = fault('empty_keyword', 'The keyword is missing or empty');
const NO_REQUEST = fault('malformed', 'The record has no path or request, unlike those before it');
const A_REQUEST = fault('malformed', 'The record is a request, unlike the searches before it');
const A_BATCH = fault(
  'malformed',
  "OpenTelemetry's batches are opened only in a file or a request that begins with one. For Kafka, export with encoding: raw",
);

/** Fills the record's fields from named values, for JSON and logfmt. */
export class KeyedReader {
  /** Whether the last record had a number that a double may not spell as it was written. */
  lostDigits = false;
  private readonly plans = new LRUCache<string, Plan>({ max: MAX_PLANS });
  private last: Plan | undefined;
  private readonly type: Field;

  constructor(private readonly context: ParseContext) {
    this.type = context.record.field('type');
  }

  read({ paths, values }: Pairs): Verdict {
    const { record, layout } = this.context;
    const { fields, eventTypeOf, lack } = this.planFor(paths);
    this.lostDigits = false;
    for (const field of fields) this.fill(field, values);
    const event = (record.event = eventTypeOf(values));
    if (event === undefined) return lack && eventOfType(this.type.text()) === 'other' ? 'filtered' : lack;
    if (event === 'other' || (event === 'click' && record.field('keyword').length === 0)) return 'filtered';
    if (event === 'search' && isUbiEvent(paths)) {
      if (layout.hasQueryRecords) return 'filtered';
      // Before `user_query`, UBI's search events had the words as their message.
      const message = values[paths.indexOf('message')];
      if (lack && typeof message === 'string') record.field('keyword').setText(message);
    }
    return undefined;
  }

  private planFor(paths: string[]): Plan {
    const { last } = this;
    if (last?.paths.length === paths.length && last.paths.every((path, index) => path === paths[index]))
      return last;
    const key = JSON.stringify(paths);
    if (!this.plans.has(key)) this.plans.set(key, this.newPlan(paths));
    return (this.last = this.plans.get(key)!);
  }

  private newPlan(paths: string[]): Plan {
    const { record, layout } = this.context;
    const sources = sourcesOf(paths, layout);
    const hasEvents = layout.kind !== 'access' && !layout.off?.includes('type');
    return {
      paths,
      fields: [...sources]
        .filter(([name]) => record.uses(name))
        .map(([name, each]) => ({ name, field: record.field(name), sources: each })),
      eventTypeOf: hasEvents ? eventTypeReader(paths) : () => undefined,
      lack: lackOf(paths, sources, layout),
    };
  }

  /** From the first source that has a value. */
  private fill({ name, field, sources }: Plan['fields'][number], values: unknown[]): void {
    for (const source of sources) {
      const value = values[source.index];
      const text = textOf(name, value, source);
      if (text === undefined) continue;
      if (typeof value === 'number' && (name === 'keyword' || Math.abs(value) > Number.MAX_SAFE_INTEGER))
        this.lostDigits = true;
      return field.setText(text);
    }
    // A time that is given, but is empty or no time, must be rejected and not taken for "now".
    const given =
      name === 'time' && sources.find(({ index, isFallback }) => !isFallback && values[index] !== null);
    if (given) field.setText(textOf(name, values[given.index], {}) ?? ' ');
  }
}

/** A value as a field's text; undefined if it is empty, or cannot be that field. */
export function textOf(field: string, given: unknown, { fits }: Partial<Source>): string | undefined {
  const value =
    Array.isArray(given) && given.length === 1 && field !== 'results' && typeof given[0] !== 'object'
      ? given[0]
      : given;
  if (value === null || (field === 'keyword' && typeof value !== 'string' && typeof value !== 'number'))
    return undefined;
  const text = Array.isArray(value) ? textOfList(field, value) : String(value);
  if ((field !== 'keyword' && (text === '' || text === '-')) || fits?.test(text) === false) return undefined;
  // Logstash's older patterns leave these in their quotes.
  return field === 'referrer' || field === 'agent' ? text.replace(/^"(.*)"$/s, '$1') : text;
}

function textOfList(name: string, items: unknown[]): string {
  if (name === 'results') return String(items.length);
  return items.filter((item) => typeof item !== 'object').join(', ');
}

/** What to say of a record that cannot be one of the input's kind. An application's other messages have a level. */
function lackOf(paths: string[], sources: Map<string, Source[]>, layout: Shape): Verdict {
  // Only a batch of one record has that record's keys.
  if (paths[0] === 'resourceLogs' && !paths.some((path) => path.includes('.logRecords.'))) return A_BATCH;
  const isOtherEvent = paths.includes('level') || paths.includes('event') || isAnalyticsEvent(paths);
  if (layout.kind === 'access') {
    const kind = kindOfKeys(paths);
    // Beside a shipper's `message` or `log`, a lone `path` is that of the log file.
    const hasPage =
      (sources.has('path') || sources.has('request')) && !paths.includes('message') && !paths.includes('log');
    const hasChosen = layout.paths?.some(([, field]) => sources.has(field));
    if (kind === 'access' || hasChosen || (kind === undefined && hasPage)) return undefined;
    return isOtherEvent ? OTHER_EVENT : NO_REQUEST;
  }
  if (!sources.has('keyword')) return isOtherEvent ? OTHER_EVENT : NO_KEYWORD;
  return !layout.paths && !isAnalyticsEvent(paths) && kindOfKeys(paths) === 'access' ? A_REQUEST : undefined;
}
