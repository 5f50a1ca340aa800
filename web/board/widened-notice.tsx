import type { VNode } from 'preact';
import type { Scope } from '../../src/client/answers.js';
import { useApp } from '../state/context.js';
import { formatInterval } from '../text/format.js';

/** Says so when an answer counts a longer time than the one chosen. */
export function WidenedNotice({ scope }: { scope?: Scope }): VNode | null {
  const { t } = useApp();
  if (!scope?.widened || !scope.from || !scope.to) return null;
  return (
    <p class="card" role="status">
      <strong>{formatInterval(scope.from, scope.to)}</strong> · {t.widened}
    </p>
  );
}
