import type { Link } from './redis-link.js';

/** The field of the hash `boards` that every commit raises. */
const FIELD = 'writes';

/** Follows the number of a shard's writes. It only ever rises, unless Redis has lost some. */
export class WriteCounter {
  private highest = 0;

  constructor(
    private readonly key: string,
    private readonly onLoss: () => void,
  ) {}

  /** `call` gives the number as it finds it, or null. Calls may overlap, so each answers for what came before it. */
  async observe(call: () => Promise<number | null>): Promise<number | null> {
    const known = this.highest;
    const found = await call();
    if (found === null) return null;
    const isLost = found < known && this.highest >= known;
    this.highest = isLost ? found : Math.max(this.highest, found);
    if (isLost) this.onLoss();
    return found;
  }

  async read(link: Link): Promise<void> {
    await this.observe(async () => Number(await link.call((redis) => redis.hget(this.key, FIELD))));
  }
}
