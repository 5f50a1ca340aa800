import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useApp } from '../state/context.js';
import { Hero } from './hero.js';

/** What a view with no data shows: the commands that send some. */
export function Empty({ kind }: { kind: 'search' | 'nginx' }): VNode {
  const { t } = useApp();
  const service = new URL('.', location.href).href.replace(/\/$/, '');
  const curl = `curl ${service}/events -H "Authorization: Bearer $(hotsearch token)"`;
  const [title, text, body, flags] = {
    search: [
      t.emptyTitle,
      t.emptyText,
      `-H 'Content-Type: application/json' -d '{"keyword":"你好"}'`,
      '--vocabulary 10000',
    ],
    nginx: [
      t.emptySiteTitle,
      t.emptySiteText,
      "-H 'Content-Type: text/plain' --data-binary @access.log",
      '--kind nginx',
    ],
  }[kind];
  return (
    <>
      <Hero title={title} />
      <div class="page sheet">
        <section class="card empty">
          <p>{text}</p>
          <Command text={`${curl} ${body}`} />
          <p>{t.emptyMock}</p>
          <Command text={`hotsearch mock --url ${service} --token "$(hotsearch token)" ${flags} --rate 50`} />
        </section>
      </div>
    </>
  );
}

export function Command({ text }: { text: string }): VNode {
  const { t } = useApp();
  const [copied, setCopied] = useState(false);
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text).then(
      () => setCopied(true),
      () => setCopied(false),
    );
  return (
    <div class="command">
      <code>{text}</code>
      {isSecureContext && (
        <button onClick={copy} onBlur={() => setCopied(false)}>
          {copied ? t.copied : t.copy}
        </button>
      )}
    </div>
  );
}
