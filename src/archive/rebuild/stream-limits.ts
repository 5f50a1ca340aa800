import type { ArchiveSettings } from '../../config/options/archive.js';
import type { ImportSettings } from '../../config/options/import.js';
import { decodePosition, sourceKind } from '../../ingest/position.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import type { Store } from '../../state/store.js';
import type { Contents } from '../contents.js';
import { storeId } from '../outboxes.js';
import { unsealed } from '../resumption.js';
import { handOver, type Limits, restoreOrigins } from './handover.js';

export type Head = Contents['heads'][number];

interface Parts {
  settings: ImportSettings & ArchiveSettings;
  store: Store;
  logger: Logger;
}

/** A source that went on in a new archive has the same stream there, with its commits numbered from 1 again. */
export const keyOf = ({ id, archived }: Head): string => `${id.slice(0, 8)}@${archived[0]?.[0] ?? 0}`;

/** Hands each source over to the store, and so settles how far its streams are imported. `fail` is told of one that is left out. */
export async function limitsOf(
  heads: Head[],
  { store, settings, logger }: Parts,
  isOwnArchive: boolean,
  fail: (message: string) => void,
): Promise<Limits> {
  const id = await storeId(store);
  const limits: Limits = {};
  const sources = new Map<string, { source: string; position: string; at: number; limits: Limits }>();
  const lost = new Set<string>();
  const unnoted = new Set(heads.filter(({ resume }) => !resume).map(({ stream }) => `start ${stream}`));
  // Where a partition began is no place to go on from if an earlier release has archived more of it.
  for (const head of heads.filter(({ stream }) => !unnoted.has(stream))) {
    const [source, stored] =
      Object.entries(head.resume?.positions ?? {}).find(([name]) => sourceKind(name) !== 'origin') ?? [];
    const position = stored && unsealed(stored, settings.archivePrivacyKey);
    const isOurs = Boolean(head.stores?.[id]);
    if (!settings.board && !isOurs) await restoreOrigins(store, head.resume?.positions ?? {});
    if (settings.board && (isOurs || isOwnArchive)) limits[keyOf(head)] = head.number;
    else if (source && position) {
      const { at } = head.resume!;
      const known = sources.get(source) ?? { source, position, at, limits: {} };
      const isFurther =
        (decodePosition(position).lines - decodePosition(known.position).lines || at - known.at) > 0;
      known.limits[keyOf(head)] = head.number;
      sources.set(source, isFurther ? { ...known, position, at } : known);
    } else if (!isOurs) {
      limits[keyOf(head)] = Math.max(head.number, limits[keyOf(head)] ?? 0);
      lost.add(sourceKind(head.stream) ?? '');
    }
  }
  for (const each of sources.values()) {
    const agreed = await handOver(store, each, Boolean(settings.board));
    if (!agreed && !settings.board && heads.some(({ stores }) => stores?.[id]))
      throw new Problem(
        'invalid_option',
        'The store has written this archive, and has its records. Give --board, or another store.',
      );
    if (!agreed) fail(`The store reads ${printable(each.source)} itself, so its records are left out.`);
    for (const key of Object.keys(each.limits)) limits[key] = agreed?.[key] ?? 0;
  }
  if (lost.has('kafka') && !settings.board)
    logger.warn(
      {},
      'An earlier release archived some partitions, and did not note where they end. Start the service with --kafka-start latest.',
    );
  if (lost.has('file') && !settings.board)
    logger.warn(
      {},
      'The positions of some files need --archive and its --archive-privacy-key, or an earlier release archived them. They would count again if they are read again.',
    );
  return limits;
}
