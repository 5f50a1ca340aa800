import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import type { Status } from '../../src/operations/health/status.model.js';
import { eventually } from '../support/eventually.js';
import { type Service, startService } from '../support/service.js';

export const PARTITIONS = 3;
export const RECOVERY_MS = 180_000;

/** The `serve` processes of one consumer group. */
export class Fleet {
  workers: Service[] = [];

  constructor(
    private readonly brokers: string,
    private readonly args: string[],
  ) {}

  async growTo(size: number) {
    const missing = Array.from({ length: Math.max(size - this.workers.length, 0) });
    await Promise.all(missing.map(() => this.start(this.brokers)));
  }

  async kill(worker: Service) {
    this.workers = this.workers.filter((other) => other !== worker);
    await worker.stop('SIGKILL');
  }

  /** Replaces a worker by one that is told of this broker first. */
  async restartOne(firstBroker: string) {
    await this.workers.shift()!.stop();
    await this.start(`${firstBroker},${this.brokers}`);
  }

  statuses(workers = this.workers): Promise<Status[]> {
    return Promise.all(workers.map((worker) => worker.get('/admin/status')));
  }

  /** Waits until these workers are well and read all partitions between them, and gives their statuses. */
  async working(workers = this.workers, also: (statuses: Status[]) => boolean = () => true) {
    const ended = () => workers.find(({ process }) => (process.exitCode ?? process.signalCode) !== null);
    const statuses = await eventually(async () => {
      if (ended()) return [];
      const statuses = await this.statuses(workers);
      const shares = statuses.map(({ sources }) => sources[0].lag.map(({ name }) => name));
      const dealt = shares.every((share) => share.length > 0) && new Set(shares.flat()).size === PARTITIONS;
      const well = statuses.every(({ problems }) => problems.length === 0);
      if (dealt && well && shares.flat().length === PARTITIONS && also(statuses)) return statuses;
      throw new Error(`The workers did not recover: ${JSON.stringify(statuses)}`);
    }, RECOVERY_MS);
    if (ended()) throw new Error('A worker has ended by itself');
    return statuses;
  }

  /** Waits until the store has taken in at least `records`. */
  counted(records: number, workers = this.workers) {
    return this.working(
      workers,
      ([{ counters }]) => (counters.accepted ?? 0) + (counters.rejected ?? 0) >= records,
    );
  }

  /** Each worker's resident bytes. */
  memory() {
    return this.workers.map(
      ({ process }) =>
        Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${process.pid}/status`, 'utf8'))![1]) * 1024,
    );
  }

  /** Writes past that many bytes of any file then fail, some of them halfway. Unlike a mount, it needs no root. */
  async limitFileSize(bytes: number | 'unlimited') {
    for (const { process } of this.workers) {
      await promisify(execFile)('prlimit', [`--pid=${process.pid}`, `--fsize=${bytes}:`]);
    }
  }

  /** Resolves to the exit statuses. */
  stop(signal: NodeJS.Signals) {
    return Promise.all(this.workers.splice(0).map((worker) => worker.stop(signal)));
  }

  private async start(brokers: string) {
    this.workers.push(await startService(['--kafka', brokers, ...this.args]));
  }
}
