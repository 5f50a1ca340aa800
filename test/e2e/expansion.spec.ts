import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiClient } from '../support/api-client.js';
import { runCli, tempDir } from '../support/cli.js';
import { EXPANDING_INPUTS } from '../support/expanding-inputs.js';
import { startService } from '../support/service.js';

const MAX_PEAK_MIB = 300;
const folder = tempDir();
const [input, hook, peakFile] = ['input', 'hook.js', 'peak'].map((name) => join(folder, name));
// On Linux, maxRSS would begin at the size of the process that runs the tests.
const PEAK_KIB =
  process.platform === 'linux'
    ? "/VmHWM:[^0-9]*([0-9]+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1]"
    : 'String(process.resourceUsage().maxRSS)';
writeFileSync(
  hook,
  `const fs = require('node:fs');
   process.on('exit', () => fs.writeFileSync(${JSON.stringify(peakFile)}, ${PEAK_KIB}));`,
);
const env = { NODE_OPTIONS: `--require ${JSON.stringify(hook)}` };
const peakMib = () => Number(readFileSync(peakFile, 'utf8')) / 1024;

it.each(EXPANDING_INPUTS)('top reads or refuses %s in little memory', async (_, make, outcome) => {
  writeFileSync(input, make());
  // Each thread takes memory of its own, and their number would depend on the machine.
  const { stdout, stderr } = await runCli(['top', input, '--threads', '0'], { env });
  expect(stdout + stderr).toContain(outcome);
  expect(peakMib()).toBeLessThan(MAX_PEAK_MIB);
});

it.each([
  'a row whose cells all name one long string',
  'Parquet rows that all name one long text',
  'a Parquet page of a billion rows',
  'one endless shared string',
])('POST /events refuses %s in little memory', async (name) => {
  const [, make] = EXPANDING_INPUTS.find(([each]) => each === name)!;
  const service = await startService([], { env });
  try {
    const { json } = await new ApiClient(service.url).send('POST', '/events', make());
    expect(json.code).toMatch(/^(body_too_large|limit_exceeded)$/);
  } finally {
    await service.stop();
  }
  expect(peakMib()).toBeLessThan(MAX_PEAK_MIB);
});
