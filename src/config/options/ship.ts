import { boolean, type Options, type Settings, size, text } from '../option.js';
import { importOptions } from './import.js';
import { mockTargetOptions } from './mock.js';

export const shipOptions = {
  url: mockTargetOptions.url,
  token: mockTargetOptions.token,
  positions: {
    help: 'a file or a folder that remembers what has been sent; by default a folder for the destination in ~/.local/state/hotsearch',
    placeholder: 'path',
    read: text,
  },
  shipChunk: {
    help: 'lines sent in one message or request',
    placeholder: 'size',
    default: '512KiB',
    read: size,
  },
  asNew: importOptions.asNew,
  once: { help: 'send what there is and exit, instead of following', read: boolean },
} satisfies Options;

export type ShipSettings = Settings<typeof shipOptions>;
