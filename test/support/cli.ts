import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TOKEN } from './token.js';

export const MAIN = join(__dirname, '../../dist/src/main.js');

export interface CliOptions {
  input?: string | Uint8Array;
  env?: Record<string, string>;
  cwd?: string;
  /** HOTSEARCH_TOKEN: the tests' own by default, and none if null. */
  token?: string | null;
  /** Another copy of the command, such as an installed one. */
  main?: string;
}

// The times of tests, benchmarks and the chaos run are those of China, whatever the machine's zone.
process.env.TZ = 'Asia/Shanghai';

const folders: string[] = [];
const removeFolders = () =>
  folders.splice(0).forEach((path) => rmSync(path, { recursive: true, force: true, maxRetries: 3 }));
if (typeof afterAll === 'function') afterAll(removeFolders);
else process.on('exit', removeFolders);

/** An empty folder that is removed after the test file, or when a script exits. */
export function tempDir() {
  folders.push(mkdtempSync(join(tmpdir(), 'hotsearch-')));
  return folders.at(-1)!;
}

/** Starts the built command, unaffected by the caller's own HOTSEARCH_* variables. */
export function spawnCli(args: string[], { env, cwd, main = MAIN, token = TOKEN }: CliOptions = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HOTSEARCH_'));
  const variables = { ...Object.fromEntries(inherited), ...(token && { HOTSEARCH_TOKEN: token }), ...env };
  return spawn(process.execPath, [main, ...args], { cwd, env: variables });
}

export function runCli(args: string[], options: CliOptions = {}) {
  const child = spawnCli(args, options);
  let stdout = '';
  let stderr = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  // A command may refuse its input before it has read all of it.
  child.stdin.on('error', () => undefined).end(options.input);
  return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve({ status, stdout, stderr }));
  });
}
