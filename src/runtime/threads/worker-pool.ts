import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { copyRange } from '../bytes/buffer.js';
import { messageOf, Problem, type ProblemCode } from '../errors/problem.js';
import { sourcePath } from '../paths.js';

/*
 * Not piscina, which picks a job's thread only after its input is made, so that no input can be put in that thread's
 * inbox. With it, `top` on ten million records takes 12% more processor time and 75% more memory.
 */

/** A function that a thread can find again by its name, once src/tasks.ts lists it. */
export interface Task<In, Out> {
  name: string;
  run(input: In): Out | Promise<Out>;
  /**
   * Gives the input with its large byte arrays passed through `lend`, which moves them to the thread's
   * inbox. That spares two copies into new memory. The output must hold no view of them.
   */
  lending?(input: In, lend: (bytes: Uint8Array) => Uint8Array): In;
}

export function defineTask<In, Out>(
  name: string,
  run: Task<In, Out>['run'],
  lending?: Task<In, Out>['lending'],
): Task<In, Out> {
  return { name, run, lending };
}

/** A thread's inbox is memory that it shares, for the input of its jobs. It is asked for a new one when that is too small. */
export type Request = { inboxBytes: number } | TaskRequest;

export interface TaskRequest {
  name: string;
  input: unknown;
  inbox: Uint8Array;
}

export type Reply = { inbox: Uint8Array } | { output: unknown } | { error: unknown; code?: ProblemCode };

interface Job {
  task: Task<unknown, unknown>;
  input: unknown;
  bytes: number;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** Input of this size takes a few milliseconds, which is less than handing it to a thread is worth. */
const INLINE_BYTES = 128 * 1024;

/** Holds a usual batch. Pages that are never written cost nothing. */
const INBOX_BYTES = 48 * 1024 * 1024;

/** Tasks work on typed arrays and make few objects, so V8's usual 48 MB for new ones would lie idle. */
const THREAD_LIMITS = { maxYoungGenerationSizeMb: 12 };

/** Runs heavy, pure work off the main thread. Threads start when first needed. */
export class WorkerPool {
  private readonly workers = new Map<Worker, Job | null>();
  private readonly inboxes = new WeakMap<Worker, Uint8Array>();
  private readonly waiting: Job[] = [];

  constructor(
    readonly size = Math.min(4, availableParallelism()),
    private readonly inlineBytes = INLINE_BYTES,
    private readonly script = sourcePath('worker.js'),
  ) {}

  /** `bytes` is the size of the input, as a measure of the work. */
  async run<In, Out>(task: Task<In, Out>, input: In, bytes: number): Promise<Out> {
    if (this.size === 0 || bytes < this.inlineBytes) return task.run(input);
    return new Promise<Out>((resolve, reject) => {
      this.waiting.push({ task, input, bytes, resolve, reject });
      this.dispatch();
    });
  }

  /** Starts the threads, for a caller that knows that much work is coming. */
  warmUp(): void {
    while (this.workers.size < this.size) {
      const worker = this.spawn();
      worker.unref();
      this.workers.set(worker, null);
    }
  }

  /** Work that is still under way is abandoned. */
  async close(): Promise<void> {
    const workers = [...this.workers.keys()];
    this.workers.clear();
    this.waiting.length = 0;
    await Promise.all(workers.map((worker) => worker.terminate()));
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const idle = [...this.workers].find(([, job]) => job === null)?.[0];
      if (!idle && this.workers.size >= this.size) return;
      const worker = idle ?? this.spawn();
      this.workers.set(worker, this.waiting.shift()!);
      worker.ref();
      this.send(worker);
    }
  }

  /** Sends a thread its job, once its inbox has the room. */
  private send(worker: Worker): void {
    const [job, inbox] = [this.workers.get(worker), this.inboxes.get(worker)];
    if (!job) return;
    if (!inbox || inbox.length < job.bytes)
      return worker.postMessage({ inboxBytes: Math.max(2 * job.bytes, INBOX_BYTES) } satisfies Request);
    const { name, lending } = job.task;
    const input = lending ? lending(job.input, lenderOf(inbox)) : job.input;
    worker.postMessage({ name, input, inbox } satisfies Request);
    job.input = null;
  }

  private spawn(): Worker {
    const worker = new Worker(this.script, {
      resourceLimits: THREAD_LIMITS,
    });
    worker.on('message', (reply: Reply) => {
      if ('inbox' in reply) {
        this.inboxes.set(worker, reply.inbox);
        return this.send(worker);
      }
      const job = this.workers.get(worker);
      if (!job) return;
      this.workers.set(worker, null);
      worker.unref();
      if ('output' in reply) job.resolve(reply.output);
      else job.reject(reply.code ? new Problem(reply.code, messageOf(reply.error)) : reply.error);
      this.dispatch();
    });
    worker.on('error', (error) => {
      this.workers.get(worker)?.reject(error);
      this.workers.delete(worker);
      this.dispatch();
    });
    return worker;
  }
}

/** A thread does one job at a time, so each job can use its memory from the start. */
function lenderOf(memory: Uint8Array): (bytes: Uint8Array) => Uint8Array {
  let used = 0;
  return (bytes) => {
    const lent = memory.subarray(used, (used += bytes.length));
    copyRange(bytes, 0, bytes.length, lent);
    return lent;
  };
}
