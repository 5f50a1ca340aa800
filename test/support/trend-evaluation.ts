import { engineOn, type Row } from './engine.js';

export interface EvaluationOptions {
  seed: number;
  /** Hours that are checked, after a day of history. */
  hours: number;
  keywords: number;
  /** Searches a minute, on average over the day. */
  rate: number;
  minutesBetweenBursts: number;
}

const FACTOR = 10;
const MIN_SEARCHES = 30;

/**
 * Plants bursts in Zipf-distributed traffic whose rate swings ninefold over the day. A burst is ten times a
 * keyword's usual rate for 3 to 10 minutes, on a keyword for which that is 30 searches a minute or more.
 * The lists are checked once a minute.
 */
export async function evaluateTrends({
  seed,
  hours,
  keywords,
  rate,
  minutesBetweenBursts,
}: EvaluationOptions) {
  const random = () => (seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  const poisson = (mean: number) => {
    let count = 0;
    for (let time = -Math.log(1 - random()); time < mean; time -= Math.log(1 - random())) count++;
    return count;
  };
  const weights = Array.from({ length: keywords }, (_, rank) => 1 / (rank + 1));
  const sum = weights.reduce((a, b) => a + b);
  const engine = engineOn();
  const start = engine.time.now - 6 * 3600;
  const usual = (rank: number, time: number) =>
    (weights[rank] / sum) * rate * (1 + 0.8 * Math.sin((2 * Math.PI * (time - start - 2 * 3600)) / 86_400));
  const bursts = new Map<number, number>();

  const play = async (from: number, length: number) => {
    const rows: Row[] = weights.map((_, rank) => {
      const factor = (bursts.get(rank) ?? 0) > from ? FACTOR : 1;
      return {
        keyword: `k${rank}`,
        time: from + length - 1,
        weight: poisson((usual(rank, from + length / 2) * factor * length) / 60),
      };
    });
    engine.time.now = from + length - 1;
    await engine.add(rows);
  };
  for (let time = start - 86_400; time < start - 3600; time += 3600) await play(time, 3600);
  for (let time = start - 3600; time < start; time += 60) await play(time, 60);

  const result = { bursts: 0, inTrendingTen: 0, inTopTen: 0, checks: 0, checksWithFalseSurge: 0 };
  for (let minute = 0; minute < hours * 60; minute++) {
    const time = start + minute * 60;
    const eligible = weights.flatMap((_, rank) =>
      !bursts.has(rank) && usual(rank, time) * FACTOR >= MIN_SEARCHES ? [rank] : [],
    );
    const planted =
      minute % minutesBetweenBursts === 0 ? eligible[Math.floor(random() * eligible.length)] : undefined;
    if (planted !== undefined) bursts.set(planted, time + 60 * (3 + Math.floor(random() * 8)));
    await play(time, 60);
    await engine.compactor.pass();

    const { items } = await engine.trends.trending({ limit: 100 });
    result.checks++;
    if (items.some(({ keyword, label }) => label === 'surging' && !bursts.has(Number(keyword.slice(1)))))
      result.checksWithFalseSurge++;
    if (planted === undefined) continue;
    const isPlanted = ({ keyword }: { keyword: string }) => keyword === `k${planted}`;
    result.bursts++;
    if (items.slice(0, 10).some(isPlanted)) result.inTrendingTen++;
    if ((await engine.ranking.top({ window: '30m' })).items.some(isPlanted)) result.inTopTen++;
  }
  return result;
}
