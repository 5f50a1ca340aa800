import { duration, integer, oneOf, type Options, text } from '../option.js';
import { apiOptions } from './api.js';
import { readingOptions } from './reading.js';

export const MAX_VOCABULARY = 10_000_000;

function rate(value: unknown): number {
  const number = /^\d[\d_]*(\.\d+)?$/.test(text(value)) ? Number(text(value).replaceAll('_', '')) : 0;
  if (number < 0.001 || number > 1e9) throw new Error('expected a number from 0.001 to 1000000000');
  return number;
}

function url(value: unknown): string {
  const parsed = URL.canParse(text(value)) ? new URL(text(value)) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    throw new Error('expected an address such as http://127.0.0.1:3000, with no user or password');
  }
  return text(value);
}

export const mockOptions = {
  kind: { help: 'search or nginx', placeholder: 'kind', default: 'search', read: oneOf('search', 'nginx') },
  count: { help: 'stop after this many records', placeholder: 'n', read: integer(0) },
  rate: { help: 'records a second (default: one every 10 to 110 ms)', placeholder: 'n', read: rate },
  seed: { help: 'the same seed gives the same records', placeholder: 'n', read: integer(0) },
  vocabulary: {
    help: 'draw from this many Chinese queries, by Zipf’s law',
    placeholder: 'n',
    read: integer(1, MAX_VOCABULARY),
  },
  from: { help: 'date the records from this time on, at full speed', placeholder: 'time', read: text },
  span: {
    help: 'spread the records over this long, at full speed; without --from, up to now',
    placeholder: 'duration',
    read: duration,
  },
  timezone: readingOptions.timezone,
} satisfies Options;

export const mockTargetOptions = {
  out: {
    help: 'write to a file, or move whole files into a folder (one that exists, or ends with /)',
    placeholder: 'file|dir',
    read: text,
  },
  url: { help: 'post to this Hotsearch service', placeholder: 'url', read: url },
  token: { ...apiOptions.token, help: `the service's token, which "hotsearch token" prints` },
} satisfies Options;
