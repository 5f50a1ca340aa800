import type { Caller } from '../../api/access/caller.js';
import type { RankingItem } from '../../client/answers.js';
import type { Completion, Completions } from '../../client/hot-answers.js';
import type { ParameterSet, Values } from '../../config/parameters.js';
import type { BoardRules } from '../../moderation/board-rules.js';
import type { Cache } from '../../ranking/counting/cache.js';
import { PARAMETERS } from '../../ranking/parameters.js';
import type { RankingService } from '../../ranking/ranking.service.js';
import { badParameter, Problem } from '../../runtime/errors/problem.js';
import type { Clock } from '../../runtime/time/clock.js';
import { compareKeywords } from '../../state/tally/keyword-order.js';
import type { PopularKeyword } from '../../trends/popular.js';
import type { TrendsService } from '../../trends/trends.service.js';
import type { Gate } from '../gate/gate.js';
import type { ReadyLists } from '../ready/ready-lists.js';
import { Refreshed } from '../refreshed.js';
import { type Entry, type Hit, tierOf } from './completion-index.js';
import { TypedText } from './matching.js';
import { PopularIndex } from './popular-index.js';

const MAX_TYPED_LENGTH = 200;
/** So many of a place's most searched keywords come before those that are popular elsewhere. */
const LOCAL_KEYWORDS = 500;
const FEW_APPROVED = 1000;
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

export type CompleteQuery = Values<typeof COMPLETE_PARAMETERS>;

export interface CompletionParts {
  ranking: RankingService;
  trends: TrendsService;
  gate: Gate;
  ready: ReadyLists;
  clock?: Clock;
}

/** Completes what is typed into a search box, from the keywords that the public board could show. */
export class CompletionService {
  /** An erasure replaces the cache, and so the index. */
  private readonly indexes = new WeakMap<Cache, PopularIndex>();
  private readonly clock: Clock;

  constructor(private readonly parts: CompletionParts) {
    this.clock = parts.clock ?? Date.now;
  }

  async complete(
    { q = '', limit = 10, province, city }: CompleteQuery,
    caller?: Caller,
  ): Promise<Completions> {
    if (q.length > MAX_TYPED_LENGTH)
      throw badParameter('q', q, `it is longer than ${MAX_TYPED_LENGTH} characters`);
    const { ranking, gate } = this.parts;
    const cache = await ranking.cache();
    const [popular, local] = await Promise.all([
      this.indexFor(cache).read(),
      (province ?? city) === undefined ? [] : this.mostSearchedIn(cache, { province, city }, caller),
    ]);
    const [rules, { screen }] = [await ranking.rulesOf({}), await gate.screened({})];
    const typed = new TypedText(rules.normalise(q));
    if (typed.text === '') return { items: [] };
    const admits = ({ keyword, visitors }: Entry): boolean =>
      visitors > 0 &&
      visitors >= rules.minCount &&
      screen.mayPass(rules.canonical(keyword)) &&
      !(rules.isMerged(keyword) && rules.isBlocked(keyword)) &&
      !screen.heldBy(rules.canonical(keyword), visitors);
    const hitsAmong = (entries: (Entry | undefined)[]): Hit[] =>
      entries.flatMap((entry) => {
        const completion = entry && (typed.literally(entry) ?? typed.bySound(entry) ?? typed.withTypo(entry));
        return completion && admits(entry) ? [{ completion, heat: entry.heat }] : [];
      });

    // The index would try thousands of keywords to find the few that are approved.
    const approved = screen.approved && screen.approved.length <= FEW_APPROVED ? screen.approved : undefined;
    const found = approved
      ? hitsAmong(approved.flatMap((keyword) => rules.membersOf(keyword)).map(popular.entryOf))
      : popular.search({ typed, limit, admits });
    const elsewhere = [...found, ...hitsAmong(popular.mergedEntries(rules))];
    const hits = [
      ...hitsAmong(local.map(({ keyword }) => popular.entryOf(keyword))),
      ...elsewhere.sort(
        (a, b) => b.heat - a.heat || compareKeywords(a.completion.keyword, b.completion.keyword),
      ),
    ];
    const completions = hits.map(({ completion }) => completion).sort((a, b) => tierOf(a) - tierOf(b));
    return { items: underTheirKeywords(completions, rules).slice(0, limit) };
  }

  /** All keywords with enough visitors, hottest first. No rule has been applied. */
  async popular(): Promise<PopularKeyword[]> {
    return (await this.indexFor(await this.parts.ranking.cache()).read()).all();
  }

  private indexFor(cache: Cache): PopularIndex {
    if (!this.indexes.has(cache))
      this.indexes.set(cache, new PopularIndex(this.parts.trends, cache, this.clock));
    return this.indexes.get(cache)!;
  }

  /** While the queue of work is full, a place's completions come in the order of the whole country. */
  private async mostSearchedIn(
    cache: Cache,
    place: Partial<Record<'province' | 'city', string>>,
    caller?: Caller,
  ): Promise<RankingItem[]> {
    const { ranking, ready } = this.parts;
    const query = { ...place, window: '7d', at: 'latest', limit: LOCAL_KEYWORDS };
    const key = `local ${JSON.stringify(query)}`;
    const load = async (previous?: RankingItem[]): Promise<RankingItem[]> => {
      // Others wait for it too, so it goes on if its first caller leaves.
      const asker = caller && { ...caller, connection: undefined, inBackground: previous !== undefined };
      return (await ready.once(asker, (signal) => ranking.top({ ...query, signal }))).items;
    };
    const items =
      cache.get<Refreshed<RankingItem[]>>(key, 'items') ??
      cache.set(key, 'items', new Refreshed(load, 1000, this.clock), LOCAL_KEYWORDS * ITEM_BYTES);
    return items.get().catch((error: unknown) => {
      if (error instanceof Problem && ['busy', 'too_many_requests'].includes(error.code)) return [];
      throw error;
    });
  }
}

/** An alias offers the keyword that it counts for, in which nothing is marked as matched. Each keyword comes once. */
function underTheirKeywords(completions: Completion[], rules: BoardRules): Completion[] {
  const offered = new Map<string, Completion>();
  for (const completion of completions) {
    const keyword = rules.canonical(completion.keyword);
    if (keyword !== completion.keyword && !offered.has(keyword))
      offered.set(keyword, { ...completion, keyword, start: 0, end: 0 });
    else if (keyword === completion.keyword && !offered.get(keyword)?.end) offered.set(keyword, completion);
  }
  return [...offered.values()];
}
