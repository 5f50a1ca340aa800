type Log = (fields: Record<string, unknown>, message: string) => void;

/** The part of pino's interface that the code uses, so that short commands need not load pino. */
export interface Logger {
  debug: Log;
  info: Log;
  warn: Log;
  error: Log;
}

const ignore: Log = () => undefined;

export const silentLogger: Logger = { debug: ignore, info: ignore, warn: ignore, error: ignore };
