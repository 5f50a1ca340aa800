// Checks a running service against openapi.json with requests that Schemathesis generates. Needs python3.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { tempDir } from '../../test/support/cli.js';
import { startService } from '../../test/support/service.js';
import { TOKEN } from '../../test/support/token.js';

const VERSION = '4.32.5';
const ROOT = join(__dirname, '../..');
const VENV = join(ROOT, '.servers', 'schemathesis');

async function run(command: string, ...args: string[]) {
  const [status] = await once(spawn(command, args, { stdio: 'inherit', cwd: tempDir() }), 'exit');
  if (status !== 0) throw new Error(`${command} exited with ${status}.`);
}

async function main() {
  if (!existsSync(join(VENV, 'bin/pip'))) await run('python3', '-m', 'venv', VENV);
  await run(
    join(VENV, 'bin/pip'),
    'install',
    '--quiet',
    '--disable-pip-version-check',
    `schemathesis==${VERSION}`,
  );
  const service = await startService(['--collect-origin', 'https://shop.example', '--collect-rate', '10000']);
  try {
    const searches = ['当当网', '当当网', '<b>'].map((keyword) => ({ keyword, ip: '36.57.1.1' }));
    await service.fetch('/events', { method: 'POST', body: JSON.stringify(searches) });
    await run(
      join(VENV, 'bin/schemathesis'),
      ...['--config-file', join(__dirname, 'schemathesis.toml'), 'run', join(ROOT, 'openapi.json')],
      ...['--url', service.url, '--header', `Authorization: Bearer ${TOKEN}`],
    );
  } finally {
    await service.stop();
  }
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
