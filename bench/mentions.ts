import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DAY } from '../src/runtime/time/zone.js';
import { engineOn, type Row, seconds } from '../test/support/engine.js';

const STEP = 300;
/** An anomaly is found if its keyword surges this near to its time. Gaps this long join episodes. */
const NEAR = 1800;
const UNSCORED = 2 * DAY;

const rowsIn = (csv: Buffer) =>
  csv
    .toString()
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

/**
 * Replays the Numenta Anomaly Benchmark's mentions of ten stock tickers five minutes at a time, and compares the
 * labels of `/trending` with the anomalies that its authors marked. `folder` holds mentions.csv.gz
 * (time,keyword,count) and anomalies.csv (keyword,time,from,to).
 */
export async function replayMentions(folder: string, days = Infinity) {
  const byTime = new Map<number, Row[]>();
  const means = new Map<string, number>();
  const mentions = rowsIn(gunzipSync(readFileSync(join(folder, 'mentions.csv.gz'))));
  for (const [written, keyword, count] of mentions) {
    const time = seconds(written);
    byTime.set(time, [...(byTime.get(time) ?? []), { keyword, time, weight: Number(count) }]);
  }
  for (const [, keyword, count] of mentions)
    means.set(keyword, (means.get(keyword) ?? 0) + Number(count) / byTime.size);
  const [first] = byTime.keys();
  const engine = engineOn();

  const episodes: { keyword: string; times: number[] }[] = [];
  let [checks, labelled, stale] = [0, 0, 0];
  for (const [time, rows] of byTime) {
    if (time > first + days * DAY) break;
    engine.time.now = time;
    if (rows.some(({ weight }) => weight! > 0)) await engine.add(rows);
    if ((time - first) % (12 * STEP) === 0) await engine.compactor.pass();
    if (time < first + UNSCORED) continue;
    engine.ranking.refresh();
    const { items } = await engine.trends.trending({});
    checks++;
    if (items.some(({ label }) => label)) labelled++;
    for (const { keyword } of items.filter(({ label }) => label === 'surging')) {
      const open = episodes.findLast((each) => each.keyword === keyword && each.times.at(-1)! >= time - NEAR);
      if (open) open.times.push(time);
      else episodes.push({ keyword, times: [time] });
      if (rows.find((row) => row.keyword === keyword)!.weight! < 2 * means.get(keyword)!) stale++;
    }
  }

  const anomalies = rowsIn(readFileSync(join(folder, 'anomalies.csv')))
    .map(([keyword, ...times]) => ({
      keyword,
      time: seconds(times[0]),
      from: seconds(times[1]),
      to: seconds(times[2]),
    }))
    .filter(({ time }) => time <= engine.time.now);
  const surged = ({ keyword, times }: (typeof episodes)[number], of: string, from: number, to: number) =>
    keyword === of && times.some((time) => time >= from && time <= to);
  const found = anomalies.filter(({ keyword, time }) =>
    episodes.some((each) => surged(each, keyword, time - NEAR, time + NEAR)),
  );
  const others = episodes.filter(
    (each) => !anomalies.some(({ keyword, from, to }) => surged(each, keyword, from, to)),
  );
  return {
    anomalies: anomalies.length,
    found: found.length,
    othersADay: others.length / ((checks * STEP) / DAY),
    labelledShare: labelled / checks,
    /** For each episode: minutes of `surging` while the keyword is below twice its mean. */
    staleMinutes: (stale * STEP) / 60 / episodes.length,
  };
}
