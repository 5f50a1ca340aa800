import { boolean, each, type Options, type Settings, text } from '../option.js';

export const eraseOptions = {
  keyword: {
    help: 'erase this keyword; may be repeated',
    placeholder: 'keyword',
    repeatable: true,
    read: each,
  },
  session: {
    help: "erase this session's or device's archived rows, and their counts; may be repeated",
    placeholder: 'id',
    repeatable: true,
    read: each,
  },
  address: { help: 'the same for an IP address', placeholder: 'ip', repeatable: true, read: each },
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
