import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { MAIN, tempDir } from '../support/cli.js';

// The built files, since a thread cannot load TypeScript.
const built = (path: string) => join(__dirname, '../../dist/src', path);
const { WorkerPool } = jest.requireActual(built('runtime/threads/worker-pool.js'));

it('lends a thread all of its input, however the sizes of its jobs change', async () => {
  const file = join(tempDir(), 'task.js');
  writeFileSync(
    file,
    `const { findByte, inHeap } = require(${JSON.stringify(built('runtime/bytes/heap.js'))});
     exports.task = {
       run: (parts) => parts.map((part) => inHeap(part, (bytes) => findByte(bytes, 1, 0, bytes.length))),
     };`,
  );
  // A thread finds a task by its path from dist/.
  const task = { file: `${built('')}/${relative(built(''), file)}`, name: 'task' };
  const lending = (parts: Buffer[], lend: (bytes: Buffer) => Buffer) => parts.map((part) => lend(part));
  const pool = new WorkerPool(1);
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

it('says what it needs where Node.js has no WebAssembly', () => {
  const { status, stderr } = spawnSync(process.execPath, ['--jitless', MAIN, 'top', '-'], { input: '' });
  expect([status, String(stderr)]).toEqual([1, expect.stringContaining('needs WebAssembly with SIMD')]);
});
