import type { Caller } from '../../api/access/caller.js';
import { bytesOf } from '../../ranking/answer-cache.js';
import type { Query } from '../../ranking/parameters.js';
import type { RankingService } from '../../ranking/ranking.service.js';
import { List } from './list.js';
import { WorkQueue } from './work-queue.js';

/** Who asks for a list. A feed that is running asks in the background. */
export type Asker = Caller & { inBackground?: boolean };

/** With the time that an answer takes to reach its caller, it is at most two seconds old. */
export const MAX_AGE_MS = 1900;

const LOOK_EVERY_MS = 100;
const USUAL_WINDOWS = [undefined, 'all', '30m', '1h', '24h', '1d', 'today', '7d'];
const USUAL_PARAMETERS = ['board', 'window', 'limit', 'movement'];
const USUAL_LIMIT = 50;

/**
 * Keeps the public's lists ready. One that is asked for again is computed anew in the background, so that a request
 * only takes it. All computing goes through the `WorkQueue`.
 */
export class ReadyLists {
  private readonly queue = new WorkQueue();
  private readonly inUse = new Set<List<unknown>>();
  private timer?: NodeJS.Timeout;

  /** @param maxAgeMs How old an answer may be. With 0, each is computed when it is asked for. */
  constructor(
    private readonly ranking: RankingService,
    private readonly maxAgeMs = 0,
  ) {}

  /** `question` and `query` name the list. It is never one from before a change of rules or an erasure. */
  async get<Answer>(
    question: string,
    query: Query,
    asker: Asker | undefined,
    compute: (signal: AbortSignal) => Promise<Answer>,
  ): Promise<Answer> {
    const { ranking } = this;
    const askedAt = performance.now();
    const [cache, rules] = [await ranking.cache(), await ranking.rulesOf(query)];
    const key = `ready ${question}${JSON.stringify(query)}`;
    const list =
      cache.get<List<Answer>>(key, 'list') ?? cache.set(key, 'list', this.newList(key, query, compute), 0);
    if (list.ask(askedAt) && !asker?.inBackground) this.keepReady(list);

    while (!list.serves(askedAt, rules, ranking.refreshedAt)) {
      // A feed may lag behind the counts, but not behind the rules.
      const waiter = asker?.inBackground
        ? { caller: { ...asker, refusal: null }, inBackground: list.follows(rules) }
        : { caller: asker };
      await this.queue.wait(list, waiter);
    }
    return list.answer!;
  }

  /** For work whose result is of use only once, such as a page of all counts. */
  async once<Answer>(
    asker: Asker | undefined,
    compute: (signal: AbortSignal) => Promise<Answer>,
  ): Promise<Answer> {
    let answer: Answer | undefined;
    const run = async (signal: AbortSignal): Promise<void> => void (answer = await compute(signal));
    await this.queue.wait(
      { cost: undefined, demand: 0, isRare: true, run },
      { caller: asker, inBackground: asker?.inBackground },
    );
    return answer!;
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
    this.inUse.clear();
    this.queue.close();
  }

  private newList<Answer>(
    key: string,
    query: Query,
    compute: (signal: AbortSignal) => Promise<Answer>,
  ): List<Answer> {
    const list: List<Answer> = new List(this.maxAgeMs, isRare(query), async (signal) => {
      const [cache, rules] = [await this.ranking.cache(), await this.ranking.rulesOf(query)];
      const answer = await compute(signal);
      // After an erasure the list is no longer in the cache, and must not get back in.
      if (answer !== list.answer && cache.get(key, 'list') === list)
        cache.set(key, 'list', list, bytesOf(answer));
      return { answer, rules };
    });
    return list;
  }

  private keepReady(list: List<unknown>): void {
    if (this.maxAgeMs === 0) return;
    this.inUse.add(list);
    this.timer ??= setInterval(() => this.refreshDue(), LOOK_EVERY_MS).unref();
  }

  private refreshDue(): void {
    const now = performance.now();
    for (const list of this.inUse) {
      if (!list.isInUse(now)) this.inUse.delete(list);
      // After a failure, the next request meets it too.
      else if (list.isDue(now) && !this.queue.has(list))
        this.queue.wait(list, { inBackground: true }).catch(() => this.inUse.delete(list));
    }
    if (this.inUse.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

/** Any question but those of a front page: it names a time, a place or a keyword, or asks for a long list. */
function isRare(query: Query): boolean {
  return (
    Object.entries(query).some(([name, value]) => value !== undefined && !USUAL_PARAMETERS.includes(name)) ||
    !USUAL_WINDOWS.includes(query.window) ||
    (query.limit ?? 0) > USUAL_LIMIT
  );
}
