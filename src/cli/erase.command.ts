import { boardOptions } from '../config/options/board.js';
import { eraseOptions } from '../config/options/erase.js';
import { readingOptions } from '../config/options/reading.js';
import { copyOptions, durabilityOptions, storeAddressOptions } from '../config/options/store.js';
import { defineCommand, optionsOfStore } from './command.js';

const { timezone, simplify } = readingOptions;

export const eraseCommand = defineCommand({
  name: 'erase',
  summary: 'take a keyword, an interval or a board out of the store',
  sections: {
    'What to erase': eraseOptions,
    Store: { ...storeAddressOptions, ...durabilityOptions, ...copyOptions, timezone },
    'How keywords were counted': { simplify, ...boardOptions },
  },
  examples: [
    'hotsearch erase --keyword "jane doe"',
    'hotsearch erase --from 2026-03-01 --to 2026-03-02 --reimport search.log --yes',
    'hotsearch erase --board ips --yes --redis redis://127.0.0.1:6379',
  ],
  stored: optionsOfStore,
  run: async (settings, _, flagged) => (await import('./erase-run.js')).runErase(settings, flagged),
});
