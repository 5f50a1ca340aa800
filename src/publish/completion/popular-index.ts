import type { BoardRules } from '../../moderation/board-rules.js';
import type { Cache } from '../../ranking/counting/cache.js';
import { Pacer } from '../../runtime/threads/pacer.js';
import type { Clock } from '../../runtime/time/clock.js';
import type { PopularCursor, PopularKeyword } from '../../trends/popular.js';
import type { TrendsService } from '../../trends/trends.service.js';
import { Refreshed } from '../refreshed.js';
import { CompletionIndex, type Entry, type Hit, type Search } from './completion-index.js';
import { wordStarts } from './matching.js';
import { readingsOf } from './pinyin.js';

/** A keyword is indexed anew once its heat has grown by this factor. Until then its place in the lists is near enough. */
const NOTABLE_RISE = 1.25;
const MOST_RECENT = 20_000;
/** About what a keyword takes in an index, with its readings. */
const ENTRY_BYTES = 700;

/** All the popular keywords, as of one moment. */
interface Base {
  entries: Map<string, Entry>;
  index: CompletionIndex;
  cursor: PopularCursor;
}

/** A base, and what has changed since. */
interface Snapshot {
  base: Base;
  /** New, risen and withdrawn keywords, which override the base's. A withdrawn one has no visitors. */
  recent: Map<string, Entry>;
  index: CompletionIndex;
  cursor: PopularCursor;
  merged?: { rules: BoardRules; entries: Entry[] };
}

export interface Popular {
  search(search: Search): Hit[];
  entryOf(keyword: string): Entry | undefined;
  /** Hottest first. */
  all(): Entry[];
  /** The keywords that have popular aliases, each with the heat of its whole group. */
  mergedEntries(rules: BoardRules): Entry[];
}

/**
 * The keywords that the public board could show, indexed for completion. Indexing 200,000 takes seconds, so that is
 * done seldom, and a small second index follows the latest searches.
 */
export class PopularIndex {
  private readonly base: Refreshed<Base>;
  private readonly snapshot: Refreshed<Snapshot>;

  constructor(
    private readonly trends: Pick<TrendsService, 'popular'>,
    private readonly cache: Cache,
    clock: Clock,
  ) {
    this.base = new Refreshed((previous) => this.readAll(previous), 30, clock);
    this.snapshot = new Refreshed((previous) => this.readChanges(previous), 5, clock);
  }

  async read(): Promise<Popular> {
    // The first base is awaited here, so that its cost is not taken for that of following changes.
    await this.base.get();
    const snapshot = await this.snapshot.get();
    const { base, recent, index } = snapshot;
    const find = (keyword: string): Entry | undefined => recent.get(keyword) ?? base.entries.get(keyword);
    return {
      search: (search) => [
        ...index.search(search),
        ...base.index.search({
          ...search,
          admits: (entry) => !recent.has(entry.keyword) && search.admits(entry),
        }),
      ],
      entryOf: find,
      all: () =>
        [...[...base.entries.values()].filter(({ keyword }) => !recent.has(keyword)), ...recent.values()]
          .filter(({ visitors }) => visitors > 0)
          .sort((a, b) => b.heat - a.heat),
      mergedEntries: (rules) => {
        if (snapshot.merged?.rules !== rules)
          snapshot.merged = { rules, entries: mergedEntries(rules, find) };
        return snapshot.merged.entries;
      },
    };
  }

  private async readAll(previous?: Base): Promise<Base> {
    const { keywords, cursor } = await this.trends.popular();
    const pacer = new Pacer();
    const entries = new Map<string, Entry>();
    for (const each of keywords) {
      entries.set(each.keyword, entryOf(each, previous?.entries.get(each.keyword)));
      if (pacer.due) await pacer.pause();
    }
    this.cache.reserve('popular keywords', entries.size * ENTRY_BYTES);
    return { entries, index: await CompletionIndex.build([...entries.values()], pacer), cursor };
  }

  private async readChanges(previous?: Snapshot): Promise<Snapshot> {
    const base = await this.base.get();
    const last = previous?.base === base ? previous : undefined;
    const { keywords, cursor } = await this.trends.popular((last ?? base).cursor);
    const pacer = new Pacer();
    const changed: Entry[] = [];
    for (const each of keywords) {
      const known = last?.recent.get(each.keyword) ?? base.entries.get(each.keyword);
      if (each.visitors === 0 ? known?.visitors : each.heat > NOTABLE_RISE * (known?.heat ?? 0))
        changed.push(entryOf(each, known));
      if (pacer.due) await pacer.pause();
    }
    if (last && changed.length === 0) return { ...last, cursor };

    const recent = new Map(
      [...(last?.recent.values() ?? []), ...changed].map((entry) => [entry.keyword, entry]),
    );
    const offered = [...recent.values()]
      .filter(({ visitors }) => visitors > 0)
      .sort((a, b) => b.heat - a.heat);
    // The coolest wait for the next base.
    for (const { keyword } of offered.splice(MOST_RECENT)) recent.delete(keyword);
    this.cache.reserve('recent keywords', recent.size * ENTRY_BYTES);
    return { base, recent, index: await CompletionIndex.build(offered, pacer), cursor };
  }
}

function mergedEntries({ groups }: BoardRules, find: (keyword: string) => Entry | undefined): Entry[] {
  return [...groups].flatMap(([keyword, members]) => {
    const popular = members.flatMap((member) => find(member) ?? []);
    if (popular.length === 0) return [];
    const heat = popular.reduce((sum, entry) => sum + entry.heat, 0);
    return entryOf(
      { keyword, heat, visitors: Math.max(...popular.map(({ visitors }) => visitors)) },
      find(keyword),
    );
  });
}

function entryOf({ keyword, heat, visitors }: PopularKeyword, known?: Entry): Entry {
  return {
    keyword,
    heat,
    visitors,
    readings: known?.readings ?? readingsOf(keyword),
    starts: known?.starts ?? wordStarts(keyword),
  };
}
