import { nearest } from '../runtime/errors/nearest.js';
import { printable } from '../runtime/errors/printable.js';
import { variableName } from './settings.js';

const PREFIX = 'HOTSEARCH_';

/** No options: the config file's path, and what the project's own tests and benchmarks read. */
const OTHER_KEYS = ['config', 'testData', 'chromium'];

/** Kubernetes describes each Service to every pod in variables that begin with its name, such as `hotsearch-redis`. */
const describesService = (name: string, value: string): boolean =>
  /_SERVICE_(HOST|PORT(_\w+)?)$|_PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?$/.test(name) ||
  (name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(value));

/** The environment's variables for the options with these keys, and a warning for each that only looks like one. */
export function readVariables(
  environment: Record<string, string | undefined>,
  keys: string[],
): { variables: Record<string, string>; warnings: string[] } {
  const variables: Record<string, string> = {};
  for (const [name, value = ''] of Object.entries(environment))
    if (name.startsWith(PREFIX) && !describesService(name, value)) variables[name] = value;
  const isKnown = (name: string): boolean =>
    [...keys, ...OTHER_KEYS].some((key) => variableName(key) === name);
  const unknown = Object.keys(variables).filter((name) => !isKnown(name));
  return { variables, warnings: unknown.map((name) => warningOf(name, [...keys, 'config'])) };
}

/** Names are compared without their prefix, which would make any two of them near. */
function warningOf(name: string, keys: string[]): string {
  const bare = (variable: string): string => variable.slice(PREFIX.length);
  const [near] = nearest(bare(name), keys.map(variableName).map(bare));
  return `${printable(name)} is no option, and is ignored.${near ? ` Did you mean ${PREFIX}${near}?` : ''}`;
}
