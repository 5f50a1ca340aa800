import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { COMMANDS } from '../../src/cli/commands.js';
import type { Options } from '../../src/config/option.js';
import { flagName, resolveSettings, variableName } from '../../src/config/settings.js';
import { tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { startService } from '../support/service.js';

const ROOT = join(__dirname, '../..');
const read = (name: string) => readFileSync(join(ROOT, name), 'utf8');

const dockerfile = read('Dockerfile').replaceAll('\\\n', '');
const instructions = (name: string) =>
  [...dockerfile.matchAll(new RegExp(`^${name} (.*)`, 'gm'))].map(([, rest]) => rest);
const imageVariables = Object.fromEntries(
  instructions('ENV')
    .flatMap((pairs) => pairs.split(' '))
    .map((pair) => pair.split('=')),
);
const { services } = parse(read('docker-compose.yml'));

/** The settings that a container of ours would run with. Throws for what its command does not take. */
function settingsOf({ command: [name, ...args], environment }: { command: string[]; environment?: object }) {
  const options: Options = Object.assign(
    {},
    ...Object.values(COMMANDS.find((command) => command.name === name)!.sections),
  );
  const keyOf = (given: string, spell: (key: string) => string) => {
    const key = Object.keys(options).find((candidate) => spell(candidate) === given);
    if (!key) throw new Error(`${name} does not take ${given}`);
    return key;
  };
  const flags: Record<string, string> = {};
  for (let at = 0; at < args.length; at += 2)
    flags[keyOf(args[at], (key) => `--${flagName(key)}`)] = args[at + 1];
  for (const variable of Object.keys(environment ?? {})) if (variable !== 'TZ') keyOf(variable, variableName);
  return resolveSettings(options, { flags, variables: { ...imageVariables, ...environment } });
}

describe('docker-compose.yml', () => {
  it('runs commands that the CLI takes, against the servers beside them', () => {
    const kafka = [/INTERNAL:\/\/([^,]+)/.exec(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS)![1]];
    const service = settingsOf(services.hotsearch);
    expect(service).toMatchObject({ kafka, redis: 'redis://redis:6379', host: '0.0.0.0' });
    expect(service.token).toBe('${HOTSEARCH_TOKEN:-}');
    expect(services.hotsearch.ports).toEqual([`127.0.0.1:3000:${service.port}`]);
    expect(settingsOf(services.generator)).toMatchObject({ kafka, topic: service.topic });
    expect([services.hotsearch, services.generator].map(({ environment }) => environment.TZ)).toEqual([
      imageVariables.TZ,
      'Asia/Shanghai',
    ]);
  });
});

describe('the Dockerfile', () => {
  it('copies only what exists and is not ignored', () => {
    const allowed = read('.dockerignore').match(/(?<=^!).*/gm)!;
    const copied = instructions('COPY').flatMap((line) => line.split(' ').slice(0, -1));
    const made = ['.', '--from=build', '/app/node_modules', '/app/dist'];
    const sources = copied.filter((path) => !made.includes(path)).map((path) => path.replace('/app/', ''));
    expect(allowed).toEqual(expect.arrayContaining(sources));
    expect(allowed.filter((path) => !existsSync(join(ROOT, path)))).toEqual([]);
  });

  it('can build from the files that are not ignored', () => {
    const context = tempDir();
    for (const path of read('.dockerignore').match(/(?<=^!).*/gm)!)
      cpSync(join(ROOT, path), join(context, path), {
        recursive: true,
        filter: (file) => !file.endsWith('.wasm'),
      });
    symlinkSync(join(ROOT, 'node_modules'), join(context, 'node_modules'));
    const run = (args: string[], input = '') =>
      spawnSync(process.execPath, args, { cwd: context, input, encoding: 'utf8' });

    expect(run(['scripts/build.mjs'])).toMatchObject({ status: 0, stderr: '' });
    expect(run(['dist/src/main.js', 'top', '-'], 's1,36.57.1.1,20200901123059123,tea\n').stdout).toContain(
      'tea',
    );
  });

  it('has health checks that pass while the service runs, and fail after', async () => {
    const env = { ...imageVariables, HOTSEARCH_HOST: '127.0.0.1' };
    const service = await startService([], { env, cwd: tempDir() });
    const { port } = new URL(service.url);
    const checks: string[][] = [
      JSON.parse(instructions('HEALTHCHECK')[0].replace(/.* CMD /, '')),
      services.hotsearch.healthcheck.test.slice(1).map((word: string) => word.replace(':3000', `:${port}`)),
    ];
    const statuses = () =>
      checks.map(
        ([, ...args]) => spawnSync(process.execPath, args, { env: { HOTSEARCH_PORT: port } }).status,
      );
    await eventually(() => expect(statuses()).toEqual([0, 0])).finally(() => service.stop());
    expect(statuses()).toEqual([1, 1]);
  });
});
