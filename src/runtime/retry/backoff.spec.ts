import { Problem } from '../errors/problem.js';
import { Backoff } from './backoff.js';

const away = (message = 'away') => new Problem('store_unavailable', message);
const failing =
  (...errors: Error[]) =>
  async () =>
    errors.length > 0 ? Promise.reject(errors.shift()) : 'done';

test('a wait that keeps coming back is told once a minute, and another cause at once', async () => {
  const told: string[] = [];
  let now = 0;
  const backoff = new Backoff({ onFailure: (message) => told.push(`Waiting: ${message}`), clock: () => now });

  for (now of [0, 1000, 59_000, 60_000]) expect(await backoff.retry(failing(away('full')))).toBe('done');
  await backoff.retry(failing(away()));
  expect(told).toEqual(['Waiting: full', 'Waiting: full', 'Waiting: away']);
  expect(backoff.failure).toBeNull();
});

test('a failure that is not temporary is thrown at once', async () => {
  const attempt = jest.fn(failing(new Error('bug')));
  await expect(new Backoff().retry(attempt)).rejects.toThrow('bug');
  expect(attempt).toHaveBeenCalledTimes(1);
});

test('a signal ends the pause, and no attempt follows', async () => {
  const stop = new AbortController();
  const backoff = new Backoff({ firstPauseMs: 1e9, maxPauseMs: 1e9, onFailure: () => stop.abort() });
  const attempt = jest.fn(failing(away()));
  await expect(backoff.retry(attempt, stop.signal)).rejects.toThrow('away');
  expect(attempt).toHaveBeenCalledTimes(1);
  expect(backoff.failure).toBeNull();
});

test('past the timeout the latest failure is thrown', async () => {
  let now = 0;
  const backoff = new Backoff({ timeoutMs: 25, firstPauseMs: 1, clock: () => now });
  const attempt = async (failures: number) => {
    now += 10;
    throw away(`attempt ${failures + 1}`);
  };
  await expect(backoff.retry(attempt)).rejects.toThrow('attempt 3');
});

test('routine failures stay quiet, and a recovery is told only after a failure was', async () => {
  const told: string[] = [];
  const backoff = new Backoff({
    quietFailures: 2,
    firstPauseMs: 1,
    onFailure: (message) => told.push(message),
    onRecovery: () => told.push('recovered'),
  });
  await backoff.retry(failing(away('a'), away('b')));
  expect(told).toEqual([]);
  await backoff.retry(failing(away('a'), away('b'), away('c'), away('c')));
  expect(told).toEqual(['c', 'recovered']);
});
