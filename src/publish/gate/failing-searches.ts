import type { InsightsService } from '../../ranking/insights/insights.service.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Clock } from '../../runtime/time/clock.js';
import { Refreshed } from '../refreshed.js';

interface Failing {
  keywords: Set<string>;
  /** Rises when they change. */
  version: number;
}

/** The searches that mostly find nothing. While the history cannot be read, they stay as they were. */
export class FailingSearches extends Refreshed<Failing> {
  constructor(insights: InsightsService, clock: Clock) {
    super((previous) => read(insights, previous), 30, clock);
  }
}

async function read(
  insights: InsightsService,
  previous: Failing = { keywords: new Set(), version: 0 },
): Promise<Failing> {
  try {
    const keywords = await insights.mostlyWithoutResults();
    const isSame =
      keywords.size === previous.keywords.size && [...keywords].every((each) => previous.keywords.has(each));
    return isSame ? previous : { keywords, version: previous.version + 1 };
  } catch (error) {
    if (error instanceof Problem && error.code === 'history_unavailable') return previous;
    throw error;
  }
}
