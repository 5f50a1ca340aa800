import type { RankingItem } from '../../client/answers.js';
import type { Completions } from '../../client/hot-answers.js';
import type { ParameterSet, Values } from '../../config/parameters.js';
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
const MOST_PLACES = 500;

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

interface Caches {
  popular: PopularIndex;
  failing: Refreshed<Set<string>>;
  places: Map<string, Refreshed<RankingItem[]>>;
}

/** Completes what is typed into a search box, from the keywords that the public board could show. */
export class CompletionService {
  private readonly caches: () => Promise<Caches>;
  private readonly clock: Clock;

  constructor(private readonly parts: CompletionParts) {
    this.clock = parts.clock ?? Date.now;
    this.caches = parts.ranking.erasures.untilErasure(() => ({
      popular: new PopularIndex(parts.trends, this.clock),
      failing: new Refreshed(() => parts.insights.mostlyWithoutResults(), 30, this.clock),
      places: new Map(),
    }));
  }

  async complete({ q = '', limit = 10, province, city, hidePersonal }: CompleteQuery): Promise<Completions> {
    if (q.length > MAX_TYPED_LENGTH)
      throw badParameter('q', q, `it is longer than ${MAX_TYPED_LENGTH} characters`);
    const caches = await this.caches();
    const [rules, popular, failing, local] = await Promise.all([
      this.parts.ranking.rulesOf({ hidePersonal }),
      caches.popular.read(),
      caches.failing.get(),
      (province ?? city) === undefined ? [] : this.mostSearchedIn(caches, province, city),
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

  private mostSearchedIn({ places }: Caches, province?: string, city?: string): Promise<RankingItem[]> {
    const key = JSON.stringify([province, city]);
    if (!places.has(key)) {
      if (places.size === MOST_PLACES) places.delete(places.keys().next().value!);
      const query = { province, city, window: '7d', at: 'latest', limit: LOCAL_KEYWORDS };
      places.set(
        key,
        new Refreshed(async () => (await this.parts.ranking.top(query)).items, 1000, this.clock),
      );
    }
    return places.get(key)!.get();
  }
}
