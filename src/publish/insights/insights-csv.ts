import type { Insights } from '../../client/insights-answers.js';
import { toCsv } from '../rankings/ranking-csv.js';

const COLUMNS = ['keyword', 'count', 'noResults', 'clicks', 'clickRate', 'averagePosition'] as const;

/** One row an item, led by the columns that tell the answers apart. What was never reported is an empty cell. */
export function insightsToCsv(answers: Insights[], groups: ('date' | 'province' | 'city')[] = []): string {
  const rows = answers.flatMap((answer) =>
    answer.items.map((item) => [...groups.map((name) => answer[name]), ...COLUMNS.map((name) => item[name])]),
  );
  return toCsv([[...groups, ...COLUMNS], ...rows]);
}
