import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { makeCertificates } from './certificates.js';
import { condaPrograms } from './conda.js';
import { freePort, type Server, serverFolder, ServerProcess, waitUntil } from './server-process.js';

export interface RedisOptions {
  port?: number;
  password?: string;
  /** An ACL user with `password`; the default user is then off. */
  user?: string;
  tls?: boolean;
  /** `snapshot` saves only when told to (SAVE), so a restart goes back to that moment. Default: `append`. */
  persistence?: 'none' | 'snapshot' | 'append';
  /** More lines of redis.conf, such as `{ maxmemory: '8mb' }`. */
  config?: Record<string, string | number>;
}

export interface RedisServer extends Server {
  port: number;
  folder: string;
  /** With `tls`: what `--redis-ca` takes. */
  ca: string | undefined;
  /** Runs one command through redis-cli and gives its output, an error reply included. */
  command(...args: (string | number)[]): Promise<string>;
  /** SIGSTOP: its connections stay open, and nothing answers. */
  freeze(): void;
  thaw(): void;
}

export interface RedisGroup extends Server {
  /** Under Sentinel, the first master and then its replica. */
  nodes: RedisServer[];
}

export interface SentinelGroup extends RedisGroup {
  sentinel: RedisServer;
  /** The node that Sentinel names as master at present. */
  master(): Promise<RedisServer>;
  /** Kills the master, waits until the replica has taken over, and brings the old master back as its replica. */
  failOver(): Promise<void>;
}

const MASTER_NAME = 'hotsearch';
const VALKEY_VERSION = '9.1';

/** What the names of the programs begin with: Redis's are on the path. */
let programs = 'redis';

/** Every server that this process starts from now on is Valkey. */
export async function useValkey(): Promise<void> {
  programs = join(await condaPrograms('valkey-server', VALKEY_VERSION), 'valkey');
}

export function startRedis(options: RedisOptions = {}): Promise<RedisServer> {
  const { password, user, persistence = 'append' } = options;
  return launch('server', options, [
    'save ""',
    `appendonly ${persistence === 'append' ? 'yes' : 'no'}`,
    ...(user ? ['user default off', `user ${user} on ">${password}" ~* &* +@all`] : []),
    ...(password && !user ? [`requirepass "${password}"`] : []),
    ...(password ? [`masterauth "${password}"`] : []),
    ...(user ? [`masteruser ${user}`] : []),
    ...Object.entries(options.config ?? {}).map((entry) => entry.join(' ')),
  ]);
}

/** A master, a replica in step with it, and one Sentinel that fails over a second after the master is gone. */
export async function startSentinel(
  options: RedisOptions & { sentinelPassword?: string } = {},
): Promise<SentinelGroup> {
  const { password, user, sentinelPassword } = options;
  const config = { 'repl-diskless-sync-delay': 0, ...options.config };
  const first = await startRedis({ ...options, config });
  const replica = await startRedis({
    ...options,
    config: { ...config, replicaof: `127.0.0.1 ${first.port}` },
  });
  await waitUntil('the replica is in step', async () => /state=online/.test(await first.command('INFO')));
  const sentinel = await launch('sentinel', { password: sentinelPassword }, [
    `sentinel monitor ${MASTER_NAME} 127.0.0.1 ${first.port} 1`,
    `sentinel down-after-milliseconds ${MASTER_NAME} 1000`,
    `sentinel failover-timeout ${MASTER_NAME} 5000`,
    ...(password ? [`sentinel auth-pass ${MASTER_NAME} "${password}"`] : []),
    ...(user ? [`sentinel auth-user ${MASTER_NAME} ${user}`] : []),
    ...(sentinelPassword ? [`requirepass "${sentinelPassword}"`] : []),
  ]);
  const nodes = [first, replica];
  const master = async (): Promise<RedisServer> => {
    const named = await sentinel.command('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', MASTER_NAME);
    return named.endsWith(`\n${first.port}`) ? first : replica;
  };
  const settled = (): Promise<void> =>
    waitUntil('Sentinel has a replica to promote', async () =>
      /flags\nslave\n[^]*master-link-status\nok/.test(
        await sentinel.command('SENTINEL', 'REPLICAS', MASTER_NAME),
      ),
    );
  await settled();
  const query = sentinelPassword ? `?sentinelPassword=${encodeURIComponent(sentinelPassword)}` : '';
  return {
    ...together([...nodes, sentinel]),
    address: `redis+sentinel://${credentials(options)}127.0.0.1:${sentinel.port}/${MASTER_NAME}${query}`,
    nodes,
    sentinel,
    master,
    async failOver() {
      const old = await master();
      await old.kill();
      await waitUntil('the replica has taken over', async () => (await master()) !== old);
      await old.restart();
      // Sentinel would do this too, but only after several seconds.
      await old.command('REPLICAOF', '127.0.0.1', (await master()).port);
      await settled();
    },
  };
}

async function launch(
  program: 'server' | 'sentinel',
  options: RedisOptions,
  lines: string[],
): Promise<RedisServer> {
  const folder = serverFolder('redis');
  const port = options.port ?? (await freePort());
  const tls = options.tls ? makeCertificates(folder) : undefined;
  const listening = tls
    ? [
        'port 0',
        `tls-port ${port}`,
        `tls-cert-file "${tls.cert}"`,
        `tls-key-file "${tls.key}"`,
        'tls-auth-clients no',
      ]
    : [`port ${port}`];
  const file = join(folder, 'redis.conf');
  writeFileSync(file, ['bind 127.0.0.1', `dir "${folder}"`, ...listening, ...lines, ''].join('\n'));
  const server = new ServerProcess({
    command: `${programs}-${program}`,
    args: [file],
    ready: /ready to accept connections|\+monitor/i,
  });
  await server.start();
  const client = [
    ...['-h', '127.0.0.1', '-p', String(port), '--no-auth-warning'],
    ...(tls ? ['--tls', '--cacert', tls.ca] : []),
    ...(options.user ? ['--user', options.user] : []),
    ...(options.password ? ['--pass', options.password] : []),
  ];
  return {
    ...server.controls(folder),
    address: `${tls ? 'rediss' : 'redis'}://${credentials(options)}127.0.0.1:${port}`,
    port,
    folder,
    ca: tls?.ca,
    freeze: () => process.kill(server.pid!, 'SIGSTOP'),
    thaw: () => process.kill(server.pid!, 'SIGCONT'),
    command: async (...args) => {
      const all = [...client, ...args.map(String)];
      return (await promisify(execFile)('redis-cli', all, { maxBuffer: 1 << 28 })).stdout.trim();
    },
  };
}

export function credentials({ user = '', password }: RedisOptions): string {
  return password ? `${encodeURIComponent(user)}:${encodeURIComponent(password)}@` : '';
}

export function together(servers: Server[]): Omit<Server, 'address'> {
  const all = (method: 'stop' | 'kill' | 'restart') => async (): Promise<void> => {
    await Promise.all(servers.map((server) => server[method]()));
  };
  return { stop: all('stop'), kill: all('kill'), restart: all('restart') };
}
