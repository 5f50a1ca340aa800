import { duration, type Options, type Settings, text } from '../option.js';
import { isMapping, type NamedSource, namedSource } from './source.js';

export const followOptions = {
  watchInterval: {
    help: 'how often followed files are looked at',
    placeholder: 'duration',
    default: '250ms',
    read: duration,
  },
  watchSettle: {
    help: 'a last line without a line end counts once its file has been quiet this long',
    placeholder: 'duration',
    default: '1m',
    read: duration,
  },
} satisfies Options;

export const watchOptions = {
  watch: {
    help: 'follow the files in a directory, or those that match a quoted pattern; may be repeated, and in the config file be a name with reading options',
    placeholder: 'dir|glob',
    repeatable: true,
    read: (value: unknown): NamedSource[] =>
      [value].flat().map((item) => (isMapping(item) ? namedSource(item) : { name: text(item), own: {} })),
  },
  ...followOptions,
} satisfies Options;

export type FollowSettings = Settings<typeof followOptions>;
export type WatchSettings = Settings<typeof watchOptions>;
