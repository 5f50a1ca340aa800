import { execFile } from 'node:child_process';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { MAIN, tempDir } from '../support/cli.js';

const CONTEND = `
  const { lockPositions } = require(process.argv[1]);
  (async () => {
    for (let round = 0; round < 1500; round++)
      await lockPositions(process.argv[2]).then((unlock) => unlock(), (error) => {
        if (error.code !== 'conflict') console.log(error.message);
      });
  })();`;

test('processes that take and release one lock of positions meet nothing but each other', async () => {
  const args = [
    '-e',
    CONTEND,
    join(dirname(MAIN), 'ingest/ship/positions-file.js'),
    join(tempDir(), 'positions'),
  ];
  const runs = await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, args)));
  expect(runs.map(({ stdout }) => stdout)).toEqual(['', '', '']);
});
