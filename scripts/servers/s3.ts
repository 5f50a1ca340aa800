import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { condaPrograms } from './conda.js';
import { freePort, type Server, serverFolder, ServerProcess } from './server-process.js';

const SERVER_VERSION = '2025.01.20.14.49.07';
const CLIENT_VERSION = '2025.08.13.08.35.41';
const BUCKET = 'logs';
const OWNER = 'owner';
const ACCESS_KEY = 'hotsearch';
const SECRET_KEY = 'loopback-only';

/** The permissions that docs/archive.md asks for, and no others. */
const POLICY = {
  Version: '2012-10-17',
  Statement: [
    {
      Effect: 'Allow',
      Action: ['s3:GetObject', 's3:PutObject', 's3:DeleteObject', 's3:ListBucket'],
      Resource: 'arn:aws:s3:::*',
    },
  ],
};

export interface S3Server extends Server {
  /** Those that go with `--archive ADDRESS`, by option key. */
  flags: { s3Endpoint: string; s3AccessKey: string; s3SecretKey: string };
  pid(): number;
}

/** MinIO, with one bucket and one user. */
export async function startS3(): Promise<S3Server> {
  const folder = serverFolder('s3');
  const host = `127.0.0.1:${await freePort()}`;
  const server = new ServerProcess({
    command: join(await condaPrograms('minio-server', SERVER_VERSION), 'minio'),
    args: ['server', '--address', host, '--certs-dir', 'certs', 'data'],
    env: {
      MINIO_ROOT_USER: OWNER,
      MINIO_ROOT_PASSWORD: SECRET_KEY,
      MINIO_BROWSER: 'off',
      MINIO_UPDATE: 'off',
    },
    cwd: folder,
    ready: /^API: /m,
  });
  await server.start();
  await makeBucketAndUser(host, folder);
  return {
    ...server.controls(folder),
    address: `s3://${BUCKET}/archive`,
    flags: { s3Endpoint: `http://${host}`, s3AccessKey: ACCESS_KEY, s3SecretKey: SECRET_KEY },
    pid: () => server.pid!,
  };
}

/** For a person: the address is all that follows `--archive`. */
export async function startS3WithFlags(): Promise<Server> {
  const server = await startS3();
  const flags = `--s3-endpoint ${server.flags.s3Endpoint} --s3-access-key ${ACCESS_KEY} --s3-secret-key ${SECRET_KEY}`;
  return { ...server, address: `${server.address} ${flags}` };
}

async function makeBucketAndUser(host: string, cwd: string): Promise<void> {
  const client = join(await condaPrograms('minio-client', CLIENT_VERSION), 'mc');
  const env = { MC_HOST_here: `http://${OWNER}:${SECRET_KEY}@${host}`, MC_CONFIG_DIR: 'client' };
  writeFileSync(join(cwd, 'policy.json'), JSON.stringify(POLICY));
  for (const args of [
    ['mb', `here/${BUCKET}`],
    ['admin', 'user', 'add', 'here', ACCESS_KEY, SECRET_KEY],
    ['admin', 'policy', 'create', 'here', 'archive', 'policy.json'],
    ['admin', 'policy', 'attach', 'here', 'archive', '--user', ACCESS_KEY],
  ])
    await promisify(execFile)(client, args, { cwd, env: { ...process.env, ...env } });
}
