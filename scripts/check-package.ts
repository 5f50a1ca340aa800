// Installs the package and uses it: from `npm pack` in applications of Nest 11 and 12, and alone from a git URL.
import { deepStrictEqual, match, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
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

const install = (cwd: string, ...packages: string[]): string =>
  run(cwd, 'npm', 'install', '--loglevel=error', '--prefer-offline', '--no-audit', ...packages);

/** A project that has these packages, to which ours is then added. */
function projectWith(packages: string[], source: string): string {
  const cwd = tempDir();
  writeFileSync(join(cwd, 'package.json'), '{"scarfSettings": {"enabled": false}}');
  if (packages.length > 0) install(cwd, ...packages);
  install(cwd, source);
  // It fails if a peer is unmet. That is why we depend on @nestjs/platform-express, though we never load it: npm 11
  // would otherwise give our Nest the host's adapter, of another major version.
  run(cwd, 'npm', 'ls', '--all');
  return cwd;
}

const nest = (version: string): string[] => [
  ...['common', 'core', 'platform-express', 'platform-fastify'].map((name) => `@nestjs/${name}@${version}`),
  ...['reflect-metadata', 'rxjs', '@types/node@20'],
];

const commandIn = (cwd: string): string => join(cwd, 'node_modules/.bin/hotsearch');

/** Compiles a Nest application against the package's types, and runs it. It must end by itself. */
async function checkNestApp(cwd: string, redis: string): Promise<void> {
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
  const service = await startService(['--data', 'service'], { cwd, main: commandIn(cwd) });
  try {
    for (const app of ['app.cjs', 'app.mjs']) {
      for (const [platform, options] of [
        ['express', { redis, namespace: randomUUID(), archive: tempDir() }],
        ['fastify', { data: tempDir(), 'cache-size': '16MiB' }],
      ] as const) {
        const args = [app, platform, JSON.stringify(options), service.url, TOKEN];
        match(run(cwd, process.execPath, ...args), /closed/);
      }
    }
  } finally {
    await service.stop();
  }
}

async function checkCommand(cwd: string, redis: string): Promise<void> {
  const main = commandIn(cwd);

  // Large enough for the worker threads to take part.
  writeFileSync(join(cwd, 'search.log'), LINE.repeat(150_000));
  match(run(cwd, main, 'top', 'search.log', '--city', '北京'), /裸海蝶 +150,000/);

  for (const store of [
    ['--data', 'data'],
    ['--redis', redis, '--namespace', randomUUID()],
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
      const graphql = await service.fetch('/graphql', {
        method: 'POST',
        body: JSON.stringify({ query: '{ top10 { total } }' }),
      });
      deepStrictEqual(await graphql.json(), { data: { top10: { total: 2 } } });
      const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(service.url)).text())![1];
      for (const path of [script, '/docs', '/docs/swagger-ui-bundle.js', '/openapi.json', '/schema.graphql'])
        ok((await fetch(new URL(path, service.url))).ok, `${path} is not served`);
    } finally {
      await service.stop();
    }
  }
}

async function main(): Promise<void> {
  const folder = tempDir();
  const tarball = run(ROOT, 'npm', 'pack', '--silent', '--pack-destination', folder)
    .trim()
    .split('\n')
    .at(-1)!;
  const redis = await startRedis();
  try {
    // The first is older than our own.
    for (const version of ['11.1.6', '12']) {
      const cwd = projectWith(nest(version), join(folder, tarball));
      if (version.startsWith('11'))
        ok(
          !existsSync(join(cwd, 'node_modules/hotsearch/node_modules/@nestjs/common')),
          'a second copy of Nest',
        );
      await checkCommand(cwd, redis.address);
      await checkNestApp(cwd, redis.address);
      console.log(`Works in an application of Nest ${version}`);
    }
    const cwd = projectWith([], `git+${pathToFileURL(ROOT)}`);
    await checkCommand(cwd, redis.address);
    ok(existsSync(join(cwd, 'node_modules/hotsearch/dist/src/index.d.ts')), 'the types are missing');
    console.log('Works alone, from a git URL');
  } finally {
    await redis.stop();
  }
}

void main();
