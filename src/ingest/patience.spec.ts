import { Problem } from '../errors/problem.js';
import { silentLogger } from '../logging/logger.js';
import { Patience } from './patience.js';

test('a wait that keeps coming back is told once a minute, and another cause at once', async () => {
  const told: string[] = [];
  let now = 0;
  const patience = new Patience({ ...silentLogger, warn: (_, message) => told.push(message) }, () => now);
  const waitOnce = (message: string) => {
    const failures = [new Problem('store_unavailable', message)];
    return patience.persist(async () => (failures.length > 0 ? Promise.reject(failures.pop()) : 'done'));
  };

  for (now of [0, 1000, 59_000, 60_000]) expect(await waitOnce('full')).toBe('done');
  await waitOnce('away');
  expect(told).toEqual(['Waiting: full', 'Waiting: full', 'Waiting: away']);
  expect(patience.trouble).toBeNull();
});
