import type { Query } from '../ranking/parameters.js';

/** The longest stretch that stories are ranked over. */
export const HOT_WINDOW = '1d';

export function withTrendingWindow(query: Query): Query {
  return (query.window ?? query.date ?? query.from ?? query.to) ? query : { ...query, window: '30m' };
}
