import { randomFillSync } from 'node:crypto';

const ID_BYTES = 9;

/** A batch makes hundreds of tallies, so random bytes are drawn for many at once. */
const random = Buffer.alloc(256 * ID_BYTES);
let used = random.length;

export function newTallyId(): string {
  if (used === random.length) used = 0;
  if (used === 0) randomFillSync(random);
  return random.toString('base64url', used, (used += ID_BYTES));
}
