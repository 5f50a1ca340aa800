import { once } from 'node:events';
import {
  appendFileSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { runCli, spawnCli, tempDir } from '../support/cli.js';
import { eventually } from '../support/eventually.js';
import { countsOf } from '../support/format-samples.js';
import { shipWithKills } from '../support/killed-shipping.js';
import { searchLine, searchLines } from '../support/ledger-intake.js';
import { shipInMidLine } from '../support/mid-line-shipping.js';
import { type Service, startService } from '../support/service.js';
import { TOKEN } from '../support/token.js';

let service: Service;
let cwd: string;
let env: Record<string, string>;
const shipFrom = (folder: string, ...args: string[]) =>
  runCli(['ship', '--url', service.url, '--once', ...args], { cwd: folder, env });
const ship = (...args: string[]) => shipFrom(cwd, '.', ...args);
/** The folders and files that `ship` has made in the home folder. */
const kept = () => readdirSync(env.HOME, { recursive: true }).map((name) => join(env.HOME, String(name)));
const counts = async () => countsOf(await service.get('/top10'));

describe('with a service', () => {
  beforeEach(async () => {
    cwd = tempDir();
    env = { HOME: tempDir(), XDG_STATE_HOME: '' };
    service = await startService(['--token', TOKEN]);
  });
  afterEach(() => service.stop());

  test('ship, killed at random, has each line counted once', () =>
    shipWithKills(['--url', service.url, '--token', TOKEN], service, 5));

  test('ship opens archives and workbooks, and sends their lines once', async () => {
    for (const name of ['gnu.tar.gz', 'search-console.zip', 'openpyxl.xlsx'])
      copyFileSync(join(__dirname, '../fixtures/containers', name), join(cwd, name));
    expect(await ship('--token', TOKEN)).toMatchObject({ status: 0, stdout: 'Sent 8 lines.\n' });
    expect(await ship('--token', TOKEN)).toMatchObject({ status: 0, stdout: 'Sent 0 lines.\n' });
    expect(await counts()).toMatchObject({ a: 2, b: 1, 'tea cup': 120, 绿茶: 1200 });
  });

  test('a chunk that may not have arrived is sent again, though its file is gone, and counts once', async () => {
    writeFileSync(join(cwd, 'a.log'), searchLines(['a', 'a', 'b']));
    expect(await ship('--token', 'not-the-right-token')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/401.*--token/),
    });
    const positions = kept().find((path) => path.endsWith('.json'))!;
    for (const path of kept()) expect(statSync(path).mode & 0o077).toBe(0);
    const beforeSending = readFileSync(positions);
    rmSync(join(cwd, 'a.log'));
    expect(await ship('--token', TOKEN)).toMatchObject({ status: 0, stdout: 'Sent 3 lines.\n', stderr: '' });
    expect((await ship('--token', TOKEN)).stdout).toBe('Sent 0 lines.\n');

    writeFileSync(positions, beforeSending);
    writeFileSync(join(cwd, 'b.log'), searchLine('c'));
    expect(await ship('--token', TOKEN)).toMatchObject({ status: 0, stderr: '' });
    expect(await counts()).toEqual({ a: 2, b: 1, c: 1 });
  });

  test('ship sends nothing again from another folder, or when a path or the URL is spelt otherwise', async () => {
    writeFileSync(join(cwd, 'a.log'), searchLines(['a', 'b']));
    expect((await ship()).stdout).toBe('Sent 2 lines.\n');
    const elsewhere = tempDir();
    symlinkSync(cwd, join(elsewhere, 'link'));
    const url = ['--url', `${service.url.replace('127.0.0.1', 'localhost')}/events`];
    for (const args of [[join(cwd, 'a.log')], ['link'], ['link/*.log', ...url]])
      expect(await shipFrom(elsewhere, ...args)).toMatchObject({ status: 0, stdout: 'Sent 0 lines.\n' });
    expect(await counts()).toEqual({ a: 1, b: 1 });
    expect(readdirSync(cwd)).toEqual(['a.log']);
  });

  test('several ships at once, of the same files and of others, have each line counted once', async () => {
    for (const name of ['a', 'b']) writeFileSync(join(cwd, `${name}.log`), searchLine(name).repeat(3000));
    const small = ['--ship-chunk', '4KiB', '--max-line-bytes', '1KiB'];
    const runs = await Promise.all(['a.log', 'b.log', '.'].map((target) => shipFrom(cwd, target, ...small)));
    expect(runs.map(({ status }) => status)).toEqual([0, 0, 0]);
    expect(await counts()).toEqual({ a: 3000, b: 3000 });
  });

  test('another destination gets every line, unless it is given the positions of the first', async () => {
    writeFileSync(join(cwd, 'a.log'), searchLines(['a', 'b']));
    await ship();
    const folder = dirname(kept().find((path) => path.endsWith('.json'))!);
    const first = service;
    service = await startService(['--token', TOKEN]).finally(() => first.stop());
    expect(await ship('--positions', folder)).toMatchObject({
      stdout: 'Sent 0 lines.\n',
      stderr: expect.stringContaining(`was sent to ${first.url}/events`),
    });
    expect(await ship()).toMatchObject({ stdout: 'Sent 2 lines.\n', stderr: '' });
  });

  test('a file of positions in the working folder counts, there and from then on anywhere', async () => {
    writeFileSync(join(cwd, 'a.log'), searchLine('a'));
    await ship('--positions', 'hotsearch-ship.json');
    appendFileSync(join(cwd, 'a.log'), searchLine('b'));
    expect((await ship('--positions', 'hotsearch-ship.json', '--token', 'not-the-right-token')).status).toBe(
      1,
    );
    appendFileSync(join(cwd, 'a.log'), searchLine('c'));
    expect(await ship()).toMatchObject({ status: 0, stdout: 'Sent 2 lines.\n' });
    expect((await shipFrom(tempDir(), cwd)).stdout).toBe('Sent 0 lines.\n');
    expect(await counts()).toEqual({ a: 1, b: 1, c: 1 });
  });

  test('a line that was sent while it was being written counts once, whole', () =>
    shipInMidLine(['--url', service.url], service));

  test('an edited file is not sent, until --as-new decides', async () => {
    writeFileSync(join(cwd, 'a.log'), searchLines(['a', 'b', 'c']));
    await ship();
    writeFileSync(join(cwd, 'a.log'), searchLines(['b', 'c']));
    expect(await ship()).toMatchObject({ status: 1, stderr: expect.stringContaining('--as-new') });
    for (const lines of [2, 0]) expect((await ship('--as-new')).stdout).toBe(`Sent ${lines} lines.\n`);
  });

  test('a line too long for any message is rejected, and holds nothing up', async () => {
    const record = (keyword: string) => `${JSON.stringify({ keyword, time: '2020-09-01 10:00:00' })}\n`;
    writeFileSync(join(cwd, 'a.json'), record('a').repeat(9) + record('x'.repeat(3_000_000)) + record('b'));
    expect(await ship('--token', TOKEN)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/rejected 1 /),
    });
    expect(await counts()).toEqual({ a: 9, b: 1 });
  });

  test('ship waits for a service that is away, keeps a second ship out, and ends on SIGTERM', async () => {
    await service.stop();
    writeFileSync(join(cwd, 'a.log'), searchLine('a'));
    const child = spawnCli(['ship', '.', '--url', service.url], { cwd, env });
    const exited = once(child, 'close');
    let stderr = '';
    child.stderr.on('data', (text) => (stderr += text));
    try {
      await eventually(() => stderr.includes('trying again'));
      expect(await ship()).toMatchObject({
        status: 1,
        stderr: expect.stringMatching(/Another "hotsearch ship"/),
      });
      service = await startService(['--port', new URL(service.url).port]);
      appendFileSync(join(cwd, 'a.log'), searchLine('b'));
      await eventually(async () => expect(await counts()).toEqual({ a: 1, b: 1 }));
    } finally {
      child.kill('SIGTERM');
    }
    expect(await exited).toEqual([0, null]);
  });

  test.each([
    ['{"version":2}', /format 2.*Upgrade/],
    ['not JSON', /Cannot read the positions/],
  ])('the positions file %s is refused and left as it is', async (content, message) => {
    const positions = join(tempDir(), 'positions');
    writeFileSync(positions, content);
    const result = await ship('--positions', positions);
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
    expect(readFileSync(positions, 'utf8')).toBe(content);
  });
});

test('ship needs one destination', async () => {
  const result = await runCli(['ship', '.'], { cwd: tempDir() });
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(/--kafka or --url/) });
});
