import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 4;
const STEPS_A_LOOK = 2048;

/** Lets other requests in during long work: `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  private since = performance.now();

  get due(): boolean {
    return performance.now() - this.since > SLICE_MS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.since = performance.now();
  }

  /** Repeats a step that is too short to read the clock for, until it gives false. */
  async repeat(step: () => boolean): Promise<void> {
    for (;;) {
      for (let i = 0; i < STEPS_A_LOOK; i++) if (!step()) return;
      if (this.due) await this.pause();
    }
  }
}
