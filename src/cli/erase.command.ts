import { boolean, each, type Options, type Settings, text } from '../config/option.js';
import { boardOptions } from '../config/options/board.js';
import { readingOptions } from '../config/options/reading.js';
import { copyOptions, durabilityOptions, storeAddressOptions } from '../config/options/store.js';
import { defineCommand, optionsOfStore } from './command.js';

const eraseOptions = {
  keyword: {
    help: 'erase this keyword; may be repeated',
    placeholder: 'keyword',
    repeatable: true,
    read: each,
  },
  from: { help: 'erase what was searched from this time', placeholder: 'time', read: text },
  to: { help: 'and before this time', placeholder: 'time', read: text },
  board: { help: 'erase from this board only; alone, erase all of it', placeholder: 'board', read: text },
  reimport: {
    help: 'forget that this file was counted, so that import counts it anew; all its counts must be erased; may be repeated',
    placeholder: 'file',
    repeatable: true,
    read: each,
  },
  yes: { help: 'erase; without it, only show what would go', read: boolean },
} satisfies Options;

export type EraseOptionSettings = Settings<typeof eraseOptions>;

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
