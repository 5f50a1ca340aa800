import type { Option } from '../../config/option.js';
import { readingOptions } from '../../config/options/reading.js';
import { SOURCE_KEYS, type SourceSettings } from '../../config/options/source.js';
import type { Parameter, ParameterSet, RawParameters } from '../../config/parameters.js';
import { flagName } from '../../config/settings.js';
import { patternOf } from '../../etl/count/pattern.js';
import { badParameter, messageOf } from '../../runtime/errors/problem.js';

/** The limits guard the service, so a request cannot lift them. */
const KEYS = SOURCE_KEYS.filter((key) => !key.startsWith('max'));

/** The reading options that a request may give, under the names of their flags. */
export const READING_PARAMETERS: ParameterSet = Object.fromEntries(
  KEYS.map((key): [string, Parameter] => {
    const { help, placeholder }: Option<unknown> = readingOptions[key];
    return [flagName(key), { type: placeholder ? 'string' : 'boolean', help }];
  }),
);

export function ownOptionsOf(parameters: RawParameters): Partial<SourceSettings> {
  const entries = KEYS.filter((key) => parameters[flagName(key)] !== undefined).map((key) => {
    const value = parameters[flagName(key)];
    try {
      return [key, readingOptions[key].read(value)];
    } catch (error) {
      throw badParameter(flagName(key), String(value), messageOf(error));
    }
  });
  const own = Object.fromEntries(entries) as Partial<SourceSettings>;
  // A bad pattern must fail this request alone, and not all that share its commit.
  for (const { isPattern, value } of own.where ?? []) if (isPattern) patternOf(value);
  return own;
}
