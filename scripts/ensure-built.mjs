// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
// With --tools, that includes the packages of test/package.json.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

// Standard output is left to the command that follows.
const stdio = ['ignore', 2, 2];

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((file) => changedAt(join(folder, file))));

// npm writes this list when an install has ended.
const LIST = 'node_modules/.package-lock.json';
const installed = existsSync(LIST) ? JSON.parse(readFileSync(LIST, 'utf8')).packages : undefined;
const withTools = process.argv.includes('--tools');
const needed = (withTools ? ['package.json', 'test/package.json'] : ['package.json'])
  .map((file) => JSON.parse(readFileSync(file, 'utf8')))
  .flatMap(({ dependencies, devDependencies }) => Object.keys({ ...dependencies, ...devDependencies }));

if (!needed.every((name) => installed?.[`node_modules/${name}`])) {
  // `npm ci` would first empty node_modules, which a running service may be using.
  const install = installed ? 'install --no-save' : 'ci';
  const scope = withTools ? '' : '--workspaces=false';
  execSync(`npm ${install} ${scope} --include=dev --ignore-scripts --no-audit --no-fund`, { stdio });
}
if (Math.max(...['src', 'mock', 'wasm', 'web'].map(newestIn)) > changedAt('dist/.built')) {
  execSync('npm run -s build', { stdio });
}
