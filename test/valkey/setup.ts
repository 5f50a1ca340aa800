import { useValkey } from '../../scripts/servers/redis.js';

beforeAll(useValkey, 600_000);
