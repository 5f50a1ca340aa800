import { didYouMean } from '../../runtime/errors/nearest.js';
import { messageOf } from '../../runtime/errors/problem.js';
import { type Option, text } from '../option.js';
import { flagName } from '../settings.js';
import { readingOptions, type ReadingSettings } from './reading.js';

/** These hold for a whole store: its days, and the places that it counts by. */
const OF_THE_STORE = ['timezone', 'xdb'] as const;

type SourceKey = Exclude<keyof ReadingSettings, (typeof OF_THE_STORE)[number]>;

/** How one source is read: a topic, a watched path or a request. */
export type SourceSettings = Pick<ReadingSettings, SourceKey>;

/** The reading options that a source may have of its own. */
export const SOURCE_KEYS = Object.keys(readingOptions).filter(
  (key): key is SourceKey => !OF_THE_STORE.some((other) => other === key),
);

/** An item of `topic` or `watch`. */
export interface NamedSource {
  name: string;
  /** They beat the service's. One that is there but undefined undoes the service's. */
  own: Partial<SourceSettings>;
}

export const isMapping = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Reads a mapping of `name` and reading options. */
export function namedSource(mapping: object): NamedSource {
  const { name, ...options } = mapping as Record<string, unknown>;
  if (name === undefined) throw new Error('expected a "name" beside the options of each item');
  try {
    return { name: text(name), own: ownOptions(options) };
  } catch (error) {
    throw new Error(`in ${text(name)}, ${messageOf(error)}`);
  }
}

function ownOptions(written: object): Partial<SourceSettings> {
  const entries = Object.entries(written).map(([name, value]) => {
    const flag = flagName(name).replaceAll('_', '-');
    if (OF_THE_STORE.some((key) => key === flag))
      throw new Error(
        `"${name}" holds for the whole store.${flag === 'timezone' ? ' Use log-timezone.' : ''}`,
      );
    const key = SOURCE_KEYS.find((known) => flagName(known) === flag);
    if (!key)
      throw new Error(`"${name}" is no reading option.${didYouMean(name, SOURCE_KEYS.map(flagName))}`);
    const option: Option<unknown> = readingOptions[key];
    const given: unknown = value ?? option.default;
    try {
      return [key, given === undefined ? undefined : option.read(given)];
    } catch (error) {
      throw new Error(`"${name}": ${messageOf(error)}`);
    }
  });
  return Object.fromEntries(entries) as Partial<SourceSettings>;
}

/** What undoes the options that describe a log. */
export const UNDESCRIBED = {
  format: undefined,
  columns: undefined,
  logFormat: undefined,
  envelope: undefined,
} satisfies Partial<SourceSettings>;

export const TAKES_COLUMNS = ['json', 'logfmt', 'csv'];

/** The service's options with a source's own over them, less those that describe another format than the source's. */
export function sourceSettings(service: SourceSettings, own: Partial<SourceSettings> = {}): SourceSettings {
  const settings = Object.fromEntries(SOURCE_KEYS.map((key) => [key, service[key]])) as SourceSettings;
  const format = own.format ?? (own.logFormat ? 'nginx' : undefined);
  if (own.logFormat) settings.format = undefined;
  if (format ? format !== 'nginx' : own.columns) settings.logFormat = undefined;
  if (format && !TAKES_COLUMNS.includes(format)) settings.columns = undefined;
  return { ...settings, ...own };
}
