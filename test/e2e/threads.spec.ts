import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MAIN, tempDir } from '../support/cli.js';

// The built files, since a thread cannot load TypeScript.
const built = (path: string) => join(__dirname, '../../dist/src', path);
const { WorkerPool } = jest.requireActual(built('runtime/threads/worker-pool.js'));

/** A pool whose one thread knows one task, of which `run` is the source. */
function poolOf(run: string) {
  const script = join(tempDir(), 'worker.js');
  writeFileSync(
    script,
    `const { findByte, inHeap } = require(${JSON.stringify(built('runtime/bytes/heap.js'))});
     const { serveTasks } = require(${JSON.stringify(built('runtime/threads/serve-tasks.js'))});
     serveTasks([{ name: 'task', run: ${run} }]);`,
  );
  return new WorkerPool(1, 0, script);
}

it('lends a thread all of its input, however the sizes of its jobs change', async () => {
  const task = { name: 'task' };
  const lending = (parts: Buffer[], lend: (bytes: Buffer) => Buffer) => parts.map((part) => lend(part));
  const pool = poolOf(
    '(parts) => parts.map((part) => inHeap(part, (bytes) => findByte(bytes, 1, 0, bytes.length)))',
  );
  try {
    for (const megabytes of [1, 30, 1, 140, 1]) {
      const parts = [1, 2].map((back) => Buffer.alloc(megabytes << 20).fill(1, (megabytes << 20) - back));
      const found = await pool.run({ ...task, lending }, parts, 2 * parts[0].length);
      expect([...found]).toEqual([(megabytes << 20) - 1, (megabytes << 20) - 2]);
    }
  } finally {
    await pool.close();
  }
});

it('names the source file and line of a fault on a thread', async () => {
  const pool = new WorkerPool(1, 0);
  try {
    await expect(pool.run({ name: 'trimTask' }, null, 0)).rejects.toMatchObject({
      stack: expect.stringMatching(/src.state.compaction.piece-tasks\.ts:\d+/),
    });
  } finally {
    await pool.close();
  }
});

it('names the source file and line in a stack trace of the command', () => {
  const tracer = join(tempDir(), 'tracer.js');
  writeFileSync(tracer, 'process.stderr.write = () => process.stdout.write(new Error().stack);');
  const { stdout } = spawnSync(process.execPath, ['--require', tracer, MAIN, 'top', `${tracer}.missing`]);
  const [, line] = /src.cli.program\.ts:(\d+)/.exec(String(stdout))!;
  const source = readFileSync(join(__dirname, '../../src/cli/program.ts'), 'utf8').split('\n');
  expect(source[Number(line) - 1]).toContain('process.stderr.write');
});

it('says what it needs where Node.js has no WebAssembly', () => {
  const { status, stderr } = spawnSync(process.execPath, ['--jitless', MAIN, 'top', '-'], { input: '' });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('needs WebAssembly with SIMD')]);
});
