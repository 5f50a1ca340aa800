import { type Contents, type DataFile, stemOf } from '../../archive/contents.js';
import { covers } from '../../archive/line-ranges.js';
import { storeId } from '../../archive/outboxes.js';
import { BUILT_IN, namesOfFiles, progressOf } from '../../archive/rebuild/archive-operands.js';
import { keyOf } from '../../archive/rebuild/stream-limits.js';
import { unsealed } from '../../archive/resumption.js';
import * as filePosition from '../../ingest/files/file-position.js';
import { decodePosition, readPositions, sourceKind, sourceName } from '../../ingest/position.js';
import type { Position } from '../../ingest/source.js';
import { archiveOptionsOf } from '../../state/remembered-archive.js';
import type { Store } from '../../state/store.js';

/** Whether a store has counted a file's rows. Counts go only with those that it has. */
export type Counted = 'yes' | 'perhaps' | 'no';

/** The sources whose positions a store keeps for good, and a backup with it. */
const LASTING = ['file', 'kafka', 'archive'];

/**
 * Holds an archive's manifests against the store's name and positions, which show what it has written, has been rebuilt
 * from, or has from a backup.
 */
export async function provenanceOf(
  store: Store,
  { heads }: Contents,
  isOwn: boolean,
  privacyKey?: string,
): Promise<(file: DataFile) => Counted> {
  const [id, positions] = [await storeId(store), await readPositions(store)];
  const [sources, singly] = [[...positions.keys()], namesOfFiles(positions)];
  const headOf = new Map(heads.map((head) => [head.id.slice(0, 8), head]));

  const shown = ({ path, origin }: DataFile): Counted => {
    if (singly.has(stemOf(path))) return 'yes';
    const head = origin && headOf.get(origin.stream);
    if (!head) return 'perhaps';
    const { stream, archived, stores, resume } = head;
    const imported = positions.get(sourceName('archive', keyOf(head)));
    if (covers(progressOf(imported ?? null)[BUILT_IN] ?? [], origin.number, origin.number + 1)) return 'yes';
    const kind = sourceKind(stream) ?? '';
    const source = sources.find((each) => stream.startsWith(each));
    if (archived.every((lines) => covers(stores?.[id] ?? [], ...lines))) return 'yes';
    const noted =
      source && kind === 'file' && !stores?.[id] && unsealed(resume?.positions[source] ?? '', privacyKey);
    if (noted && !imported) return hasRead(positions.get(source)!, decodePosition(noted));
    return imported || source || stores?.[id] || !LASTING.includes(kind) ? 'perhaps' : 'no';
  };

  // Its own archive may have the same records, and their counts must not go twice.
  const isElsewhere = !isOwn && 'archive' in (await archiveOptionsOf(store.documents));
  const isHome = isOwn || heads.some(({ stores }) => stores?.[id]);
  return (file) => {
    const counted = shown(file);
    if (counted === 'no') return counted;
    if (isElsewhere) return 'perhaps';
    return isHome ? 'yes' : counted;
  };
}

/** Files that begin with the same record have the same name as sources, so only their checksums tell them apart. */
function hasRead(stored: Position, archived: Position): Counted {
  const [ours, theirs] = [stored, archived].map(filePosition.decodePosition);
  const { end } = theirs.checksums;
  const same = ours.checksums.all.find(({ offset }) => offset === end.offset);
  if (same) return same.sum === end.sum ? 'yes' : 'no';
  return ours.lines === theirs.lines && !ours.midLine && !theirs.midLine ? 'no' : 'perhaps';
}
