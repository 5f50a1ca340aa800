import { Problem } from '../../runtime/errors/problem.js';
import { Allowances, tooBusy, type Waiter } from './allowances.js';

/** One computation of a list, for all who wait for it. */
export interface Work {
  /** How long it took the last time, in milliseconds. */
  readonly cost: number | undefined;
  /** How often it has been asked for since. */
  readonly demand: number;
  run(signal: AbortSignal): Promise<void>;
}

interface Job {
  work: Work;
  waiters: Set<Waiter>;
  queuedAt: number;
  stop: AbortController;
  done: Promise<void>;
  begin(): void;
  lane?: Lane;
}

/** How many jobs of each kind run at once. So a front page never waits for a rare question, nor a quick one for a slow one. */
const LANES = { usual: 2, quick: 1, slow: 1, background: 1 };
type Lane = keyof typeof LANES;
const QUICK_MS = 100;
/** What work is taken to cost that has never been done. */
const UNKNOWN_MS = 200;
/** A caller without the token is refused if the work has not begun by then. */
const MOST_WAIT_MS = 15_000;
/** After work in the background, the next waits this many times as long. So all of it takes a fifth of a core at most. */
const REST = 4;

/**
 * Bounds the work that the public can cause. A few jobs run at once, in short slices between which other requests are
 * served. What many ask for and what costs little goes first, and a job ends when the last who waits for it leaves.
 */
export class WorkQueue {
  private readonly jobs = new Map<Work, Job>();
  private readonly allowances = new Allowances();
  private readonly running: Record<Lane, number> = { usual: 0, quick: 0, slow: 0, background: 0 };
  private resting?: NodeJS.Timeout;

  /** Resolves when the work has been done, for this waiter or for others. It may have begun before the call. */
  async wait(work: Work, waiter: Waiter): Promise<void> {
    const { caller } = waiter;
    if (!this.jobs.has(work) && !waiter.inBackground) this.allowances.admit(waiter, this.urgentWaiters());
    const job = this.jobs.get(work) ?? this.add(work);
    job.waiters.add(waiter);
    this.dispatch();
    let leave = (): void => undefined;
    let patience: NodeJS.Timeout | undefined;
    try {
      await new Promise<void>((resolve, reject) => {
        job.done.then(resolve, reject);
        if (caller?.refusal && !waiter.inBackground)
          patience = setTimeout(() => job.lane || reject(tooBusy()), MOST_WAIT_MS);
        leave = () => reject(callerLeft());
        if (caller?.connection?.destroyed) leave();
        // One GraphQL request may wait for many lists.
        caller?.connection?.setMaxListeners(0).once('close', leave);
      });
    } finally {
      clearTimeout(patience);
      caller?.connection?.off('close', leave);
      job.waiters.delete(waiter);
      if (job.waiters.size === 0) this.drop(job);
    }
  }

  has(work: Work): boolean {
    return this.jobs.has(work);
  }

  close(): void {
    clearTimeout(this.resting);
    for (const job of this.jobs.values()) {
      this.drop(job);
      job.begin();
    }
  }

  private add(work: Work): Job {
    const stop = new AbortController();
    let begin = (): void => undefined;
    const done = new Promise<void>((resolve) => (begin = resolve)).then(() => this.run(job));
    const job: Job = { work, waiters: new Set(), queuedAt: performance.now(), stop, done, begin };
    this.jobs.set(work, job);
    return job;
  }

  private async run(job: Job): Promise<void> {
    const payer = firstUrgent(job);
    const startedAt = performance.now();
    try {
      job.stop.signal.throwIfAborted();
      await job.work.run(job.stop.signal);
    } finally {
      const took = performance.now() - startedAt;
      if (payer) this.allowances.charge(payer, took);
      if (job.lane) this.running[job.lane]--;
      if (job.lane === 'background') this.rest(REST * took);
      this.drop(job);
      this.dispatch();
    }
  }

  private drop(job: Job): void {
    if (this.jobs.get(job.work) === job) this.jobs.delete(job.work);
    job.stop.abort(callerLeft());
  }

  private rest(ms: number): void {
    this.resting = setTimeout(() => {
      this.resting = undefined;
      this.dispatch();
    }, ms).unref();
  }

  private dispatch(): void {
    const startable = [...this.jobs.values()].filter((job) => !job.lane && this.hasRoom(laneOf(job)));
    for (const job of inOrderOfPriority(startable)) {
      const lane = laneOf(job);
      if (!this.hasRoom(lane)) continue;
      this.running[(job.lane = lane)]++;
      job.begin();
    }
  }

  private hasRoom(lane: Lane): boolean {
    return this.running[lane] < LANES[lane] && !(lane === 'background' && this.resting);
  }

  /** The first of each job, since the others cost nothing more. */
  private urgentWaiters(): Waiter[] {
    return [...this.jobs.values()].flatMap((job) => firstUrgent(job) ?? []);
  }
}

function firstUrgent({ waiters }: Job): Waiter | undefined {
  for (const waiter of waiters) if (!waiter.inBackground) return waiter;
}

/** Waiting counts as demand, so that nothing waits for ever. The jobs of one connection share its turn. */
function inOrderOfPriority(jobs: Job[]): Job[] {
  const connectionOf = (job: Job): object => firstUrgent(job)?.caller?.connection ?? job;
  const siblings = new Map<object, number>();
  for (const connection of jobs.map(connectionOf))
    siblings.set(connection, (siblings.get(connection) ?? 0) + 1);
  const now = performance.now();
  const priority = (job: Job): number =>
    (1 + job.work.demand + (now - job.queuedAt) / 100) /
    Math.max(1, job.work.cost ?? UNKNOWN_MS) /
    siblings.get(connectionOf(job))!;
  return jobs.sort((a, b) => priority(b) - priority(a));
}

function laneOf(job: Job): Lane {
  const waiter = firstUrgent(job);
  if (!waiter) return 'background';
  if (!waiter.isRare) return 'usual';
  return (job.work.cost ?? UNKNOWN_MS) <= QUICK_MS ? 'quick' : 'slow';
}

const callerLeft = (): Problem => new Problem('busy', 'The work was stopped, since nobody waited for it.');
