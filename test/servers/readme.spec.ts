// Runs the README's commands as they are written. Only the ports differ, since they must be free ones.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { startKafka } from '../../scripts/servers/kafka.js';
import { startRedis } from '../../scripts/servers/redis.js';
import { freePort } from '../../scripts/servers/server-process.js';
import { MAIN, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';

const README = readFileSync(join(__dirname, '../../README.md'), 'utf8');
const commandsUnder = (heading: string) =>
  [
    ...README.split(/^## /m)
      .find((section) => section.startsWith(heading))!
      .matchAll(/```sh\n([^]*?)```/g),
  ].flatMap(([, block]) => block.trim().split('\n'));

/** Gives what each command printed. One that runs until it is stopped goes on in the background. */
async function follow(heading: string, addresses: Record<string, string> = {}) {
  const [cwd, bin, port] = [tempDir(), tempDir(), await freePort()];
  symlinkSync(MAIN, join(bin, 'hotsearch'));
  const env = { PATH: `${bin}:${process.env.PATH}`, HOTSEARCH_PORT: String(port) };
  const running: ChildProcess[] = [];
  const printed: string[] = [];
  try {
    for (let command of commandsUnder(heading)) {
      for (const [shown, real] of Object.entries({ ...addresses, 'localhost:3000': `127.0.0.1:${port}` }))
        command = command.replace(shown, real);
      if (/^hotsearch (serve|mock --kafka)/.test(command)) {
        running.push(spawn('bash', ['-c', `exec ${command}`], { cwd, env, stdio: 'ignore' }));
        await eventually(async () => (await fetch(`http://127.0.0.1:${port}/health`)).ok);
        continue;
      }
      const run = async () => (await promisify(execFile)('bash', ['-c', command], { cwd, env })).stdout;
      // Records from Kafka take a moment to arrive.
      printed.push(
        running.length > 1
          ? await eventually(async () => /.*"rank".*/.exec(await run())?.[0] ?? false)
          : await run(),
      );
    }
    expect(running.map(({ exitCode }) => exitCode)).toEqual(running.map(() => null));
    return printed;
  } finally {
    await Promise.all(running.map((child) => child.exitCode === null && child.kill() && once(child, 'exit')));
  }
}

test('a hot list for a site', async () => {
  const [receipt, hot, completions] = (await follow('A hot list')).map((text) => JSON.parse(text));
  expect(receipt.accepted).toBe(1);
  expect(hot.items).toMatchObject([{ rank: 1, keyword: '裸海蝶', visitors: 1 }]);
  expect(completions.items).toMatchObject([{ keyword: '裸海蝶', match: 'pinyin' }]);
});

test('a log file', async () => {
  const [, top, hot, inspected, imported, served] = await follow('A log file');
  for (const table of [top, hot]) expect(table).toMatch(/^ *10 +\S/m);
  expect(inspected).toMatch(/search/);
  expect(imported).toContain('100,000');
  expect(JSON.parse(served).total).toBe(100_000);
});

test('Kafka and Redis', async () => {
  const [kafka, redis] = await Promise.all([startKafka(), startRedis({ persistence: 'snapshot' })]);
  try {
    const [rest, graphql] = await follow('Kafka and Redis', {
      'localhost:9092': kafka.address,
      'redis://localhost:6379': redis.address,
    });
    expect(JSON.parse(rest).total).toBeGreaterThan(0);
    expect(JSON.parse(graphql).data.top10.items[0].rank).toBe(1);
  } finally {
    await Promise.all([kafka.stop(), redis.stop()]);
  }
});
