import type { RankingItem } from '../../client/answers.js';
import type { Completions } from '../../client/hot-answers.js';
import type { ParameterSet, Values } from '../../config/parameters.js';
import type { Cache } from '../../ranking/counting/cache.js';
import type { InsightsService } from '../../ranking/insights/insights.service.js';
import { PARAMETERS, type Visibility } from '../../ranking/parameters.js';
import type { RankingService } from '../../ranking/ranking.service.js';
import { badParameter } from '../../runtime/errors/problem.js';
import type { Clock } from '../../runtime/time/clock.js';
import { compareKeywords } from '../../state/tally/keyword-order.js';
import type { TrendsService } from '../../trends/trends.service.js';
import type { HotService } from '../hot/hot.service.js';
import { type Entry, type Hit, tierOf } from './completion-index.js';
import { TypedText } from './matching.js';
import { PopularIndex } from './popular-index.js';
import { Refreshed } from './refreshed.js';

const MAX_TYPED_LENGTH = 200;
/** So many of a place's most searched keywords come before those that are popular elsewhere. */
const LOCAL_KEYWORDS = 500;
const ITEM_BYTES = 150;

export const COMPLETE_PARAMETERS = {
  q: {
    type: 'string',
    help: `what has been typed, up to ${MAX_TYPED_LENGTH} characters`,
    example: 'lyq',
    required: true,
  },
  limit: { type: 'integer', help: 'how many items; 10 by default', minimum: 1, maximum: 100 },
  province: PARAMETERS.province,
  city: PARAMETERS.city,
} as const satisfies ParameterSet;

export type CompleteQuery = Values<typeof COMPLETE_PARAMETERS> & Visibility;

export interface CompletionParts {
  ranking: RankingService;
  trends: TrendsService;
  hot: HotService;
  insights: InsightsService;
  clock?: Clock;
}

interface Index {
  popular: PopularIndex;
  failing: Refreshed<Set<string>>;
}

/** Completes what is typed into a search box, from the keywords that the public board could show. */
export class CompletionService {
  /** An erasure replaces the cache, and so the index. */
  private readonly indexes = new WeakMap<Cache, Index>();
  private readonly clock: Clock;

  constructor(private readonly parts: CompletionParts) {
    this.clock = parts.clock ?? Date.now;
  }

  async complete({ q = '', limit = 10, province, city, hidePersonal }: CompleteQuery): Promise<Completions> {
    if (q.length > MAX_TYPED_LENGTH)
      throw badParameter('q', q, `it is longer than ${MAX_TYPED_LENGTH} characters`);
    const cache = await this.parts.ranking.cache();
    const index = this.indexFor(cache);
    const [rules, popular, failing, local] = await Promise.all([
      this.parts.ranking.rulesOf({ hidePersonal }),
      index.popular.read(),
      index.failing.get(),
      (province ?? city) === undefined ? [] : this.mostSearchedIn(cache, province, city),
    ]);
    const typed = new TypedText(rules.normalise(q));
    if (typed.text === '') return { items: [] };
    const admits = ({ keyword, visitors }: Entry): boolean =>
      visitors > 0 &&
      this.parts.hot.passesReview(keyword, rules) &&
      !failing.has(keyword) &&
      rules.canonical(keyword) === keyword &&
      rules.mayShow({ keyword, count: visitors });

    const localHits = local.flatMap(({ keyword }): Hit[] => {
      const entry = popular.entryOf(keyword);
      const completion = entry && (typed.literally(entry) ?? typed.bySound(entry) ?? typed.withTypo(entry));
      return completion && admits(entry) ? [{ completion, heat: entry.heat }] : [];
    });
    const others = popular
      .search({ typed, limit, admits })
      .filter(({ completion }) => !localHits.some((hit) => hit.completion.keyword === completion.keyword))
      .sort((a, b) => b.heat - a.heat || compareKeywords(a.completion.keyword, b.completion.keyword));
    const items = [...localHits, ...others].map(({ completion }) => completion);
    return { items: items.sort((a, b) => tierOf(a) - tierOf(b)).slice(0, limit) };
  }

  private indexFor(cache: Cache): Index {
    const { trends, insights } = this.parts;
    const index = this.indexes.get(cache) ?? {
      popular: new PopularIndex(trends, cache, this.clock),
      failing: new Refreshed(() => insights.mostlyWithoutResults(), 30, this.clock),
    };
    this.indexes.set(cache, index);
    return index;
  }

  private mostSearchedIn(cache: Cache, province?: string, city?: string): Promise<RankingItem[]> {
    const query = { province, city, window: '7d', at: 'latest', limit: LOCAL_KEYWORDS };
    const key = `local ${JSON.stringify(query)}`;
    const load = async (): Promise<RankingItem[]> => (await this.parts.ranking.top(query)).items;
    const items =
      cache.get<Refreshed<RankingItem[]>>(key, 'items') ??
      cache.set(key, 'items', new Refreshed(load, 1000, this.clock), LOCAL_KEYWORDS * ITEM_BYTES);
    return items.get();
  }
}
