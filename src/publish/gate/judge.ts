import type { JudgeSettings } from '../../config/options/judge.js';
import { holdsPersonalData } from '../../moderation/personal-data.js';
import { Verdicts } from '../../moderation/verdicts.js';
import { messageOf } from '../../runtime/errors/problem.js';
import type { Notices } from '../../runtime/logging/notices.js';
import { Backoff, pause } from '../../runtime/retry/backoff.js';
import { Leases } from '../../state/leases.js';
import type { Documents } from '../../state/store.js';
import { askModerations, Refused } from './moderations.js';

export interface JudgeParts {
  documents: Documents;
  settings: JudgeSettings & { moderationUrl: string };
  notices: Pick<Notices, 'raise'>;
}

const BATCH = 32;
/** So few wait at a time that a new story is never far down the line. The others are offered again later. */
const MOST_WAITING = 500;
/** Time for a list's other texts to join the batch, and for another process to finish its turn. */
const PAUSE_MS = 100;

/** Has texts judged by the service of `--moderation-url`, each once for all processes of the store. */
export class Judge {
  readonly verdicts: Verdicts;
  private readonly waiting = new Set<string>();
  private readonly leases: Leases;
  private readonly stopping = new AbortController();
  private readonly backoff: Backoff;
  private batch = BATCH;
  private loaded?: Promise<void>;
  private working?: Promise<void>;

  constructor(private readonly parts: JudgeParts) {
    this.verdicts = new Verdicts(parts.documents);
    this.leases = new Leases(parts.documents, 'judge-lease', Date.now);
    this.backoff = new Backoff({ retryIf: () => true, firstPauseMs: 200, maxPauseMs: 5000 });
  }

  /** Resolves once the stored verdicts are known, so that a restart empties no list. */
  ready(): Promise<void> {
    return (this.loaded ??= this.verdicts.load().catch((error: unknown) => {
      this.loaded = undefined;
      throw error;
    }));
  }

  /** Whether the text has no verdict yet. It is then sent, unless it holds personal data. */
  awaits(text: string): boolean {
    if (this.verdicts.isFlagged(text) !== undefined) return false;
    if (this.waiting.size < MOST_WAITING && !this.waiting.has(text) && !holdsPersonalData(text)) {
      this.waiting.add(text);
      this.working ??= this.work();
    }
    return true;
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.working;
  }

  private async work(): Promise<void> {
    const { signal } = this.stopping;
    do {
      await pause(PAUSE_MS, signal);
      if (!signal.aborted) await this.backoff.retry(() => this.takeTurn(), signal).catch(() => undefined);
    } while (this.waiting.size > 0 && !signal.aborted);
    this.working = undefined;
  }

  private async takeTurn(): Promise<void> {
    try {
      await this.dropJudged([...this.waiting]);
      if (this.waiting.size > 0) await this.leases.hold('judge', () => this.judgeBatch());
    } catch (error) {
      if (!this.stopping.signal.aborted)
        this.parts.notices.raise(
          'judge',
          `New texts wait for the judge of --moderation-url: ${messageOf(error)}`,
        );
      throw error;
    }
  }

  private async judgeBatch(): Promise<void> {
    // Another process may have had some of them judged while this one waited for its turn.
    const texts = await this.dropJudged([...this.waiting].slice(0, this.batch));
    if (texts.length === 0) return;
    try {
      const flagged = await askModerations(this.parts.settings, texts, this.stopping.signal);
      await this.verdicts.save(new Map(texts.map((text, index) => [text, flagged[index]])));
      for (const text of texts) this.waiting.delete(text);
      this.batch = Math.min(BATCH, this.batch + 1);
    } catch (error) {
      if (error instanceof Refused) this.stepAround(texts);
      throw error;
    }
  }

  /** The batch may be too large for the judge, or hold one text that it cannot take, which must not hold up the rest. */
  private stepAround(texts: string[]): void {
    this.batch = Math.ceil(texts.length / 2);
    for (const text of texts) if (this.waiting.delete(text)) this.waiting.add(text);
  }

  /** Gives those of the texts that still have no verdict. */
  private async dropJudged(texts: string[]): Promise<string[]> {
    await this.verdicts.load(texts);
    for (const text of texts) if (this.verdicts.isFlagged(text) !== undefined) this.waiting.delete(text);
    return texts.filter((text) => this.waiting.has(text));
  }
}
