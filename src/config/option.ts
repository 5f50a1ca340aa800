import { didYouMean } from '../runtime/errors/nearest.js';
import { parseDuration } from '../runtime/time/duration.js';

/**
 * One setting. Declared under the key `archiveFormat`, it is the flag `--archive-format`, the variable
 * `HOTSEARCH_ARCHIVE_FORMAT` and the config key `archive-format` (or `archiveFormat`).
 */
export interface Option<T> {
  help: string;
  /** What `--help` shows after the flag. An option without one is a switch. */
  placeholder?: string;
  /** As a user would type it. */
  default?: string;
  /** The key of an option that this one replaces, when that is given in a weaker way. */
  rival?: string;
  /** The key of an option without which this one has no effect. */
  needs?: string;
  /** It may be given in a file, as `--token-file`, and no message shows its value. */
  secret?: boolean;
  /** The flag may be repeated, and `read` gets an array. */
  repeatable?: boolean;
  /** Takes text, or a value from the YAML file. Throws an Error that says what is expected. */
  read(value: unknown): T;
}

export type Options = Record<string, Option<unknown>>;

/** The settings that a group of options gives. One without a default may be undefined. */
export type Settings<Group extends Options> = {
  [Key in keyof Group]:
    ReturnType<Group[Key]['read']> | (Group[Key] extends { default: string } ? never : undefined);
};

type Merged<Union> = (Union extends unknown ? (group: Union) => void : never) extends (
  group: infer All,
) => void
  ? All & Options
  : never;

type Known<Group> = { [Key in keyof Group as string extends Key ? never : Key]: Group[Key] };

/** All the options of several groups. */
export type OptionsIn<Groups extends Record<string, Options>> = Extract<
  Known<Merged<Groups[keyof Groups]>>,
  Options
>;

export const optionsIn = <Groups extends Record<string, Options>>(groups: Groups): OptionsIn<Groups> =>
  Object.assign({}, ...Object.values(groups)) as OptionsIn<Groups>;

function scalar(value: unknown): string {
  if (typeof value === 'object') throw new Error('expected a single value');
  return String(value);
}

export function text(value: unknown): string {
  if (scalar(value) === '') throw new Error('expected a value');
  return scalar(value);
}

/** A secret is often pasted, or read from a file, with white space around it. */
export const trimmedText = (value: unknown): string => text(text(value).trim());

export function boolean(value: unknown): boolean {
  if (/^(true|yes|on|1)$/i.test(scalar(value))) return true;
  if (/^(false|no|off|0)$/i.test(scalar(value))) return false;
  throw new Error('expected true or false');
}

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): (value: unknown) => number {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return (value) => {
    const number = /^-?\d[\d_]*$/.test(scalar(value)) ? Number(scalar(value).replaceAll('_', '')) : NaN;
    if (!(number >= min && number <= max)) throw new Error(`expected a whole number ${range}`);
    return number;
  };
}

/** Milliseconds. */
export function duration(value: unknown): number {
  const ms = parseDuration(scalar(value));
  if (!ms) throw new Error('expected a duration such as 10s, 30m, 2h or 7d');
  return ms;
}

/** Bytes. */
export function size(value: unknown): number {
  const match = /^(\d+) ?(?:([KMG])i?B?|B)?$/i.exec(scalar(value));
  if (!match || Number(match[1]) === 0) throw new Error('expected a size such as 1024, 64KiB or 16MiB');
  return Number(match[1]) * 1024 ** ' KMG'.indexOf((match[2] ?? ' ').toUpperCase());
}

export function oneOf<const Choice extends string>(...choices: Choice[]): (value: unknown) => Choice {
  return (value) => {
    const choice = choices.find((candidate) => candidate.toLowerCase() === scalar(value).toLowerCase());
    if (choice) return choice;
    throw new Error(`expected one of ${choices.join(', ')}.${didYouMean(scalar(value), choices)}`);
  };
}

/** A list whose items may hold commas: a repeated flag or a YAML sequence. */
export function each(value: unknown): string[] {
  return [value].flat().map(text);
}

/** A list that may also be written with commas. */
export function list(value: unknown): string[] {
  return each(value).flatMap((item) => item.split(',').map((part) => text(part.trim())));
}

export function httpUrl(value: unknown): string {
  if (!/^https?:\/\//i.test(text(value)) || !URL.canParse(text(value)))
    throw new Error('expected an http:// or https:// URL');
  return text(value);
}
