import { isDebris, isProbe } from './debris.js';
import { isOnUnfitTopic } from './topics.js';
import { holdsWebAddress } from './web-address.js';

/** Whether a keyword, as a board stores it, is one that a site would not publish. */
export function isUnfit(keyword: string): boolean {
  return isOnUnfitTopic(keyword) || holdsWebAddress(keyword) || isDebris(keyword) || isProbe(keyword);
}
