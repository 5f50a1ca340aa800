import { tempDir } from '../support/cli.js';
import { startNginx } from '../support/nginx.js';
import { started } from '../support/running.js';
import { startService } from '../support/service.js';

const ORIGIN = 'https://shop.example';
const BROWSER = 'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0';

/** Five sessions search for a tent through nginx, which passes on the addresses that they claim. */
async function searchThroughProxy(flags: string[], forwarded: boolean) {
  const service = await started(startService(['--collect-origin', ORIGIN, ...flags]));
  const header = forwarded ? 'proxy_set_header X-Forwarded-For $http_x_visitor;' : '';
  const { nginx, url } = await startNginx(
    tempDir(),
    'off',
    `location / { proxy_pass ${service.url}; ${header} }`,
  );
  await started(Promise.resolve({ stop: () => nginx.end('SIGTERM') }));
  for (let visitor = 1; visitor <= 5; visitor++) {
    const headers = { origin: ORIGIN, 'user-agent': BROWSER, 'x-visitor': `36.57.${visitor}.1` };
    const body = JSON.stringify({ keyword: 'tent', sessionId: `session ${visitor}` });
    expect((await fetch(`${url}/collect`, { method: 'POST', headers, body })).status).toBe(200);
  }
  const [{ items }, { notices }] = await Promise.all([service.get('/hot', {}), service.get('/admin/status')]);
  return { items, notices, logged: service.output().match(/--trust-proxy/g)?.length ?? 0 };
}

it.each([true, false])(
  'gives no row to the sessions of an unnamed proxy (forwarding: %s), and says why once',
  async (forwarded) => {
    expect(await searchThroughProxy([], forwarded)).toEqual({
      items: [],
      notices: [expect.stringContaining('--trust-proxy')],
      logged: 1,
    });
  },
);

it('counts them once the proxy is named', async () => {
  expect(await searchThroughProxy(['--trust-proxy', 'loopback'], true)).toMatchObject({
    items: [{ keyword: 'tent', visitors: 5 }],
    notices: [],
    logged: 0,
  });
});
