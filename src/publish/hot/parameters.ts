import type { ParameterSet, Values } from '../../config/parameters.js';
import { PARAMETERS } from '../../ranking/parameters.js';

const { province, city, category, limit, at } = PARAMETERS;

export const HOT_PARAMETERS = {
  province,
  city,
  category,
  limit,
  at,
  explain: { type: 'boolean', help: 'add to each item why it stands there' },
} as const satisfies ParameterSet;

export type HotQuery = Values<typeof HOT_PARAMETERS>;

export const REVIEW_PARAMETERS = {
  province,
  city,
  category,
  limit: { ...limit, help: 'how many stories; 50 by default' },
  at,
} as const satisfies ParameterSet;
