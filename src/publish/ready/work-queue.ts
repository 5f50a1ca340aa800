import { Problem } from '../../runtime/errors/problem.js';
import { Allowances, tooBusy, type Waiter } from './allowances.js';

/** One computation of a list, for all who wait for it. */
export interface Work {
  /** How long it took the last time, in milliseconds. */
  readonly cost: number | undefined;
  /** How often it has been asked for since. */
  readonly demand: number;
  /** Few ask for it, so it waits longest and is the first to be refused. */
  readonly isRare: boolean;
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

/**
 * Each kind of work has its own lanes, so a front page never waits for a rare question, nor a quick one for a slow one.
 * `urgent` jobs of a kind run at once, and one more in the background. After that one, its lane rests `rest` times as long.
 */
const KINDS = { usual: { urgent: 2, rest: 4 }, quick: { urgent: 1, rest: 3 }, slow: { urgent: 1, rest: 9 } };

interface Lane {
  free: number;
  rest: number;
}

const QUICK_MS = 100;
/** What work is taken to cost that has never been done. */
const UNKNOWN_MS = 200;
/** A caller without the token is refused if the work has not begun by then. */
const MOST_WAIT_MS = 15_000;

/**
 * Bounds the work that the public can cause. A few jobs run at once, in short slices between which other requests are
 * served. What many ask for and what costs little goes first, and a job ends when the last who waits for it leaves.
 */
export class WorkQueue {
  private readonly jobs = new Map<Work, Job>();
  private readonly allowances = new Allowances();
  private readonly lanes = new Map<string, Lane>(
    Object.entries(KINDS).flatMap(([kind, { urgent, rest }]) => [
      [kind, { free: urgent, rest: 0 }],
      [`${kind} background`, { free: 1, rest }],
    ]),
  );

  /** Resolves when the work has been done, for this waiter or for others. It may have begun before the call. */
  async wait(work: Work, waiter: Waiter): Promise<void> {
    const { caller } = waiter;
    const known = this.jobs.get(work);
    const addsWork = !waiter.inBackground && !(known && (known.lane ?? firstUrgent(known)));
    if (addsWork) this.allowances.admit(waiter, work.isRare, this.urgentWaiters());
    const job = known ?? this.add(work);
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
      this.drop(job);
      if (job.lane) this.release(job.lane, took);
    }
  }

  private drop(job: Job): void {
    if (this.jobs.get(job.work) === job) this.jobs.delete(job.work);
    job.stop.abort(callerLeft());
  }

  private release(lane: Lane, took: number): void {
    const free = (): void => {
      lane.free++;
      this.dispatch();
    };
    if (lane.rest === 0) free();
    else setTimeout(free, lane.rest * took).unref();
  }

  private dispatch(): void {
    const startable = [...this.jobs.values()].filter((job) => !job.lane && this.laneOf(job).free > 0);
    for (const job of inOrderOfPriority(startable)) {
      const lane = this.laneOf(job);
      if (lane.free === 0) continue;
      lane.free--;
      job.lane = lane;
      job.begin();
    }
  }

  private laneOf(job: Job): Lane {
    const { isRare, cost = UNKNOWN_MS } = job.work;
    const kind = !isRare ? 'usual' : cost <= QUICK_MS ? 'quick' : 'slow';
    return this.lanes.get(firstUrgent(job) ? kind : `${kind} background`)!;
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

const callerLeft = (): Problem => new Problem('busy', 'The work was stopped, since nobody waited for it.');
