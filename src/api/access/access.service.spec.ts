import type { IncomingMessage } from 'node:http';
import { apiOptions } from '../../config/options/api.js';
import { resolveSettings } from '../../config/settings.js';
import { AccessService } from './access.service.js';
import { QuotaService } from './quota.service.js';
import type { TokenKeeper } from './token-keeper.js';

const settings = (flags: Record<string, unknown> = {}) => resolveSettings(apiOptions, { flags });
const accessWith = (flags = {}) => new AccessService(settings(flags), { token: 'secret' } as TokenKeeper);
const request = (remoteAddress: string, headers: object = {}) =>
  ({ socket: { remoteAddress }, headers: { host: 'localhost:3000', ...headers } }) as IncomingMessage;

test('X-Forwarded-For is believed only as far as trusted proxies wrote it', () => {
  const forwarded = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9:4711, 10.0.0.2' };
  const access = accessWith({ trustProxy: '10.0.0.0/8' });
  expect(access.identify(request('10.0.0.1', forwarded)).address).toBe('203.0.113.9');
  expect(access.identify(request('192.0.2.7', forwarded)).address).toBe('192.0.2.7');
  expect(accessWith().identify(request('10.0.0.1', forwarded)).address).toBe('10.0.0.1');
  expect(() => accessWith({ trustProxy: 'nginx' })).toThrow(/--trust-proxy/);
});

test('by default an address gets 10,000 requests each second, and loopback any number', () => {
  const quota = new QuotaService(settings());
  for (let i = 0; i < 10_000; i++)
    ['192.0.2.1', '127.0.0.1'].forEach((address) => quota.countRequest(address, 5000));
  expect(() => quota.countRequest('192.0.2.1', 5999)).toThrow(/10000 requests a second/);
  expect(() => quota.countRequest('192.0.2.2', 5999)).not.toThrow();
  expect(() => quota.countRequest('127.0.0.1', 5999)).not.toThrow();
  expect(() => quota.countRequest('192.0.2.1', 6000)).not.toThrow();
});

test('the addresses of one IPv6 /64 share their requests and their subscribers', () => {
  const quota = new QuotaService(settings({ maxRequests: 2, maxAddressSubscribers: 2 }));
  for (const use of [(address) => quota.countRequest(address, 5000), (address) => quota.admit(address)]) {
    ['2001:db8:1:2::1', '2001:db8:1:2::2', '2001:db8:1:3::1'].forEach((address) => use(address));
    expect(() => use('2001:DB8:1:2:ffff::3')).toThrow(/--max-(requests|address-subscribers)/);
    expect(() => use('2001:db8:1:3::2')).not.toThrow();
  }
});
