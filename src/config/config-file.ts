import { readFile } from 'node:fs/promises';
import { didYouMean } from '../runtime/errors/nearest.js';
import { quoted } from '../runtime/errors/printable.js';
import { messageOf, Problem } from '../runtime/errors/problem.js';
import { flagName } from './settings.js';

/** Reads a YAML file into values by option key. One file may serve every command, so `keys` lists all. */
export async function readConfigFile(path: string, keys: string[]): Promise<Record<string, unknown>> {
  const fail = (reason: string): Problem => new Problem('invalid_option', `Config file ${path}: ${reason}`);
  const { parse, YAMLError } = await import('yaml');
  let content: unknown;
  try {
    // The failsafe schema keeps every scalar as text, so that a token of digits or `007` is not altered.
    content =
      parse(await readFile(path, 'utf8'), { schema: 'failsafe', customTags: ['null'], logLevel: 'error' }) ??
      {};
  } catch (error) {
    // The parser's own messages quote the file, which may hold secrets.
    if (error instanceof YAMLError)
      throw fail(
        `bad YAML in line ${error.linePos?.[0].line}: ${error.code.toLowerCase().replaceAll('_', ' ')}.`,
      );
    throw fail(
      error instanceof ReferenceError ? 'put a value that begins with * in quotes.' : messageOf(error),
    );
  }
  if (typeof content !== 'object' || Array.isArray(content)) throw fail('expected lines of "option: value".');
  return byOptionKey(content as object, keys, fail);
}

/** Takes a key as a flag is written (`log-date`), with underscores, or as the code has it (`logDate`). */
export function byOptionKey(
  content: object,
  keys: string[],
  fail: (reason: string) => Problem,
): Record<string, unknown> {
  const values = Object.entries(content).map(([written, value]) => {
    const key = keys.find((known) => written === known || written.replaceAll('_', '-') === flagName(known));
    if (!key) throw fail(`unknown key ${quoted(written)}.${didYouMean(written, keys.map(flagName))}`);
    return [key, value];
  });
  return Object.fromEntries(values) as Record<string, unknown>;
}
