import { HOUR, siteOn } from '../../../test/support/site.js';
import { MemoryStore } from '../../state/memory/memory-store.js';
import { Eraser } from './erase.js';
import type { Scope } from './scope.js';

it.each<[string, (now: number) => Scope]>([
  ['a keyword', () => ({ keywords: ['jane doe'] })],
  ['an interval', (now) => ({ interval: { from: now - HOUR, to: now + HOUR } })],
  ['a board', () => ({ board: 'keywords' })],
])('the first answers a moment after the erasure of %s have nothing of it', async (_, scopeAt) => {
  const site = siteOn(new MemoryStore(2));
  const { ranking, trends, hot, insights, completion, crowd, now } = site;
  await site.post(
    [...crowd.steady({ jam: 30 }, now - 3 * HOUR, now), ...crowd.searches('jane doe', 40, now - 100, now)],
    20,
  );
  const showing = async () => {
    const answers = await Promise.all([
      completion.complete({ q: 'ja' }),
      completion.complete({ q: 'ja', province: '安徽' }),
      hot.hot({}),
      insights.insights({ window: '1h' }),
      trends.trending({}),
      ranking.top({}),
      ranking.top({ window: '1h' }),
    ]);
    return answers.map((answer) => JSON.stringify(answer).includes('jane'));
  };
  expect(await showing()).not.toContain(false);

  await new Eraser(site.store, site.settings, scopeAt(now)).run({ dryRun: false });
  site.time.now += 0.3;
  expect(await showing()).not.toContain(true);
});
