import type { BoardsSettings } from '../../config/options/board.js';
import { meaningsOf } from '../../etl/count/meaning.js';
import { KIND_NAMES } from '../../etl/detect/layout.js';
import { clientOf } from '../../etl/enrich/geography/address.js';
import { KINDS } from '../../etl/enrich/kinds/kinds.js';
import { readMeanings } from '../../state/board-meanings.js';
import { configuredName, memberName, memberValue } from '../../state/boards.js';
import type { Documents } from '../../state/store.js';
import type { Person } from './scope.js';

/** Where boards name people: by their `field`, or by their `per`. The store knows that even without the config. */
export class Identities {
  private constructor(private readonly meanings: Map<string, string>) {}

  static async read(documents: Documents, settings: BoardsSettings): Promise<Identities> {
    return new Identities(
      new Map([...Object.entries(meaningsOf(settings)), ...(await readMeanings(documents))]),
    );
  }

  /** Whether a board of the config ranks addresses. */
  get ranksAddresses(): boolean {
    return [...this.meanings.keys()].some((board) => this.fieldsOf(board, 'field').includes('ip'));
  }

  /** The keywords of a board that are the person. */
  rowsOf(person: Person, board: string): string[] {
    const builtIn = KIND_NAMES.flatMap((kind) => KINDS[kind].boards).find(({ name }) => name === board);
    return valuesOf(person, builtIn ? [builtIn.field] : this.fieldsOf(configuredName(board), 'field'));
  }

  /** The members of families that hold only the person's records. */
  membersOf(person: Person): string[] {
    return [...this.meanings.keys()].flatMap((family) =>
      valuesOf(person, this.fieldsOf(family, 'per')).map((value) =>
        memberName(family, memberValue(value) ?? value),
      ),
    );
  }

  /** What the field is called in each kind of log. */
  private fieldsOf(board: string, key: 'field' | 'per'): string[] {
    return new RegExp(`[{,] ${key}: ([^ ,]+)`).exec(this.meanings.get(board) ?? '')?.[1].split('/') ?? [];
  }
}

function valuesOf({ sessions, addresses }: Person, fields: string[]): string[] {
  if (fields.includes('ip'))
    return [...new Set(addresses.flatMap((ip) => [ip, clientOf(ip).name.toString()]))];
  return fields.includes('session') || fields.includes('deviceId') ? sessions : [];
}
