// `hotsearch`. A change that breaks what the docs show of these needs a step in docs/upgrading.md.
export type { Ranking, RankingItem, Receipt } from './client/answers.js';
export type { SearchRecord } from './client/queries.js';
export { HotsearchModule, type HotsearchOptions } from './package/hotsearch.module.js';
export { type AskOptions, HotsearchService } from './package/hotsearch.service.js';
