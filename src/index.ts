// `hotsearch`. Whatever is exported here is promised to every later release.
export type { Ranking, RankingItem, Receipt } from './client/answers.js';
export type { SearchRecord } from './client/queries.js';
export { HotsearchModule, type HotsearchOptions } from './package/hotsearch.module.js';
export { type AskOptions, HotsearchService } from './package/hotsearch.service.js';
