import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 4;
const STEPS_A_LOOK = 2048;

/** Lets other requests in during long work: `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  private since = performance.now();

  /** @param signal Makes the next pause throw. */
  constructor(private readonly signal?: AbortSignal) {}

  get due(): boolean {
    return performance.now() - this.since > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.since = performance.now();
  }

  /** Runs work that yields wherever it may be paused. */
  async finish<Result>(work: Generator<void, Result>): Promise<Result> {
    for (;;) {
      const step = work.next();
      if (step.done) return step.value;
      if (this.due) await this.pause();
    }
  }

  /** Repeats a step that is too short to read the clock for, until it gives false. */
  async repeat(step: () => boolean): Promise<void> {
    for (;;) {
      for (let i = 0; i < STEPS_A_LOOK; i++) if (!step()) return;
      if (this.due) await this.pause();
    }
  }
}
