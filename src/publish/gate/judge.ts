import { LRUCache } from 'lru-cache';
import type { JudgeSettings } from '../../config/options/judge.js';
import { holdsPersonalData } from '../../moderation/personal-data.js';
import { Verdicts } from '../../moderation/verdicts.js';
import { messageOf } from '../../runtime/errors/problem.js';
import type { Notices } from '../../runtime/logging/notices.js';
import { pause } from '../../runtime/retry/backoff.js';
import { Leases } from '../../state/leases.js';
import type { Documents } from '../../state/store.js';
import { askModerations, Refused } from './moderations.js';

export interface JudgeParts {
  documents: Documents;
  settings: JudgeSettings & { moderationUrl: string };
  notices: Pick<Notices, 'raise'>;
}

export interface Judgement {
  isFlagged(text: string): boolean | undefined;
  /** Whether the text has no verdict yet. It is then offered to the judge, unless it holds personal data. */
  awaits(text: string): boolean;
}

const BATCH = 32;
/** So few wait at a time that a new story is never far down the line. The others are offered again later. */
const MOST_WAITING = 500;
/** Time for a list's other texts to join the batch, and for another process to finish its turn. */
const PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

/** Has texts judged by the service of `--moderation-url`, each once for all processes of the store. */
export class Judge {
  readonly verdicts: Verdicts;
  private readonly waiting = new Set<string>();
  private readonly leases: Leases;
  private readonly stopping = new AbortController();
  /** The texts that the judge will not take. They are tried again later. */
  private readonly setAside = new LRUCache<string, true>({ max: 10_000, ttl: 10 * 60_000 });
  private failures = 0;
  private batch = BATCH;
  private loaded?: Promise<void>;
  private working?: Promise<void>;

  constructor(private readonly parts: JudgeParts) {
    this.verdicts = new Verdicts(parts.documents);
    this.leases = new Leases(parts.documents, 'judge-lease', Date.now);
  }

  /** Resolves once the stored verdicts are known, so that a restart empties no list. */
  ready(): Promise<void> {
    return (this.loaded ??= this.verdicts.load().catch((error: unknown) => {
      this.loaded = undefined;
      throw error;
    }));
  }

  /** A list is computed again when verdicts have come, and then offers the next `most` texts that it needs. */
  forOneList(most: number): Judgement {
    const offered = new Set<string>();
    const isFlagged = (text: string): boolean | undefined => this.verdicts.isFlagged(text);
    const awaits = (text: string): boolean => {
      if (isFlagged(text) !== undefined) return false;
      const hasRoom = offered.size < most && this.waiting.size < MOST_WAITING;
      if (hasRoom && !this.setAside.has(text) && !holdsPersonalData(text)) {
        offered.add(text);
        this.waiting.add(text);
        this.working ??= this.work();
      }
      return true;
    };
    return { isFlagged, awaits };
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.working;
  }

  private async work(): Promise<void> {
    const { signal } = this.stopping;
    while (this.waiting.size > 0 && !signal.aborted) {
      await pause(PAUSE_MS, signal);
      if (!signal.aborted) await this.takeTurn().catch((error: unknown) => this.recoverFrom(error));
    }
    this.working = undefined;
  }

  private async takeTurn(): Promise<void> {
    await this.dropJudged([...this.waiting]);
    if (this.waiting.size > 0) await this.leases.hold('judge', () => this.judgeBatch());
    this.failures = 0;
  }

  /** What waits may be blocked or erased before the judge is back. So it is forgotten, and the lists offer it again. */
  private async recoverFrom(error: unknown): Promise<void> {
    const { signal } = this.stopping;
    if (signal.aborted) return;
    this.parts.notices.raise(
      'judge',
      `New texts wait for the judge of --moderation-url: ${messageOf(error)}`,
    );
    if (error instanceof Refused) return;
    await pause(Math.min(LONGEST_PAUSE_MS, PAUSE_MS * 2 ** ++this.failures), signal);
    this.waiting.clear();
    this.verdicts.version++;
  }

  private async judgeBatch(): Promise<void> {
    // Another process may have had some of them judged while this one waited for its turn.
    const texts = await this.dropJudged([...this.waiting].slice(0, this.batch));
    if (texts.length === 0) return;
    try {
      const flagged = await askModerations(this.parts.settings, texts, this.stopping.signal);
      await this.verdicts.save(new Map(texts.map((text, index) => [text, flagged[index]])));
      for (const text of texts) this.waiting.delete(text);
      this.batch = Math.min(BATCH, 2 * this.batch);
    } catch (error) {
      if (error instanceof Refused) this.stepAround(texts);
      throw error;
    }
  }

  /** The batch may be too large for the judge, or hold one text that it cannot take, which must not hold up the rest. */
  private stepAround(texts: string[]): void {
    this.batch = Math.ceil(texts.length / 2);
    if (texts.length > 1) return;
    this.waiting.delete(texts[0]);
    this.setAside.set(texts[0], true);
  }

  /** Gives those of the texts that still have no verdict. */
  private async dropJudged(texts: string[]): Promise<string[]> {
    await this.verdicts.load(texts);
    for (const text of texts) if (this.verdicts.isFlagged(text) !== undefined) this.waiting.delete(text);
    return texts.filter((text) => this.waiting.has(text));
  }
}
