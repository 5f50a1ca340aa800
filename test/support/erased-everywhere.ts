import { ApiClient } from './api-client.js';
import { runCli } from './cli.js';
import { eventually } from './eventually.js';
import { startService } from './service.js';
import { Crowd, eventOf } from './site.js';

const PATHS = [
  '/complete?q=ja',
  '/hot',
  '/trending',
  '/insights',
  '/top10',
  '/top10?window=1h',
  '/boards/keywords/counts',
];
const FEEDS = ['/live', '/live?slide=1h', '/live?kind=hot', '/live?kind=trending'];

/** Erases a keyword beside two services whose caches are warm, and checks that a second later neither shows it. */
export async function eraseBesideServices(store: string[]) {
  const services = [await startService(store), await startService(store)];
  try {
    const [crowd, now] = [new Crowd(), Math.floor(Date.now() / 1000)];
    const searches = ['jane doe', 'jam'].flatMap((keyword) => crowd.searches(keyword, 20, now - 30, now));
    const clients = services.map(({ url }) => new ApiClient(url));
    await clients[0].send('POST', '/events', searches.map(eventOf));
    const feeds = await Promise.all(clients.flatMap((client) => FEEDS.map((path) => client.live(path))));
    const showing = async (keyword: string) => {
      const answers = await Promise.all(
        services.flatMap((service) => PATHS.map((path) => service.get(path))),
      );
      return [...answers, ...feeds.map(({ values }) => values.at(-1) ?? {})].map((answer) =>
        JSON.stringify(answer).includes(keyword),
      );
    };
    await eventually(async () => expect(await showing('jane doe')).not.toContain(false));

    expect(await runCli(['erase', '--keyword', 'jane doe', '--yes', ...store])).toMatchObject({ status: 0 });
    await eventually(async () => expect(await showing('jane doe')).not.toContain(true), 1000);
    expect(await showing('jam')).not.toContain(false);
    for (const feed of feeds) feed.close();
  } finally {
    await Promise.all(services.map((service) => service.stop()));
  }
}
