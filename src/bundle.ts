import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';
import type * as SourceMapSupport from 'source-map-support';
import type * as Entries from './entries.js';
import { sourcePath } from './runtime/paths.js';

/*
 * Loads the esbuild bundle with the code that V8 compiled for it during the build. A Node.js that cannot use that code
 * compiles its own. `require` takes no such cache, and Node's own source maps are parsed at every start: together
 * they add 100 ms to a short `top`, and 150 ms to one with threads.
 */
const FILE = sourcePath('runtime/bundle.js');
const load = createRequire(FILE);

// The source map is read when the first stack trace is.
Error.prepareStackTrace = (error, frames) => {
  (load('source-map-support') as typeof SourceMapSupport).install({ handleUncaughtExceptions: false });
  return Error.prepareStackTrace(error, frames);
};

export const script = new Script(readFileSync(FILE, 'utf8'), {
  filename: FILE,
  cachedData: readFileSync(`${FILE}.cache`),
});

export const bundle: typeof Entries = script.runInThisContext()(load, FILE, dirname(FILE));
