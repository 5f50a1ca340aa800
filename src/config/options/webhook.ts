import { type Options, type Settings, text } from '../option.js';

function httpUrl(value: unknown): string {
  if (!/^https?:\/\//i.test(text(value)) || !URL.canParse(text(value)))
    throw new Error('expected an http:// or https:// URL');
  return text(value);
}

export const webhookOptions = {
  webhook: {
    help: 'post a signed notice here when a story surges or begins to wait for review',
    placeholder: 'url',
    secret: true,
    read: httpUrl,
  },
  webhookSecret: {
    help: 'the key of the signature (default: --token, or else what "hotsearch token --for-webhook" prints)',
    placeholder: 'secret',
    secret: true,
    needs: 'webhook',
    read: (value) => text(text(value).trim()),
  },
} satisfies Options;

export type WebhookSettings = Settings<typeof webhookOptions>;
