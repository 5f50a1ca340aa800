import { httpUrl, type Options, type Settings, trimmedText } from '../option.js';

export const judgeOptions = {
  moderationUrl: {
    help: "ask this service about each text before the public sees it; the whole URL of an endpoint like OpenAI's moderations",
    placeholder: 'url',
    read: httpUrl,
  },
  moderationKey: {
    help: 'its API key',
    placeholder: 'key',
    secret: true,
    needs: 'moderationUrl',
    read: trimmedText,
  },
} satisfies Options;

export type JudgeSettings = Settings<typeof judgeOptions>;
