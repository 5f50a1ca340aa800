import { type RedisServer, startRedis } from '../../scripts/servers/redis.js';
import { eraseBesideServices } from '../support/erased-everywhere.js';

let redis: RedisServer;
afterEach(() => redis.stop());

test('an erased keyword is gone from every service on Redis within a second', async () => {
  redis = await startRedis();
  await eraseBesideServices(['--redis', redis.address]);
});
