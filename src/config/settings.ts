import { quoted } from '../runtime/errors/printable.js';
import { Problem, messageOf } from '../runtime/errors/problem.js';
import type { Option, Options, Settings } from './option.js';

export const flagName = (key: string): string =>
  key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const variableName = (key: string): string =>
  `HOTSEARCH_${flagName(key).replaceAll('-', '_').toUpperCase()}`;

export interface SettingSources {
  flags?: Record<string, unknown>;
  variables?: Record<string, string | undefined>;
  /** The config file's values, by option key. */
  file?: Record<string, unknown>;
  /** What the store was made with, by option key. */
  stored?: Record<string, unknown>;
}

/** A flag beats a variable, which beats the file, which beats the store, which beats the default. */
export function resolveSettings<Group extends Options>(
  group: Group,
  sources: SettingSources = {},
): Settings<Group> {
  const candidatesOf = (key: string): [origin: string, value: unknown][] => [
    [`--${flagName(key)}`, sources.flags?.[key]],
    [variableName(key), sources.variables?.[variableName(key)] || undefined],
    [`"${flagName(key)}" in the config file`, sources.file?.[key] ?? undefined],
    [`the store's own --${flagName(key)}`, sources.stored?.[key]],
    [`the default of --${flagName(key)}`, group[key].default],
  ];
  const entries = Object.entries(group).map(([key, option]) => {
    const rivalAt = option.rival
      ? candidatesOf(option.rival).findIndex(([, value]) => value !== undefined)
      : -1;
    const given = candidatesOf(key).find(
      ([, value], at) => value !== undefined && (rivalAt < 0 || at <= rivalAt),
    );
    return [key, given && read(option, ...given)];
  });
  return Object.fromEntries(entries) as Settings<Group>;
}

/**
 * Refuses a flag that has no effect because the option that it `needs` is neither given nor stored. For a variable or a key of the
 * file it returns a warning instead, since those are often shared by processes with different roles.
 */
export function checkNeeds(group: Options, { flags, variables, file, stored }: SettingSources): string[] {
  const isGiven = (key: string): boolean =>
    flags?.[key] !== undefined || Boolean(variables?.[variableName(key)]) || (file?.[key] ?? null) !== null;
  return Object.entries(group).flatMap(([key, { needs }]) => {
    if (!needs || !isGiven(key) || isGiven(needs) || stored?.[needs] !== undefined) return [];
    const message = `--${flagName(key)} has no effect without --${flagName(needs)}.`;
    if (flags?.[key] !== undefined) throw new Problem('invalid_option', message);
    return [message];
  });
}

function read(option: Option<unknown>, origin: string, value: unknown): unknown {
  try {
    return option.read(value);
  } catch (error) {
    const shown =
      option.secret || typeof value === 'object'
        ? ''
        : ` ${quoted(String(value).replace(/\/\/.*@/, '//…@'))}`;
    throw new Problem('invalid_option', `Bad value${shown} for ${origin}: ${messageOf(error)}`);
  }
}
