import { boolean, duration, integer, list, type Options, type Settings, size, text } from '../option.js';
import { targetOptions } from './targets.js';

/** Records no older than `age` are kept in slices of `step`. Both are seconds. */
export interface Grain {
  age: number;
  step: number;
}

function grains(value: unknown): Grain[] {
  const result = list(value).map((item) => {
    const [step, age] = item.split(':');
    return { step: duration(step) / 1000, age: age === undefined ? Infinity : duration(age) / 1000 };
  });
  const nested = result.every(({ step, age }, index) => {
    const finer = result[index - 1] ?? { step: 1, age: 0 };
    return step % finer.step === 0 && 86_400 % step === 0 && age > finer.age;
  });
  if (!nested || result.at(-1)?.age !== Infinity) {
    throw new Error(
      'expected SLICE:AGE pairs that end with a bare SLICE, such as 1s:2m,1m:3h,1d; ' +
        'each slice must be a multiple of the one before and divide a day',
    );
  }
  return result;
}

function namespace(value: unknown): string {
  if (!/^[\w.-]{1,64}$/.test(text(value)))
    throw new Error('expected up to 64 letters, digits, "_", "." or "-"');
  return text(value);
}

/** Which store, and what it is made with. */
export const storeAddressOptions = {
  data: {
    help: 'folder of the embedded store (default: hotsearch-data)',
    placeholder: 'dir',
    rival: 'redis',
    read: text,
  },
  redis: {
    help: 'keep the state in Redis: redis://, rediss://, redis+sentinel:// or redis+cluster://',
    placeholder: 'url',
    secret: true,
    rival: 'data',
    read: text,
  },
  redisCa: {
    help: "PEM file of the authority that signed Redis's certificate",
    placeholder: 'file',
    read: text,
  },
  namespace: {
    help: 'keeps installations apart in one store',
    placeholder: 'name',
    default: 'hotsearch',
    read: namespace,
  },
  shards: {
    help: 'Redis hash slots to spread sources over; fixed when the store is made (default: its own, else 1, or 12 on a cluster)',
    placeholder: 'n',
    read: integer(1, 256),
  },
  grains: {
    help: 'slice length by age; fixed when the store is made, which remembers it',
    placeholder: 'list',
    default: '1s:2m,10s:1h,1m:3h,10m:26h,1h:8d,1d',
    read: grains,
  },
  history: {
    help: 'move old counts out of the store, to a folder, s3://, webhdfs:// or swebhdfs:// (default: where the store keeps them)',
    placeholder: 'dir|url',
    read: text,
  },
  historyAfter: {
    help: "how old counts must be to move (default: the store's own, else 1d)",
    placeholder: 'duration',
    read: duration,
  },
  ...targetOptions,
} satisfies Options;

export type RedisWait = number | 'none';

function redisWait(value: unknown): RedisWait {
  if (/^none$/i.test(text(value))) return 'none';
  if (/^\d$|^1[0-6]$/.test(text(value))) return Number(value);
  throw new Error('expected a number of replicas from 0 to 16, or none');
}

/** For a command that calls `Store.durably`. */
export const durabilityOptions = {
  redisWait: {
    help:
      'replicas that must have an event, a rule or an erasure before it is acknowledged (default: all that there are); ' +
      'none accepts that a crash of Redis loses them',
    placeholder: 'n|none',
    rival: 'data',
    read: redisWait,
  },
} satisfies Options;

export const copyOptions = {
  adopt: {
    help: 'this store is the original, or replaces it: take over the history and the archive',
    read: boolean,
  },
} satisfies Options;

const boundOptions = {
  maxSliceKeywords: {
    help: 'distinct keywords kept in a slice of the coarsest grain',
    placeholder: 'n',
    default: '200000',
    read: integer(1),
  },
  maxKeywords: {
    help: 'distinct keywords kept all-time on a board',
    placeholder: 'n',
    default: '5000000',
    read: integer(1),
  },
  maxVisits: {
    help: 'pairs of visitor and keyword remembered in one period by a board that counts each once',
    placeholder: 'n',
    default: '2000000',
    read: integer(1),
  },
  retention: {
    help: 'drop slices older than this; all-time counts stay',
    placeholder: 'duration',
    read: duration,
  },
} satisfies Options;

export const resourceOptions = {
  cacheSize: {
    help: 'memory for cached counts, samples and answers',
    placeholder: 'size',
    default: '1GiB',
    read: size,
  },
  threads: {
    help: 'worker threads that parse and merge (default: one a core, up to 4)',
    placeholder: 'n',
    read: integer(0, 64),
  },
} satisfies Options;

export const storeOptions = {
  ...storeAddressOptions,
  ...durabilityOptions,
  ...copyOptions,
  ...boundOptions,
  ...resourceOptions,
};

export type StoreAddressSettings = Settings<typeof storeAddressOptions>;
export type StoreSettings = Settings<typeof storeOptions>;
