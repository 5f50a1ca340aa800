import { ok } from 'node:assert';
import { Test } from '@nestjs/testing';
import { startRedis } from '../scripts/servers/redis.js';
import { HotsearchClient } from '../src/client/index.js';
import { tempDir } from '../test/support/cli.js';
import { startService } from '../test/support/service.js';
import { TOKEN, WITH_TOKEN } from '../test/support/token.js';
import { type Benchmark, figure, hotsearch, median } from './measure.js';
import { openWidget } from './widget.js';

// As built, since Nest needs the types that the compiler notes beside each class.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { HotsearchModule, HotsearchService } = require('../dist/src/index.js');

/** Each try asks about another province, or another beginning, so that no answer comes from a cache. */
const PROVINCES =
  '广东 河南 山东 江苏 四川 浙江 湖南 安徽 湖北 河北 福建 云南 江西 广西 陕西 辽宁 贵州 山西 重庆 北京 上海 吉林 甘肃 天津 海南 黑龙江 内蒙古 新疆 宁夏 青海'.split(
    ' ',
  );
const TRIES = 5;

interface Feature {
  query(nth: number): Record<string, string>;
  route: string;
  field: string;
  /** The flags of `top`, the `kind` of `/live` and the module's method, where there is one. */
  flags?: string[];
  kind?: 'top' | 'hot' | 'trending';
  method?: string;
}

const inPlace = (query: object) => (nth: number) => ({ ...query, province: PROVINCES[nth] });
const FEATURES: Record<string, Feature> = {
  'Top10 of 30 minutes': {
    query: inPlace({ window: '30m' }),
    route: 'top10',
    field: 'top10',
    flags: [],
    kind: 'top',
    method: 'top',
  },
  'The hot list': {
    query: inPlace({}),
    route: 'hot',
    field: 'hot',
    flags: ['--hot'],
    kind: 'hot',
    method: 'hot',
  },
  'That of a day': {
    query: inPlace({ window: '24h' }),
    route: 'hot',
    field: 'hot',
    flags: ['--hot'],
    kind: 'hot',
    method: 'hot',
  },
  Trending: {
    query: inPlace({}),
    route: 'trending',
    field: 'trending',
    flags: ['--trending'],
    kind: 'trending',
    method: 'trending',
  },
  Insights: {
    query: inPlace({ window: '1h' }),
    route: 'insights',
    field: 'insights',
    flags: ['--insights'],
    method: 'insights',
  },
  Completions: {
    query: (nth) => ({ q: [...'bcdfghjklmnpqrstwxyzaeoiu', 'zh', 'ch', 'sh', 'ji', 'xi'][nth] }),
    route: 'complete',
    field: 'complete',
    method: 'complete',
  },
  'A series': { query: inPlace({ window: '2h' }), route: 'boards/keywords/series', field: 'series' },
};

async function firstOf(feed: AsyncGenerator<unknown>) {
  for await (const value of feed) return value;
}

/** Milliseconds to an answer that is not cached, for every feature through every interface. */
export const interfaces: Benchmark = async function* ({ quick }) {
  for (const records of quick ? [10_000] : [10_000, 5_000_000]) {
    const [redis, log] = [await startRedis(), `${tempDir()}/search.log`];
    await hotsearch(
      'mock',
      '--vocabulary',
      records / 10,
      '--count',
      records,
      '--span',
      '4h',
      '--seed',
      27,
      '--out',
      log,
    );
    await hotsearch('import', log, '--redis', redis.address);
    const service = await startService(['--redis', redis.address, '--role', 'api']);
    const app = await Test.createTestingModule({
      imports: [HotsearchModule.forRoot({ redis: redis.address })],
    }).compile();
    const [client, inside] = [
      new HotsearchClient({ url: service.url, token: TOKEN }),
      (await app.init()).get(HotsearchService),
    ];
    const widget = await openWidget(service.url);
    try {
      for (const [name, { query, route, field, flags, kind, method }] of Object.entries(FEATURES)) {
        const spelt = (nth: number, as: (key: string, value: string) => string[]) =>
          Object.entries(query(nth)).flatMap(([key, value]) => as(key, value));
        const graphql = async (nth: number) => {
          const body = JSON.stringify({
            query: `{ ${field}(${spelt(nth, (key, value) => [`${key}: "${value}"`])}) { __typename } }`,
          });
          const headers = { ...WITH_TOKEN, 'content-type': 'application/json' };
          ok(
            (await (await fetch(`${service.url}/graphql`, { method: 'POST', headers, body })).json()).data[
              field
            ],
          );
        };
        const ways = {
          REST: (nth: number) => client.request('GET', route, { query: query(nth) }),
          GraphQL: graphql,
          feed: kind && ((nth: number) => firstOf(client.live({ ...query(nth), kind: kind as 'top' }))),
          module: method && ((nth: number) => inside[method](query(nth), { trusted: true })),
          command:
            flags &&
            ((nth: number) =>
              hotsearch(
                'top',
                '--redis',
                redis.address,
                ...flags,
                ...spelt(nth, (key, value) => [`--${key}`, value]),
              )),
          widget: ['hot', 'complete'].includes(route) ? (nth: number) => widget.time(query(nth)) : undefined,
        };
        const times: string[] = [];
        for (const [way, [label, ask]] of Object.entries(ways).entries()) {
          const each: number[] = [];
          for (let nth = way * TRIES; ask && each.length < TRIES; nth++) {
            const began = performance.now();
            const answer = await ask(nth);
            each.push(label === 'widget' ? answer : performance.now() - began);
          }
          if (ask)
            times.push(`${label} ${figure(median(each))}${way === 0 ? ` (first ${figure(each[0])})` : ''}`);
        }
        yield { what: `${name}, of ${figure(records)} searches, in ms`, ours: times.join('; ') };
      }
    } finally {
      await Promise.all([widget.close(), app.close(), service.stop()]);
      await redis.stop();
    }
  }
};
