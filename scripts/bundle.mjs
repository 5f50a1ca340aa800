// Writes dist/bundle.js and its code cache, which src/runtime/threads/bundle.ts explains and reads.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, posix, relative, sep } from 'node:path';
import { buildSync } from 'esbuild';

const PACKAGES = ['commander', 'string-width'];

const folder = mkdtempSync(join(tmpdir(), 'hotsearch-'));
const [log, result] = [join(folder, 'search.log'), join(folder, 'result')];
writeFileSync(log, '9f1c07be55d2a3e4,36.57.1.1,20200901123059123,裸海蝶\n'.repeat(3));

/** Runs `top` on that log, and gives the value that `expression` has at its end. */
function afterTop(expression) {
  const program = `
    const [, log, result] = process.argv;
    process.on('exit', () => require('node:fs').writeFileSync(result, ${expression}));
    process.argv = ['node', 'hotsearch', 'top', log];
    require('./dist/src/main.js');`;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !name.startsWith('HOTSEARCH_')),
  );
  execFileSync(process.execPath, ['-e', program, log, result], { env, stdio: ['ignore', 'ignore', 2] });
  return readFileSync(result);
}

function writeBundle(modules) {
  const entries = modules.map(
    ([name, code]) =>
      `${JSON.stringify(name)}: function (exports, module, require, importPackage, __filename, __dirname) {\n${code}\n}`,
  );
  writeFileSync('dist/bundle.js', `({\n${entries.join(',\n')}\n})`);
  writeFileSync('dist/bundle.cache', '');
}

function ownModule(path) {
  const nameOf = (other) => JSON.stringify(`./${posix.join(posix.dirname(path), other)}`);
  const code = readFileSync(join('dist', path), 'utf8')
    .replace(/\brequire\("(\.[^"]+)"\)/g, (_, other) => `require(${nameOf(other)})`)
    .replace(/\bimport\('(\.[^']+)'\)/g, (_, other) => `(async () => require(${nameOf(other)}))()`)
    .replace(/\bimport\('/g, "importPackage('");
  return [`./${path}`, code];
}

function packageModule(name) {
  const options = { entryPoints: [name], bundle: true, minify: true, platform: 'node', write: false };
  return [name, buildSync(options).outputFiles[0].text];
}

writeBundle([]);
const paths = JSON.parse(afterTop('JSON.stringify(Object.keys(require.cache))'))
  .map((file) => relative('dist', file).replaceAll(sep, '/'))
  .filter(
    (path) => path.startsWith('src/') && !['src/main.js', 'src/runtime/threads/bundle.js'].includes(path),
  );
writeBundle([...paths.map(ownModule), ...PACKAGES.map(packageModule)]);
// V8 compiles a function when it is first called, so the cache is taken after a run too.
writeFileSync(
  'dist/bundle.cache',
  afterTop("require('./dist/src/runtime/threads/bundle.js').script.createCachedData()"),
);
rmSync(folder, { recursive: true });
