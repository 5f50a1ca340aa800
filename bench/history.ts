import { deepStrictEqual, ok } from 'node:assert';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type RedisServer, startRedis } from '../scripts/servers/redis.js';
import { startS3 } from '../scripts/servers/s3.js';
import { targetOptions } from '../src/config/options/targets.js';
import { flagName, resolveSettings } from '../src/config/settings.js';
import { openTarget } from '../src/connectors/targets/targets.js';
import { tempDir } from '../test/support/cli.js';
import { type Service, startService } from '../test/support/service.js';
import { usedMemory } from './import.js';
import {
  type Benchmark,
  figure,
  type Finding,
  hotsearch,
  median,
  memoryOf,
  searchLog,
  spread,
} from './measure.js';
import { duckdb, timedQuery } from './peers/duckdb.js';
import { CITIES, timedTop } from './queries.js';

const ROUNDS = 9;
const FIRST_QUERY = { window: '31d', at: 'latest', province: '浙江' };

export const history: Benchmark = async function* ({ quick }) {
  const records = quick ? 2_000_000 : 100_000_000;
  const [log, archive, redis] = [
    await searchLog(records, '30d'),
    tempDir(),
    await startRedis({ persistence: 'none' }),
  ];
  let service: Service | undefined;
  try {
    const imported = await hotsearch(
      'import',
      log,
      '--redis',
      redis.address,
      '--archive',
      archive,
      '--archive-format',
      'parquet',
    );
    const bytes = figure((await usedMemory(redis)) / records);
    yield {
      what: `\`import\` of ${figure(records)} records over 30 days, with a Parquet archive`,
      ours: `${figure(records / imported.seconds / 1000)} k/s, ${figure(imported.megabytes)} MB; ${bytes} Redis bytes a record`,
    };
    service = await startService(['--redis', redis.address, '--role', 'api']);
    yield {
      what: "A fresh API process's first ranking of all 30 days",
      ours: (await firstQuery(service)).text,
    };
    yield* againstDuckdb(service, archive);
    yield {
      what: "The API process's memory after those",
      ours: `${figure(memoryOf(service.process.pid!))} MB`,
    };
    yield* withHistory(redis, log, (await timedTop(service, FIRST_QUERY)).answer);
  } finally {
    await service?.stop();
    await redis.stop();
  }
};

/** Moves the old tallies to a folder, and then reads them from there and from a copy on S3. */
async function* withHistory(redis: RedisServer, log: string, expected: unknown): AsyncGenerator<Finding> {
  const folder = tempDir();
  const megabytes = async () => {
    const script = `local sum = 0
      for _, key in ipairs(redis.call('KEYS', '*')) do
        if not key:find(':counts:') then sum = sum + redis.call('MEMORY', 'USAGE', key, 'SAMPLES', 0) end
      end
      return sum`;
    return Number(await redis.command('EVAL', script, 0)) / 1e6;
  };
  const before = await megabytes();
  await hotsearch('import', log, '--redis', redis.address, '--history', folder);
  const after = await megabytes();
  yield {
    what: "Redis's memory with `--history`, against without; all-time counts aside",
    ours: `${figure(after)} MB`,
    peer: `${figure(before)} MB`,
    ratio: figure(after / before),
  };

  const s3 = await startS3();
  try {
    const copy = openTarget('history', {
      ...resolveSettings(targetOptions, { flags: s3.flags }),
      history: s3.address,
    });
    for (const path of readdirSync(folder, { recursive: true, encoding: 'utf8' }))
      if (statSync(join(folder, path)).isFile()) await copy.write(path, readFileSync(join(folder, path)));
    const onS3 = [
      '--history',
      s3.address,
      ...Object.entries(s3.flags).flatMap(([key, value]) => [`--${flagName(key)}`, value]),
    ];
    for (const [where, flags] of Object.entries({ 'a folder': [], 'S3 (MinIO)': onS3 })) {
      const service = await startService(['--redis', redis.address, '--role', 'api', ...flags]);
      const { text, answer } = await firstQuery(service).finally(() => service.stop());
      deepStrictEqual(answer, expected);
      yield { what: `A fresh API process's first ranking of all 30 days, from ${where}`, ours: text };
    }
  } finally {
    await s3.stop();
  }
}

async function firstQuery(service: Service) {
  await service.get('/health');
  let answered = false;
  let longest = 0;
  const first = timedTop(service, FIRST_QUERY).finally(() => (answered = true));
  while (!answered) {
    const started = performance.now();
    await service.get('/health');
    longest = Math.max(longest, performance.now() - started);
    await setTimeout(2);
  }
  const { ms, answer } = await first;
  return { answer, text: `${figure(ms)} ms; \`/health\` meanwhile within ${figure(longest)} ms` };
}

/** Lets V8 compile the code, which is start-up. No window or city of these is timed later. */
async function warmUp(service: Service) {
  const places: Record<string, string>[] = [{}, { province: '浙江' }, { city: '珠海' }];
  for (let i = 0; i < 300; i++)
    await timedTop(service, { window: `${31 + i}m`, at: 'latest', ...places[i % 3] });
}

async function* againstDuckdb(service: Service, archive: string): AsyncGenerator<Finding> {
  const db = await duckdb();
  await db.run('set parquet_metadata_cache = true');
  await warmUp(service);
  let asked = 0;
  for (const window of ['30m', '1d', '7d', '30d']) {
    for (const national of [true, false]) {
      const [ours, peer]: number[][] = [[], []];
      for (let round = 0; round < ROUNDS; round++) {
        // Each query is new: another city, or another moment.
        const place = national
          ? { at: `2025-07-01T09:${59 - round}:00+08:00` }
          : { at: 'latest', city: CITIES[asked++] };
        const { ms, answer } = await timedTop(service, { window, ...place });
        const where = [
          `date between '${answer.from.slice(0, 10)}' and '${answer.to.slice(0, 10)}'`,
          `datetime >= '${answer.from}'::timestamptz and datetime < '${answer.to}'::timestamptz`,
          ...(answer.city ? [`city = '${answer.city}'`] : []),
        ];
        const sql = `select keyword, count(*)::int n from read_parquet('${archive}/date=*/*.parquet', hive_partitioning = true)
          where ${where.join(' and ')} group by 1 order by n desc, 1 limit 10`;
        // The first run warms DuckDB's caches, as ours are.
        const { rows } = await timedQuery(db, sql);
        const same =
          rows.length === answer.items.length &&
          rows.every(
            ([keyword, count], i) => answer.items[i].keyword === keyword && answer.items[i].count === count,
          );
        ok(same, `DuckDB answers otherwise for ${window} ${JSON.stringify(place)}`);
        ours.push(ms);
        peer.push((await timedQuery(db, sql)).seconds * 1000);
      }
      const what = `A ranking not yet cached, ${window}, ${national ? 'nation' : 'one city'}, against DuckDB on the archive`;
      yield {
        what,
        ours: spread(ours, 'ms'),
        peer: spread(peer, 'ms'),
        ratio: `${figure(median(peer) / median(ours))}×`,
      };
    }
  }
}
