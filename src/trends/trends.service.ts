import type { Ranking } from '../client/answers.js';
import type { HotSettings } from '../config/options/ranking.js';
import type { Query } from '../ranking/parameters.js';
import type { RankingService } from '../ranking/ranking.service.js';
import { DEFAULT_LIMIT } from '../ranking/resolved-query.js';
import { type RankedStories, rankStories } from './hot-ranking.js';
import { type PopularCursor, type PopularKeywords, readPopular } from './popular.js';
import { rankTrending } from './trending.js';
import { HOT_WINDOW, withTrendingWindow } from './windows.js';

/** So many keywords are considered at least, so that the first rows do not depend on the limit. */
const DEPTH = 150;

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

  /** The stories that have enough visitors, hottest first. `limit` says how many are needed, and cuts none off. */
  stories({ limit = DEFAULT_LIMIT, ...query }: Query): Promise<RankedStories> {
    const depth = DEPTH * Math.ceil((3 * limit) / DEPTH);
    return this.ranking.ask(`hot ${depth}`, { ...query, window: HOT_WINDOW }, (resolved) =>
      rankStories(resolved, depth, this.settings.minVisitors),
    );
  }

  /** The keywords that have enough visitors to be shown: all of them, or those searched since an earlier answer. */
  popular(since?: PopularCursor): Promise<PopularKeywords> {
    return this.ranking.read({}, (resolved) => readPopular(resolved, this.settings.minVisitors, since));
  }
}
