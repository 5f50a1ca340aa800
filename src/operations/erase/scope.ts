import type { BoardsSettings } from '../../config/options/board.js';
import type { ReadingSettings } from '../../config/options/reading.js';
import type { Interval } from '../../state/tally/slicer.js';

export type EraseSettings = BoardsSettings & Pick<ReadingSettings, 'timezone' | 'simplify'>;

export interface Person {
  sessions: string[];
  addresses: string[];
}

/** What to erase. Each part that is given narrows it. */
export interface Scope {
  keywords?: string[];
  /** With this, `keywords` is empty. */
  person?: Person;
  interval?: Interval;
  board?: string;
  /** Paths or source names of files that are to be counted anew when they are next read. */
  reimport?: string[];
}
