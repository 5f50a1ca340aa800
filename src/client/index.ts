// `hotsearch/client`. A change that breaks what the docs show of these needs a step in docs/upgrading.md.
export type { Places, Ranking, RankingItem, Receipt, Series } from './answers.js';
export { HotsearchClient } from './client.js';
export { HotsearchError } from './error.js';
export type { Completions, HotBoard, HotItem, ReviewQueue } from './hot-answers.js';
export type { Insights } from './insights-answers.js';
export type { SearchRecord } from './queries.js';
export type { ClientOptions } from './transport.js';
