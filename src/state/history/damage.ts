import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Zone } from '../../runtime/time/zone.js';
import type { Documents } from '../store.js';
import type { Interval } from '../tally/slicer.js';
import { updateDocument } from '../update-document.js';

/** The history answers, but one of its files is not as it was written. */
export class DamagedFile extends Problem {
  constructor(readonly fault: string) {
    super('history_unavailable', `${fault}. Put it back, or restore a backup.`);
  }
}

/** A board's slice that cannot be read. */
export interface Damage extends Interval {
  board: string;
  fault: string;
}

export const describeDamage = ({ fault, board, from, to }: Damage, zone: Zone): string =>
  printable(`${fault}: board ${board}, --from ${zone.format(from)} --to ${zone.format(to)}`);

interface PieceAddress {
  shard: number;
  id: string;
  index: number;
}

const DOCUMENT = 'history-damage';
const MOST_NOTED = 1000;

/** The pieces whose files any process has found damaged. It lies in the store, so that all of them report it. */
export class DamageList {
  constructor(private readonly documents: Documents) {}

  async all(): Promise<PieceAddress[]> {
    return parse(await this.documents.get(DOCUMENT));
  }

  /** Never fails, since its caller has a failure of its own to tell of. */
  async set(piece: PieceAddress, isDamaged: boolean): Promise<void> {
    await updateDocument(this.documents, DOCUMENT, (stored) => {
      const noted = parse(stored);
      const others = noted.filter(({ id, index }) => id !== piece.id || index !== piece.index);
      const next = isDamaged ? [...others, piece].slice(0, MOST_NOTED) : others;
      return next.length === noted.length ? undefined : JSON.stringify(next);
    }).catch(() => undefined);
  }
}

const parse = (stored: string | null): PieceAddress[] => JSON.parse(stored ?? '[]') as PieceAddress[];
