// Installs the package in empty folders, from `npm pack` and from a git URL, and uses it there.
import { deepStrictEqual, match, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tempDir } from '../test/support/cli.js';
import { startService } from '../test/support/service.js';
import { TOKEN } from '../test/support/token.js';
import { startRedis } from './servers/redis.js';

const ROOT = join(__dirname, '..');
const LINE = 's,2409:8a00::1,20200901123059123,裸海蝶\n';

const run = (cwd: string, command: string, ...args: string[]): string =>
  execFileSync(command, args, {
    cwd,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 600_000,
  });

/** The host brings its own Nest, of an older version than ours. */
const HOST = ['common', 'core', 'platform-express']
  .map((name) => `@nestjs/${name}@11.1.6`)
  .concat('@types/node@20');

/** Compiles a Nest application against the package's types, and runs it. It must end by itself. */
async function checkNestApp(cwd: string, main: string, redis: string): Promise<void> {
  ok(!existsSync(join(cwd, 'node_modules/hotsearch/node_modules/@nestjs/common')), 'a second copy of Nest');
  for (const name of ['app.cts', 'app.mts'])
    copyFileSync(join(ROOT, 'test/fixtures/nest-app.ts'), join(cwd, name));
  const flags =
    '--strict --module nodenext --target es2022 --skipLibCheck --experimentalDecorators --emitDecoratorMetadata';
  run(
    cwd,
    process.execPath,
    require.resolve('typescript/bin/tsc'),
    ...flags.split(' '),
    'app.cts',
    'app.mts',
  );
  const service = await startService(['--data', 'service'], { cwd, main });
  try {
    for (const [app, platform, options] of [
      ['app.cjs', 'express', { redis, namespace: 'host', archive: 'archive' }],
      ['app.mjs', 'fastify', { data: 'host', 'cache-size': '16MiB' }],
    ] as const) {
      match(run(cwd, process.execPath, app, platform, JSON.stringify(options), service.url, TOKEN), /closed/);
    }
  } finally {
    await service.stop();
  }
}

async function check(source: string, redis: string, namespace: 'packed' | 'git'): Promise<void> {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'package.json'), '{"scarfSettings": {"enabled": false}}');
  run(
    cwd,
    'npm',
    'install',
    '--loglevel=error',
    '--prefer-offline',
    source,
    ...(namespace === 'packed' ? HOST : []),
  );
  const main = join(cwd, 'node_modules/.bin/hotsearch');

  // Large enough for the worker threads to take part.
  writeFileSync(join(cwd, 'search.log'), LINE.repeat(150_000));
  match(run(cwd, main, 'top', 'search.log', '--city', '北京'), /裸海蝶 +150,000/);

  for (const store of [
    ['--data', 'data'],
    ['--redis', redis, '--namespace', namespace],
  ]) {
    const service = await startService(store, { cwd, main });
    try {
      await service.fetch('/events', {
        method: 'POST',
        body: LINE + LINE.replace('2409:8a00::1', '36.57.1.1'),
      });
      deepStrictEqual((await service.get('/top10?province=安徽')).items, [
        { rank: 1, keyword: '裸海蝶', count: 1 },
      ]);
      deepStrictEqual((await service.get('/top10')).items, [{ rank: 1, keyword: '裸海蝶', count: 2 }]);
      const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(service.url)).text())![1];
      for (const path of [script, '/docs', '/schema.graphql'])
        ok((await fetch(new URL(path, service.url))).ok, `${path} is not served`);
    } finally {
      await service.stop();
    }
  }
  if (namespace === 'packed') await checkNestApp(cwd, main, redis);
  else ok(existsSync(join(cwd, 'node_modules/hotsearch/dist/src/index.d.ts')), 'the types are missing');
  console.log(`Works when installed from ${source}`);
}

async function main(): Promise<void> {
  const folder = tempDir();
  const tarball = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder)
    .trim()
    .split('\n')
    .at(-1)!;
  const redis = await startRedis();
  try {
    await check(join(folder, tarball), redis.address, 'packed');
    await check(`git+${pathToFileURL(ROOT)}`, redis.address, 'git');
  } finally {
    await redis.stop();
  }
}

void main();
