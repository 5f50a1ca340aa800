import { printable } from '../../runtime/errors/printable.js';
import { type Logger, silentLogger } from '../../runtime/logging/logger.js';

function write(_fields: Record<string, unknown>, message: string): void {
  process.stderr.write(`hotsearch: ${printable(message)}\n`);
}

/** For commands that a person watches: warnings and errors as plain lines on standard error. */
export const terminalLogger: Logger = { ...silentLogger, warn: write, error: write };

/** Makes a function that prints each different notice once. */
export function warnOnce(): (message: string) => void {
  const told = new Set<string>();
  return (message) => {
    if (told.size < told.add(message).size) terminalLogger.warn({}, message);
  };
}
