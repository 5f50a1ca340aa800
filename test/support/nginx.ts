import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { freePort, ServerProcess } from '../../scripts/servers/server-process.js';

export const SBIN_ENV = { PATH: `${process.env.PATH}:/usr/sbin` };

/** `answer` is what it does with every request, and `http` holds more settings of that block. */
export async function startNginx(folder: string, log: string, answer = 'return 200 ok;', http = '') {
  const port = await freePort();
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (kind) => `${kind}_temp_path tmp;`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; pid nginx.pid; error_log stderr notice; user ${userInfo().username};
     events {}
     http { ${temporary.join(' ')} ${http} access_log ${log}; server { listen 127.0.0.1:${port}; ${answer} } }`,
  );
  const args = ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'];
  const nginx = new ServerProcess({
    command: 'nginx',
    args,
    env: SBIN_ENV,
    ready: /start worker process \d/,
  });
  await nginx.start();
  return { nginx, url: `http://127.0.0.1:${port}` };
}
