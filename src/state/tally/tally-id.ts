import { randomFillSync } from 'node:crypto';

const ID_BYTES = 9;

/** A batch makes hundreds of tallies, so random bytes are drawn for many at once. */
const random = Buffer.alloc(256 * ID_BYTES);
let used = random.length;

export function newTallyId(): string {
  if (used === random.length) {
    randomFillSync(random);
    used = 0;
  }
  return random.toString('base64url', used, (used += ID_BYTES));
}
