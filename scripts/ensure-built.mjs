// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

// Standard output is left to the command that follows.
const stdio = ['ignore', 2, 2];

const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);
const newestIn = (folder) =>
  Math.max(...readdirSync(folder, { recursive: true }).map((file) => changedAt(join(folder, file))));

if (!['@typescript/native', 'assemblyscript'].every((name) => existsSync(`node_modules/${name}`))) {
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { stdio });
}
if (Math.max(...['src', 'mock', 'wasm', 'web'].map(newestIn)) > changedAt('dist/.built')) {
  execSync('npm run -s build', { stdio });
}
