import { boardOptions } from '../../src/config/options/board.js';
import { rankingOptions } from '../../src/config/options/ranking.js';
import { readingOptions } from '../../src/config/options/reading.js';
import { storeOptions } from '../../src/config/options/store.js';
import { resolveSettings } from '../../src/config/settings.js';
import { RulesService } from '../../src/moderation/rules.service.js';
import { RankingService } from '../../src/ranking/ranking.service.js';
import { WorkerPool } from '../../src/runtime/threads/worker-pool.js';
import { Zone } from '../../src/runtime/time/zone.js';
import { Compactor } from '../../src/state/compaction/compactor.js';
import { MemoryStore } from '../../src/state/memory/memory-store.js';
import type { BoardCommit, Store } from '../../src/state/store.js';
import { BoardRows } from '../../src/state/tally/board-rows.js';
import { placeId } from '../../src/state/tally/place.js';
import { Slicer } from '../../src/state/tally/slicer.js';
import { buildTallies, timeSpan } from '../../src/state/tally/tally-builder.js';
import { TrendsService } from '../../src/trends/trends.service.js';

/** A record after parsing. Times are epoch seconds. */
export interface Row {
  keyword: string;
  time: number;
  place?: string;
  weight?: number;
}

export const settingsOf = (flags: Record<string, unknown> = {}) =>
  resolveSettings({ ...readingOptions, ...boardOptions, ...storeOptions, ...rankingOptions }, { flags });

export const seconds = (time: string) => Date.parse(time) / 1000;

/** What a batch of rows adds to a board. Small pieces make tallies of several. */
export function boardCommit(
  rows: Row[],
  { flags = {}, board = 'keywords', maxPieceKeywords = 65_536 } = {},
): BoardCommit {
  const { timezone, grains } = settingsOf(flags);
  const columns = new BoardRows();
  for (const { keyword, time, place = '未知\t', weight = 1 } of rows) {
    columns.add(columns.keywords.internText(keyword), time, placeId(place), weight);
  }
  const span = timeSpan(columns)!;
  const slicer = new Slicer(zoneOf(timezone), grains, span.newest);
  const built = buildTallies(columns, {
    sliceOf: (time) => slicer.sliceOf(time),
    increments: true,
    maxPieceKeywords,
  });
  return { board, ...span, ...built };
}

const zones = new Map<string, Zone>();
const zoneOf = (name: string) => zones.get(name) ?? zones.set(name, new Zone(name)).get(name)!;

/** State and ranking over one store, under a clock that the test sets. */
export function engineOn(
  store: Store = new MemoryStore(),
  flags: Record<string, unknown> = {},
  maxPieceKeywords?: number,
) {
  const settings = settingsOf(flags);
  const time = { now: seconds('2026-03-10T12:00:00+08:00') };
  const clock = () => time.now * 1000;
  const rules = new RulesService(store.documents, clock);
  const ranking = new RankingService({ store, rules, settings, clock });
  const limits = maxPieceKeywords ? { maxPieceKeywords, stepBytes: 300 } : undefined;
  return {
    store,
    time,
    clock,
    rules,
    settings,
    ranking,
    trends: new TrendsService(ranking, settings),
    compactor: new Compactor({ store, settings, clock, limits, pool: new WorkerPool(0) }),
    add: (rows: Row[], shard = 0) =>
      store.shards[shard].commit({ positions: [], boards: [boardCommit(rows, { flags, maxPieceKeywords })] }),
  };
}

/** `{ a: 2 }` as two rows of "a". */
export const rowsOf = (counts: Record<string, number>, time: number, place?: string): Row[] =>
  Object.entries(counts).map(([keyword, weight]) => ({ keyword, time, place, weight }));

export const listOf = ({ items }: { items: { keyword: string; count: number }[] }) =>
  items.map(({ keyword, count }) => `${keyword} ${count}`);
