import { boolean, integer, oneOf, type Options, type Settings } from '../option.js';

/** The most rows that a ranking has. */
export const MAX_LIMIT = 1000;

export const hotOptions = {
  minVisitors: {
    help: 'the visitors that a keyword needs before the public sees it',
    placeholder: 'n',
    default: '5',
    read: integer(1),
  },
  contentFilter: {
    help: "hold back sexual content, gambling, self-harm, buying weapons or drugs, slurs and web addresses; a program's debris is held even when off",
    placeholder: 'on|off',
    default: 'on',
    read: oneOf('on', 'off'),
  },
  showPersonalData: {
    help: 'show the public the keywords that hold phone, identity or card numbers, or e-mail addresses',
    read: boolean,
  },
} satisfies Options;

export const rankingOptions = {
  ...hotOptions,
  review: { help: 'show the public only what a moderator has approved', read: boolean },
  maxPoints: { help: 'the most points in a series', placeholder: 'n', default: '2000', read: integer(1) },
} satisfies Options;

export type HotSettings = Pick<RankingOptionSettings, 'minVisitors'> &
  Partial<Pick<RankingOptionSettings, 'contentFilter' | 'showPersonalData' | 'review'>>;
export type RankingOptionSettings = Settings<typeof rankingOptions>;
