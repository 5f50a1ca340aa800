// Compiles src/, mock/ and wasm/ into dist/, copies the Lua scripts and bundles the dashboard.
// To keep the first start short, it leaves types to `npm run typecheck` and uses TypeScript's native compiler, which
// takes a quarter of the time. ESLint and Jest need the `typescript` package for its JavaScript API.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, cpSync, statSync, writeFileSync } from 'node:fs';

async function node(...args) {
  const [status] = await once(spawn(process.execPath, args, { stdio: ['ignore', 2, 2] }), 'exit');
  if (status !== 0) process.exit(1);
}

await Promise.all([
  // It writes src/runtime/bytes/kernels.wasm, which the tests load from there.
  node('node_modules/assemblyscript/bin/asc.js', '--config', 'wasm/asconfig.json'),
  node('node_modules/@typescript/native/bin/tsc', '--noCheck', '--removeComments'),
  node('web/build.mjs'),
]);
cpSync('src', 'dist/src', {
  recursive: true,
  filter: (path) => /\.(lua|wasm)$/.test(path) || statSync(path).isDirectory(),
});
await node('scripts/bundle.mjs');
chmodSync('dist/src/main.js', 0o755);
writeFileSync('dist/.built', '');
