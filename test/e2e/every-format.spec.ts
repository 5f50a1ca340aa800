import { join } from 'node:path';
import { runCli, tempDir } from '../support/cli.js';
import {
  countsOf,
  EXPECTED_BOARDS,
  SAMPLE_RECORDS,
  SAMPLES,
  servedBoards,
  writeSamples,
} from '../support/format-samples.js';
import { startService } from '../support/service.js';
import { WITH_TOKEN } from '../support/token.js';

const folder = tempDir();
const paths = writeSamples(folder);
const ALL = { accepted: SAMPLE_RECORDS, rejected: 0 };

async function run(args: string[], input?: string) {
  const { status, stdout, stderr } = await runCli(args, { input });
  expect({ status, stderr: status ? stderr : '' }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

async function boardsIn(data: string) {
  const service = await startService(['--data', data]);
  return servedBoards(service).finally(() => service.stop());
}

test.each(SAMPLES)(
  'top ranks $name, and etl prints each of its records',
  async ({ name, date, records, boards }) => {
    const [board, counts] = Object.entries(boards)[0];
    const [ranking, printed] = await Promise.all([
      run(['top', join(folder, name), '--board', board, '--date', date, '--json']),
      run(['etl', join(folder, name)]),
    ]);
    expect(countsOf(JSON.parse(ranking))).toEqual(counts);
    const dated = (line: string) => line.replaceAll('-', '').includes(date.replaceAll('-', ''));
    expect(printed.split('\n').filter(dated)).toHaveLength(records);
  },
);

test.each(['csv', 'parquet'])(
  'import counts every format, and its %s archive rebuilds the same boards',
  async (format) => {
    const [data, rebuilt, archive] = [tempDir(), tempDir(), tempDir()];
    const archiving = ['--archive', archive, '--archive-format', format];
    expect(JSON.parse(await run(['import', ...paths, '--data', data, ...archiving, '--json']))).toEqual(ALL);
    expect(JSON.parse(await run(['import', archive, '--data', rebuilt, '--json']))).toEqual(ALL);
    expect(await Promise.all([data, rebuilt].map(boardsIn))).toEqual([EXPECTED_BOARDS, EXPECTED_BOARDS]);
  },
);

test('POST /events counts every format', async () => {
  const service = await startService();
  try {
    for (const { name, content, records } of SAMPLES) {
      const response = await fetch(`${service.url}/events?name=${name}`, {
        method: 'POST',
        headers: WITH_TOKEN,
        body: content,
      });
      expect([name, await response.json()]).toMatchObject([name, { accepted: records, rejected: 0 }]);
    }
    expect(await servedBoards(service)).toEqual(EXPECTED_BOARDS);
  } finally {
    await service.stop();
  }
});

test('ship carries every format, with its header, encoding and the time in its name', async () => {
  const service = await startService();
  try {
    await run(['ship', folder, '--once', '--url', service.url, '--positions', join(tempDir(), 'positions')]);
    expect(await servedBoards(service)).toEqual(EXPECTED_BOARDS);
  } finally {
    await service.stop();
  }
});
