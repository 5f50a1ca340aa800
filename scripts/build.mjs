// Compiles src/ and mock/ into dist/, copies the Lua scripts and bundles the dashboard.
// To keep the first start short, it leaves types to `npm run typecheck` and uses TypeScript's native compiler, which
// takes a quarter of the time. ESLint and Jest need the `typescript` package for its JavaScript API.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, statSync, writeFileSync } from 'node:fs';

const node = (...args) => execFileSync(process.execPath, args, { stdio: ['ignore', 2, 2] });

node('node_modules/@typescript/native/bin/tsc', '--noCheck', '--removeComments');
cpSync('src', 'dist/src', {
  recursive: true,
  filter: (path) => path.endsWith('.lua') || statSync(path).isDirectory(),
});
node('scripts/bundle.mjs');
if (existsSync('web/build.mjs')) node('web/build.mjs');
if (existsSync('dist/src/main.js')) chmodSync('dist/src/main.js', 0o755);
writeFileSync('dist/.built', '');
