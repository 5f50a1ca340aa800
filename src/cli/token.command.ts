import { boolean } from '../config/option.js';
import { apiOptions } from '../config/options/api.js';
import { readingOptions } from '../config/options/reading.js';
import { storeAddressOptions } from '../config/options/store.js';
import { defineCommand, optionsOfStore } from './command.js';

export const tokenCommand = defineCommand({
  name: 'token',
  summary: "print the token of a store's services",
  sections: {
    Service: {
      token: apiOptions.token,
      forWebhook: { help: 'print instead the secret that was made to sign webhook notices', read: boolean },
    },
    Store: { ...storeAddressOptions, timezone: readingOptions.timezone },
  },
  examples: [
    'export HOTSEARCH_TOKEN=$(hotsearch token)',
    'hotsearch token --redis redis://127.0.0.1:6379',
    'curl localhost:3000/admin/status -H "Authorization: Bearer $(hotsearch token)"',
  ],
  stored: optionsOfStore,
  run: async (settings) => (await import('./token-run.js')).runToken(settings),
});
