// Compiles src/, mock/ and wasm/ into dist/, copies the Lua scripts and bundles the command and the dashboard.
// To keep the first start short, it leaves types to `npm run typecheck` and uses TypeScript's native compiler, which
// takes a quarter of the time. ESLint and Jest need the `typescript` package for its JavaScript API.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, statSync, writeFileSync } from 'node:fs';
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
// Loading hundreds of small files would add about 60 ms to a command's start, and some to each thread's.
// The bundles are made of the compiled files, since esbuild writes no decorator metadata. Importers of the package get
// those files themselves.
await build({
  entryPoints: { 'program.bundle': 'dist/src/cli/program.js', 'worker.bundle': 'dist/src/worker.js' },
  // src/runtime/paths.ts relies on this place.
  outdir: 'dist/src/runtime',
  bundle: true,
  platform: 'node',
  packages: 'external',
  // Nest names the types of GraphQL and OpenAPI after their classes.
  keepNames: true,
  minifyWhitespace: true,
  lineLimit: 200,
  sourcemap: true,
  sourcesContent: false,
  logLevel: 'warning',
});
chmodSync('dist/src/main.js', 0o755);
writeFileSync('dist/.built', '');
