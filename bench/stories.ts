import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { normaliseKeyword } from '../src/etl/enrich/keyword.js';
import { Pacer } from '../src/runtime/threads/pacer.js';
import { groupStories } from '../src/trends/stories/stories.js';

/**
 * Model-labelled: among the 400 keywords that two or more users searched in Sogou Labs' SogouQ sample, those that ask
 * about one event or for one thing. Each keyword is named by the line of the log where it first appears. Every other
 * pair of the 400 is labelled as two stories.
 */
const STORIES = `
  552 1378 1439 3674 1232, 6316 3814, 736 5797 757, 1873 4887, 5444 2919, 2163 3404, 1433 2884 238, 2341 804 152,
  873 2320, 1726 194, 4032 4240, 612 2984 1988 23 2610 661 4411 871, 1554 5789, 1750 7095, 146 728, 2527 8138,
  2891 6920, 400 5485, 1394 4799 6687, 2 4642 1593, 1229 1876 2123, 902 1267, 373 6168, 1141 934, 1917 249,
  165 607 289 269 2387, 124 477 2272 73, 3831 3392 86 5835 604 1348, 3535 3811 414 447, 144 189, 5 102 4440 4792,
  1877 314 377, 1384 1785 6312, 3320 2142, 1294 3538, 5964 6521, 4469 186, 854 5278, 2568 4782 190, 6020 5581,
  6620 6204, 888 2554, 961 784, 611 356`;

const pairsOf = (groups: string[][]) =>
  new Set(groups.flatMap((group) => group.flatMap((a) => group.flatMap((b) => (a < b ? `${a}\t${b}` : [])))));

/** The pairs of keywords that `/hot` would put in one row, against the labels. */
export async function scoreStories(folder: string) {
  const lines = new TextDecoder('gbk')
    .decode(readFileSync(join(folder, 'sogou-2008.gbk.txt')))
    .trim()
    .split('\n');
  const searches = lines
    .map((line) => line.split('\t'))
    .map(([, user, query]) => ({ user, keyword: normaliseKeyword(query.slice(1, -1)) }));
  const users = new Map<string, Set<string>>();
  for (const { user, keyword } of searches)
    users.set(keyword, (users.get(keyword) ?? new Set<string>()).add(user));
  const candidates = Array.from(users, ([keyword, { size }]) => ({ keyword, networks: size }))
    .filter(({ networks }) => networks >= 2)
    .sort((a, b) => b.networks - a.networks);

  const labelled = pairsOf(
    STORIES.split(',').map((story) =>
      story
        .trim()
        .split(' ')
        .map((line) => searches[Number(line) - 1].keyword),
    ),
  );
  const merged = [
    ...pairsOf(
      await new Pacer().finish(groupStories(candidates, { rules: [], minVisitors: 5, year: '2008' })),
    ),
  ];
  const wrong = merged.filter((pair) => !labelled.has(pair));
  return { labelled: labelled.size, merged: merged.length, right: merged.length - wrong.length, wrong };
}
