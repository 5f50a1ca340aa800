import type { Ranking } from '../client/answers.js';
import { type HotSettings, MAX_LIMIT } from '../config/options/ranking.js';
import type { Screen } from '../moderation/screen.js';
import type { Query } from '../ranking/parameters.js';
import type { RankingService } from '../ranking/ranking.service.js';
import { DEFAULT_LIMIT, intervalOf } from '../ranking/resolved-query.js';
import type { KeywordCount } from '../state/store.js';
import type { Interval } from '../state/tally/slicer.js';
import { type RankedStories, rankStories } from './hot-ranking.js';
import { type PopularCursor, type PopularKeywords, readPopular } from './popular.js';
import { rankTrending } from './trending.js';
import { ownVisitors, sampled } from './visitors/own-visitors.js';
import { HOT_WINDOW, withTrendingWindow } from './windows.js';

/** Lists are ranked in a few lengths, so that most limits share one, and the first rows do not depend on the limit. */
export const storiesNeededFor = (limit: number): number =>
  [50, 250].find((length) => limit <= length) ?? MAX_LIMIT;

/** Judges keywords by their visitors and by their own past. What the public sees of that is decided in `publish/`. */
export class TrendsService {
  constructor(
    private readonly ranking: RankingService,
    private readonly settings: Pick<HotSettings, 'minVisitors'>,
  ) {}

  /** The keywords that have risen most. */
  trending(query: Query): Promise<Ranking> {
    return this.ranking.ask('trending', withTrendingWindow(query), rankTrending);
  }

  /** The stories, hottest first. `limit` says how many are needed, and cuts none off. */
  stories({ limit = DEFAULT_LIMIT, ...query }: Query & { screen: Screen }): Promise<RankedStories> {
    const depth = 3 * storiesNeededFor(limit);
    return this.ranking.ask(`hot ${depth}`, { ...query, window: HOT_WINDOW }, (resolved) =>
      rankStories(resolved, { depth, minVisitors: this.settings.minVisitors, screen: query.screen }),
    );
  }

  /** Enough of each keyword's visitors to tell whether it has `--min-visitors`. The counts are those of `interval`. */
  async visitorsOf(items: KeywordCount[], interval: Interval, signal?: AbortSignal): Promise<number[]> {
    if (items.length === 0) return [];
    return this.ranking.read({ signal }, (resolved) =>
      ownVisitors(resolved, items, interval, this.settings.minVisitors),
    );
  }

  /** The networks that searched each keyword in a window. A search that names none counts as one. */
  async networksOf(items: KeywordCount[], window: string): Promise<Map<string, number>> {
    if (items.length === 0) return new Map();
    return this.ranking.read({ window }, (resolved) =>
      sampled('networks', resolved, items, intervalOf(resolved)),
    );
  }

  /** The keywords that have enough visitors to be shown: all of them, or those searched since an earlier answer. */
  popular(since?: PopularCursor): Promise<PopularKeywords> {
    return this.ranking.read({}, (resolved) => readPopular(resolved, this.settings.minVisitors, since));
  }
}
