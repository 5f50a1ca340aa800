import { readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { join, sep } from 'node:path';
import { Script } from 'node:vm';

/*
 * Finding, reading and compiling 270 small files would be most of a short command's time, and of a thread's start.
 * So scripts/bundle.mjs joins the files that `top` loads into one, and stores V8's code cache beside it. A Node.js
 * that cannot use that cache compiles the bundle instead. All other files are loaded as usual, and both kinds share
 * `require.cache`, so that each module exists once.
 */
const DIST = join(__dirname, '..', '..', '..') + sep;

/** A CommonJS module that names the project's other modules by their paths from dist/. */
type Wrapper = (
  exports: unknown,
  module: Module,
  require: (name: string) => unknown,
  importPackage: (name: string) => Promise<unknown>,
  filename: string,
  dirname: string,
) => void;

export const script = new Script(readFileSync(`${DIST}bundle.js`, 'utf8'), {
  filename: `${DIST}bundle.js`,
  cachedData: readFileSync(`${DIST}bundle.cache`),
});

const wrappers = script.runInThisContext() as Record<string, Wrapper | undefined>;
const requireFile = createRequire(`${DIST}bundle.js`);
const importPackage = (name: string): Promise<unknown> => import(name);

function load(name: string): unknown {
  const wrapper = wrappers[name];
  if (!wrapper) return requireFile(name);
  const file = DIST + name.replace('./', '').replaceAll('/', sep);
  if (!requireFile.cache[file]) {
    const module = (requireFile.cache[file] = Object.assign(new Module(file), {
      filename: file,
      loaded: true,
    }));
    wrapper(module.exports, module, load, importPackage, file, file.slice(0, file.lastIndexOf(sep)));
  }
  return requireFile.cache[file].exports;
}

/** Like `require`, for the absolute path of a compiled file. */
export const requireBundled = (file: string): unknown =>
  load(`./${file.slice(DIST.length).replaceAll(sep, '/')}`);
