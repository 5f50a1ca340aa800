// Compiles src/, mock/ and wasm/ into dist/, copies the Lua scripts and bundles the command and the dashboard.
// To keep the first start short, it leaves types to `npm run typecheck` and uses TypeScript's native compiler, which
// takes a quarter of the time. ESLint and Jest need the `typescript` package for its JavaScript API.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

async function node(...args) {
  const [status] = await once(spawn(process.execPath, args, { stdio: ['ignore', 2, 2] }), 'exit');
  if (status !== 0) process.exit(1);
}

await Promise.all([
  // It writes src/runtime/bytes/kernels.wasm, which the tests load from there.
  node('node_modules/assemblyscript/bin/asc.js', '--config', 'wasm/asconfig.json'),
  node('node_modules/@typescript/native/bin/tsc', '--noCheck', '--removeComments', '--sourceMap'),
  node('web/build.mjs'),
]);
cpSync('src', 'dist/src', {
  recursive: true,
  filter: (path) => /\.(lua|wasm)$/.test(path) || statSync(path).isDirectory(),
});

// Packages that every command loads, or that are ES modules only. The others stay outside the bundle.
const BUNDLED = ['commander', 'string-width', 'lru-cache', 'hyparquet', 'hyparquet-writer'];
const { name, dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
// It is made of the compiled files, since esbuild writes no decorator metadata. Importers of the package get those
// files themselves. src/bundle.ts loads it, and src/runtime/paths.ts relies on its place.
await build({
  entryPoints: ['dist/src/entries.js'],
  outfile: 'dist/src/runtime/bundle.js',
  bundle: true,
  platform: 'node',
  external: [name, ...Object.keys(dependencies).filter((each) => !BUNDLED.includes(each))],
  supported: { 'dynamic-import': false },
  format: 'iife',
  globalName: 'entries',
  banner: { js: '(function (require, __filename, __dirname) {' },
  footer: { js: 'return entries; })' },
  // Nest names the types of GraphQL and OpenAPI after their classes. This drops the inner name of
  // `let A = class A {}`, which esbuild would otherwise change. Its `keepNames` costs 3 µs for each closure.
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 200,
  sourcemap: true,
  sourcesContent: false,
  logLevel: 'warning',
});
// V8 compiles a function when it is first called, so its code is taken after a run of `top`.
writeFileSync('dist/src/runtime/bundle.js.cache', '');
const keepCode = `
  const { script } = require('./dist/src/bundle.js');
  process.on('exit', () => fs.writeFileSync('dist/src/runtime/bundle.js.cache', script.createCachedData()));
  process.argv = ['node', 'hotsearch', 'top', '-'];
  require('./dist/src/main.js');`;
execFileSync(process.execPath, ['-e', keepCode], {
  input: '9f1c07be55d2a3e4,36.57.1.1,20200901123059123,裸海蝶\n'.repeat(3),
  env: Object.fromEntries(Object.entries(process.env).filter(([key]) => !key.startsWith('HOTSEARCH_'))),
});
chmodSync('dist/src/main.js', 0o755);
writeFileSync('dist/.built', '');
