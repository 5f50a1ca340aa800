import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A real server on loopback, for a test or a person. */
export interface Server {
  /** What `--redis`, `--kafka` or `--archive` takes. */
  address: string;
  /** Ends it and deletes its data. */
  stop(): Promise<void>;
  /** SIGKILL. The data stays, for `restart`. */
  kill(): Promise<void>;
  /** Starts it again on the same address and data, after a clean shutdown if it still runs. */
  restart(): Promise<void>;
}

export interface ProcessOptions {
  command: string;
  args: string[];
  /** What it prints, on either stream, once it serves. */
  ready: RegExp;
  env?: Record<string, string>;
  cwd?: string;
}

const START_TIMEOUT_MS = 180_000;
const KEPT_OUTPUT = 64 * 1024;

const children = new Set<ChildProcess>();
const folders = new Set<string>();
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) removeFolder(folder);
});

/** A child process that can be ended and started again, and that does not outlive this one. */
export class ServerProcess {
  private child: ChildProcess | undefined;
  private log = '';

  constructor(private readonly options: ProcessOptions) {}

  /** The end of what it has printed since it last started. */
  output(): string {
    return this.log;
  }

  get pid(): number | undefined {
    return this.child?.pid;
  }

  async start(): Promise<void> {
    const { command, args, ready, env, cwd } = this.options;
    const child = spawn(command, args, {
      cwd,
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
    });
    this.child = child;
    this.log = '';
    children.add(child);
    child.once('close', () => children.delete(child));
    let timer: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        const fail = (why: string): void => reject(new Error(`${command} ${why}\n${this.log}`));
        const read = (data: Buffer): void => {
          this.log = this.log.slice(-KEPT_OUTPUT) + data.toString();
          if (timer && ready.test(this.log)) resolve();
        };
        child.stdout.on('data', read);
        child.stderr.on('data', read);
        child.once('error', (error) => fail(`could not be run (${error.message}). Is it installed?`));
        child.once('close', () => fail('ended before it was ready:'));
        timer = setTimeout(() => fail('was not ready in time:'), START_TIMEOUT_MS);
      });
    } catch (error) {
      child.kill('SIGKILL');
      throw error;
    } finally {
      clearTimeout(timer);
      timer = undefined;
    }
  }

  /** Resolves once it has ended; at once if it is not running. */
  async end(signal: NodeJS.Signals = 'SIGKILL'): Promise<void> {
    const child = this.child;
    if (!child || !children.has(child)) return;
    const closed = once(child, 'close');
    child.kill(signal);
    await closed;
  }

  /** The `Server` methods of a server that is this one process, with its data in `folder`. */
  controls(folder: string): Omit<Server, 'address'> {
    return {
      stop: async () => {
        await this.end();
        removeFolder(folder);
      },
      kill: () => this.end(),
      restart: async () => {
        await this.end('SIGTERM');
        await this.start();
      },
    };
  }
}

/** A temporary folder, deleted when this process ends at the latest. */
export function serverFolder(name: string): string {
  const folder = mkdtempSync(join(tmpdir(), `hotsearch-${name}-`));
  folders.add(folder);
  return folder;
}

export function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  folders.delete(folder);
}

const taken = new Set<number>();
const PORTS = 2000;
/** Each of Jest's workers has its own, so that none takes the port of another's server while that is down. */
const FIRST_PORT = 15_000 + PORTS * (Number(process.env.JEST_WORKER_ID ?? 0) % 8);

/**
 * A free loopback port below the range that systems give to outgoing connections, so that none of those
 * takes it while its server restarts.
 */
export async function freePort(): Promise<number> {
  for (;;) {
    const probe = createServer().listen(FIRST_PORT + Math.floor(Math.random() * PORTS), '127.0.0.1');
    try {
      await once(probe, 'listening');
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EADDRINUSE') continue;
      throw error;
    }
    const { port } = probe.address() as AddressInfo;
    await once(probe.close(), 'close');
    if (taken.has(port)) continue;
    taken.add(port);
    return port;
  }
}

/** Polls until `check` answers true. An error counts as "not yet". */
export async function waitUntil(what: string, check: () => Promise<boolean>): Promise<void> {
  const deadline = Date.now() + START_TIMEOUT_MS;
  while (!(await check().catch(() => false))) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}
