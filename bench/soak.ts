import { deepStrictEqual } from 'node:assert';
import { setTimeout } from 'node:timers/promises';
import { startRedis } from '../scripts/servers/redis.js';
import { startService } from '../test/support/service.js';
import { usedMemory } from './import.js';
import { type Benchmark, figure, median, memoryOf } from './measure.js';

const RATE = 2000;
const PARTS = 6;
/** Short grains and a retention, so that half an hour sees every stage of compaction several times. */
const CAPS = [
  '--grains',
  '1s:10s,10s:1m,1m',
  '--retention',
  '8m',
  '--max-slice-keywords',
  '5000',
  '--max-keywords',
  '100000',
];

export const soak: Benchmark = async function* ({ quick }) {
  const seconds = quick ? 30 : 1800;
  const redis = await startRedis();
  const service = await startService(['--redis', redis.address, ...CAPS]);
  const samples: number[][] = [];
  let sent = 0;
  try {
    const started = Date.now();
    for (let second = 1; second <= seconds; second++) {
      const lines = Array.from({ length: RATE }, () =>
        JSON.stringify({ ip: `36.57.${sent % 250}.1`, keyword: ++sent % 10 ? `新词 ${sent}` : 'steady' }),
      );
      await (await service.fetch('/events', { method: 'POST', body: lines.join('\n') })).text();
      if (second % 5 === 0) {
        await service.get('/top10?window=5m');
        const tallies = Number(await redis.command('SCARD', 'hotsearch:{0}:tallies:keywords'));
        samples.push([memoryOf(service.process.pid!, 'VmRSS'), (await usedMemory(redis)) / 2 ** 20, tallies]);
      }
      await setTimeout(Math.max(0, started + second * 1000 - Date.now()));
    }
    const { total, items } = await service.get('/top10');
    deepStrictEqual([total, items[0].count], [sent, sent / 10]);
  } finally {
    await service.stop();
    await redis.stop();
  }
  const size = samples.length / PARTS;
  for (const [column, what] of ['process MB', 'Redis MB', 'tallies'].entries()) {
    const medians = Array.from({ length: PARTS }, (_, part) =>
      median(samples.slice(part * size, (part + 1) * size).map((sample) => sample[column])),
    );
    yield {
      what: `Soak of ${seconds} s, ${figure(sent * 0.9)} new keywords: ${what}, by sixth`,
      ours: medians.map(figure).join(', '),
    };
  }
};
