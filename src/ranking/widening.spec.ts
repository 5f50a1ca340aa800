import fc from 'fast-check';
import { DAY, HOUR, MINUTE, type Site, siteOn } from '../../test/support/site.js';
import type { Scope } from '../client/answers.js';
import { InsightsService } from './insights/insights.service.js';
import type { Query } from './parameters.js';

const iso = (time: number) => new Date(time * 1000).toISOString();
const secondsOf = (time: string | null) => Date.parse(time!) / 1000;

let site: Site;
let times: number[];

beforeAll(async () => {
  site = siteOn();
  const ages = fc.sample(fc.oneof(fc.nat(4 * HOUR), fc.nat(14 * DAY)), { seed: 1, numRuns: 3000 });
  times = [0, ...ages].map((age) => site.now - age);
  await site.add(times.map((time) => ({ keyword: 'tent', time })));
  await site.goTo(site.now);
});

function everyAnswer(query: Query): Promise<Scope[]> {
  const { ranking, trends } = site;
  const insights = new InsightsService(ranking);
  return Promise.all([
    ranking.top(query),
    trends.trending(query),
    ranking.places(query),
    ranking.series(query),
    insights.insights(query),
    insights.series(query),
  ]);
}

it('an interval is marked exactly when its edges moved, and otherwise has just its own records', async () => {
  const moment = fc
    .tuple(fc.oneof(fc.nat(4 * HOUR), fc.nat(14 * DAY)), fc.constantFrom(1, 10, MINUTE, HOUR))
    .map(([age, step]) => Math.floor((site.now - age) / step) * step);
  const property = fc.asyncProperty(moment, moment, async (one, other) => {
    fc.pre(one !== other);
    const [from, to] = [Math.min(one, other), Math.max(one, other)];
    for (const query of [
      { from: iso(from), to: iso(to) },
      { window: `${to - from}s`, at: iso(to) },
    ]) {
      for (const answer of await everyAnswer(query)) {
        expect(answer.widened).toBe(secondsOf(answer.from) < from || secondsOf(answer.to) > to);
        if (!answer.widened) expect(answer.total).toBe(times.filter((t) => t >= from && t < to).length);
      }
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 40 });
});

it('a window that ends now is marked only when it is notably longer', async () => {
  const marks = async (query: Query) => [
    ...new Set((await everyAnswer(query)).map(({ widened }) => widened)),
  ];
  for (const window of ['4s', '5m', '30m', '1h', '24h', '7d', 'today'])
    for (const at of [undefined, 'latest']) expect(await marks({ window, at })).toEqual([false]);
  expect(await marks({ window: '10d' })).toEqual([true]);
  expect(await marks({ date: '2026-02-26' })).toEqual([false]);
  expect(await site.ranking.top({})).toMatchObject({ widened: false });
  expect(await site.ranking.top({ to: '2026-03-10' })).toMatchObject({ widened: false });
  expect(await site.ranking.counts({})).toMatchObject({ widened: false });
});

it('the hot board of long ago is marked, and states the time that it covers', async () => {
  expect(await site.hot.hot({})).toMatchObject({ widened: false });
  expect(await site.hot.hot({ at: iso(site.now - 12 * DAY) })).toMatchObject({
    widened: true,
    from: '2026-02-25T00:00:00+08:00',
    to: '2026-02-27T00:00:00+08:00',
  });
});
