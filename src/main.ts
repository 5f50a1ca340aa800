#!/usr/bin/env node
import { join } from 'node:path';
import type * as Program from './cli/program.js';
import { requireBundled } from './threads/bundle.js';

const { runProgram } = requireBundled(join(__dirname, 'cli', 'program.js')) as typeof Program;

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') process.stderr.write(`hotsearch: Cannot write the output: ${error.message}\n`);
  process.exit(error.code === 'EPIPE' ? 0 : 1);
});

void runProgram(process.argv).then((status) => {
  // Exit as soon as both streams are written out, whatever a client library still holds open.
  process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
});
