import { engineOn, rowsOf } from '../../test/support/engine.js';
import { DAY, HOUR, labelsOf, MINUTE, siteOn } from '../../test/support/site.js';
import { evaluateTrends } from '../../test/support/trend-evaluation.js';
import { Problem } from '../runtime/errors/problem.js';
import { deviations } from './rise/rise.js';
import { Steps } from './rise/steps.js';

type Counts = Record<string, number>;

const summary = ({ items }: { items: { keyword: string; label?: string | null }[] }) =>
  items.map(({ keyword, label }) => `${keyword} ${label}`);
const times = (counts: Counts, factor: number): Counts =>
  Object.fromEntries(Object.entries(counts).map(([keyword, count]) => [keyword, count * factor]));

/** Searches a minute. */
const STEADY = { mail: 30, news: 20, maps: 12, shop: 8, film: 5, lunch: 2 };

/** A site whose steady past has `days`, and then the counts that `play` gives for each minute. */
async function withPast(days: number, extra: (time: number) => Counts = () => ({})) {
  const site = siteOn();
  const { now } = site;
  const add = (counts: Counts, time: number) => site.add(rowsOf(counts, time));
  for (let time = now - days * DAY; time < now - HOUR; time += HOUR)
    await add({ ...times(STEADY, 60), ...extra(time) }, time);
  for (let time = now - HOUR; time < now; time += MINUTE) await add(STEADY, time + 59);
  const play = async (minutes: number, counts: Counts = {}) => {
    for (let minute = 0; minute < minutes; minute++) {
      site.time.now += minute === 0 && site.time.now === now ? 59 : 60;
      await add({ ...STEADY, ...counts }, site.time.now);
    }
    site.ranking.refresh();
    return site.trends.trending({});
  };
  return { ...site, play };
}

describe('the arithmetic', () => {
  it('measures a count by the root of its Poisson deviance', () => {
    // 2·(30·ln(30/10) − 20) = 25.92
    expect(deviations(30, 10) ** 2).toBeCloseTo(25.92, 1);
    expect([deviations(10, 10), deviations(1, 10)]).toEqual([0, 0]);
  });

  it('takes discounted searches from the busiest steps of their interval', () => {
    const series = [900, 10, 510, 20];
    new Steps({ from: 0, to: 50 }, [10, 20, 30]).subtract(series, { from: 10, to: 50 }, 500);
    expect(series).toEqual([900, 10, 10, 20]);
  });
});

describe('trending', () => {
  it('ranks and labels what rose, not what is large, and does so by place', async () => {
    const engine = engineOn();
    const { now } = engine.time;
    const [beijing, shenzhen] = ['北京市\t北京市', '广东省\t深圳市'];
    await engine.add([
      ...rowsOf({ evergreen: 50_000, mail: 20_000, maps: 9000, warm: 1000, burst: 100 }, now - 7200, beijing),
      ...rowsOf(
        { evergreen: 2700, mail: 1100, maps: 500, warm: 130, burst: 200, fresh: 30, few: 4 },
        now,
        beijing,
      ),
      ...rowsOf({ evergreen: 1000, mail: 500, local: 10 }, now - 7200, shenzhen),
      ...rowsOf({ evergreen: 50, mail: 25, local: 12 }, now, shenzhen),
    ]);
    const national = await engine.trends.trending({ limit: 4 });
    expect(summary(national)).toEqual(['burst surging', 'fresh new', 'warm hot', 'local surging']);
    expect(national.items[0]).toMatchObject({ count: 200, expected: expect.closeTo(5.5, 0) });
    expect(labelsOf(await engine.trends.trending({ city: '深圳' }))).toEqual(['local surging']);
  });

  it("measures a young board against its window's start, and a newborn one by count", async () => {
    const engine = engineOn();
    const { now } = engine.time;
    await engine.add(rowsOf({ steady: 300, riser: 10 }, now - 90));
    expect(summary(await engine.trends.trending({}))).toEqual(['steady null', 'riser null']);
    await engine.add(rowsOf({ steady: 150, riser: 100 }, now));
    expect(summary(await engine.trends.trending({}))).toEqual(['riser surging']);
  });

  it('lets a keyword with most of the traffic surge', async () => {
    const { play } = await withPast(1);
    expect(labelsOf(await play(2, { mail: 3000 }))).toEqual(['mail surging']);
  });

  it('judges today up to its newest record', async () => {
    const { play, trends } = await withPast(2);
    await play(2, { film: 5000 });
    expect(labelsOf(await trends.trending({ date: 'today' }))).toEqual(['film surging']);
  });

  it('goes on with a shorter past while the history is down', async () => {
    const { play, store, now } = await withPast(3);
    const { tallies } = store.shards[0];
    const moved = new Set(
      (await tallies.list('keywords')).flatMap(({ id, to }) => (to < now - DAY ? id : [])),
    );
    const piece = tallies.piece.bind(tallies);
    tallies.piece = (id, index) =>
      moved.has(id) ? Promise.reject(new Problem('history_unavailable', 'Down.')) : piece(id, index);
    expect(labelsOf(await play(2, { film: 5000 }))).toEqual(['film surging']);
  });

  it('takes the label from a burst that has ended, and puts it below a live one', async () => {
    const { play } = await withPast(1);
    expect(labelsOf(await play(10, { film: 2000 }))).toEqual(['film surging']);
    expect(labelsOf(await play(2))).toEqual([]);
    expect(summary(await play(3, { lunch: 30 }))).toEqual(['lunch surging', 'film null']);
  });

  it.each([
    ['an hour', 60, 40],
    ['ten minutes', 10, 60],
  ])('labels a rise of %s at noon on its first day, but not from its third', async (_, minutes, rate) => {
    const isNoon = (time: number) => (time + 8 * HOUR) % DAY === 12 * HOUR;
    for (const [earlier, labels] of [
      [0, ['lunch surging']],
      [2, []],
      [4, []],
    ] as const) {
      const since = engineOn().time.now - earlier * DAY;
      const { play } = await withPast(5, (time): Counts =>
        isNoon(time) && time >= since ? { lunch: minutes * rate } : {},
      );
      expect(labelsOf(await play(4, { lunch: rate }))).toEqual(labels);
      expect(labelsOf(await play(minutes - 4, { lunch: rate }))).toEqual(labels);
      if (earlier === 2) expect(labelsOf(await play(3, { lunch: 100 * rate }))).toEqual(['lunch surging']);
    }
  });

  it.each([3, 20])(
    'labels nothing when all traffic rises %d-fold, and still finds a burst in it',
    async (factor) => {
      const { play } = await withPast(2);
      for (const minutes of [1, 2, 10])
        expect(labelsOf(await play(minutes, times(STEADY, factor)))).toEqual([]);
      expect(labelsOf(await play(5, { ...times(STEADY, factor), film: 50 * factor }))).toEqual([
        'film surging',
      ]);
    },
  );

  it('needs several visitors for a label, and shows 25 of them at once', async () => {
    const { crowd, post, trends, now } = await withPast(1);
    const [fan] = crowd.people(1);
    await post([
      ...crowd.searches('maytag', Array(41).fill(fan), now - 200, now),
      ...crowd.searches('lunch', Array(400).fill(fan), now - 200, now),
      ...crowd.searches('comet', 25, now - 10, now),
    ]);
    const trending = await trends.trending({});
    expect(labelsOf(trending)).toEqual(['comet new']);
    expect(trending.items[0]).toMatchObject({ keyword: 'comet', count: 25, expected: 0 });
  });

  it('finds a burst every two minutes within a minute, and calls no steady keyword surging', async () => {
    const result = await evaluateTrends({
      seed: 1,
      hours: 1,
      keywords: 500,
      rate: 6000,
      minutesBetweenBursts: 2,
    });
    expect(result).toMatchObject({ bursts: 30, checks: 60, checksWithFalseSurge: 0 });
    expect(result.inTrendingTen).toBeGreaterThanOrEqual(29);
  });

  it('needs a window', () =>
    expect(engineOn().trends.trending({ window: 'all' })).rejects.toThrow(/needs a window/));
});
