import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { runCli, tempDir } from './cli.js';
import { eventually } from './eventually.js';
import { countsOf } from './format-samples.js';
import { searchLine } from './ledger-intake.js';
import type { Service } from './service.js';

/** Runs `ship --once` as a line is written bit by bit, each time from another folder, and checks the service's counts. */
export async function shipInMidLine(destination: string[], service: Service) {
  const log = join(tempDir(), 'search.log');
  const env = { XDG_STATE_HOME: tempDir() };
  for (const [text, counts] of [
    [searchLine('tent') + searchLine('sn').trimEnd(), { tent: 1, sn: 1 }],
    ['ow', { tent: 1, snow: 1 }],
    [`board\n${searchLine('map').trimEnd()}`, { tent: 1, snowboard: 1, map: 1 }],
    [`\n${searchLine('tent')}`, { tent: 2, snowboard: 1, map: 1 }],
  ] as const) {
    appendFileSync(log, text);
    expect(await runCli(['ship', log, ...destination, '--once'], { cwd: tempDir(), env })).toMatchObject({
      status: 0,
    });
    await eventually(async () => expect(countsOf(await service.get('/top10'))).toEqual(counts), 30_000);
  }
}
