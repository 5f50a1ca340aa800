import { RateLimiter } from './rate-limiter.js';

function setUp() {
  const time = { now: 0 };
  const limiter = new RateLimiter({
    perSecond: 1,
    seconds: 10,
    networkFactor: 4,
    unit: 'events',
    flag: '--collect-rate',
  });
  return {
    time,
    take:
      (address: string, events = 1) =>
      () =>
        limiter.take(address, events, time.now),
  };
}

test.each([
  ['203.0.113.7', '::ffff:203.0.113.7', '203.0.113.8'],
  ['2001:db8:1:2::1', '2001:db8:1:2:ffff::9', '2001:db8:1:3::1'],
])('%s shares its rate with %s but not with %s, until the next window', (address, same, neighbour) => {
  const { take, time } = setUp();
  take(address, 10)();
  for (let i = 0; i < 100; i++) expect(take(same)).toThrow('from one address');
  expect(take(neighbour, 10)).not.toThrow();
  time.now = 10_000;
  expect(take(address, 10)).not.toThrow();
});

test.each([
  ['203.0.113.N', '203.0.114.1'],
  ['2001:db8:1:N::1', '2001:db8:2::1'],
])('the network of %s may send as much as four addresses', (pattern, elsewhere) => {
  const { take } = setUp();
  for (const n of '1234') take(pattern.replace('N', n), 10)();
  expect(take(pattern.replace('N', '5'))).toThrow('from one network');
  expect(take(elsewhere)).not.toThrow();
});
