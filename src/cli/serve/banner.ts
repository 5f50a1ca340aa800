import type { TokenKeeper } from '../../api/access/token-keeper.js';
import type { ServeSettings } from '../../config/options/serve.js';

const row = (name: string, value: string): string => `  ${name.padEnd(10)} ${value}\n`;

/**
 * Says where the service is. Only a terminal gets the link that signs the dashboard in, since any other output may
 * be a log. The token is in the link's fragment, which a browser sends to no server.
 */
export function printBanner(url: string, settings: ServeSettings, keeper: TokenKeeper): void {
  const { demo, role } = settings;
  const signsIn = process.stdout.isTTY && role !== 'ingest';
  const signingIn = (token?: string): string[] => {
    const fragment = signsIn && token ? `#token=${encodeURIComponent(token)}` : '';
    return [
      row('Dashboard', `${url}/${fragment}`),
      ...(demo ? [row('Shop', `${url}/shop/${fragment}`)] : []),
    ];
  };
  const pages = [
    ...signingIn(keeper.token),
    row('Top10', `${url}/top10?window=30m`),
    row('REST', `${url}/docs`),
    row('GraphQL', `${url}/graphql`),
  ];
  const lines = [
    `Hotsearch is listening on ${url}${demo ? ' with generated traffic' : ''}\n`,
    ...(role === 'ingest' ? [] : pages),
    ...(settings.token === undefined ? [row('Token', tokenCommand(settings))] : []),
  ];
  process.stdout.write(lines.join(''));
  if (signsIn && keeper.token === undefined)
    void keeper.known.then((token) => process.stdout.write(signingIn(token).join('')));
}

/** The URL of Redis may hold a password, so it is not spelt out. */
function tokenCommand({ data, redis, namespace }: ServeSettings): string {
  const folder = data && (/^[\w./:\\-]+$/.test(data) ? data : JSON.stringify(data));
  const store = redis ? ' --redis URL' : folder ? ` --data ${folder}` : '';
  return `hotsearch token${store}${namespace === 'hotsearch' ? '' : ` --namespace ${namespace}`}`;
}
