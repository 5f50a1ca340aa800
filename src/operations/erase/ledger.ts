import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { type Range, union } from '../../archive/line-ranges.js';
import { sourceName } from '../../ingest/position.js';
import { quoted } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Erased, Shard, Store } from '../../state/store.js';
import { updateDocument } from '../../state/update-document.js';
import type { PersonShare } from './person-share.js';
import type { RowCount } from './recount.js';
import type { Person } from './scope.js';

const DOCUMENT = 'person-erasure';
const SOURCE = sourceName('origin', 'erasure');
const VERSION = 1;

type Plan = PersonShare & { version: number; id: string; person: Person };

/** Stored as an origin in each shard, which is why it has a sequence. */
interface Receipt {
  version: number;
  sequence: number;
  id: string;
  /** Indexes of the plan's counts. */
  taken: Range[];
}

/**
 * Subtracting cannot be repeated as erasing can. So a person's share lies in the store until their rows have left the
 * archive, and each step notes in its own write which counts it has taken. A run that was killed goes on from there.
 */
export class Ledger {
  /** Each count that is still on its board, with its index. */
  private readonly owed: Map<RowCount, number>;

  private constructor(
    private readonly store: Store,
    readonly plan: Plan,
  ) {
    this.owed = new Map(plan.counts.map((count, index) => [count, index]));
  }

  /** Goes on with the person's unfinished erasure, if there is one. A dry run stores nothing. */
  static async open(store: Store, person: Person, share: PersonShare, dryRun: boolean): Promise<Ledger> {
    let plan: Plan = { version: VERSION, id: randomUUID(), person, ...share };
    await updateDocument(store.documents, DOCUMENT, (stored) => {
      if (stored) plan = resumed(JSON.parse(stored) as Plan, person, share);
      return dryRun ? undefined : JSON.stringify(plan);
    });
    const ledger = new Ledger(store, plan);
    await ledger.refresh();
    return ledger;
  }

  /** Learns what the shards have taken, as a step that seemed to fail may have. */
  async refresh(): Promise<void> {
    for (const shard of this.store.shards) {
      for (const [from, to] of this.receiptIn(await shard.position(SOURCE)).taken)
        this.plan.counts.slice(from, to).forEach((count) => this.owed.delete(count));
    }
  }

  owedBy(isWanted: (count: RowCount) => boolean): RowCount[] {
    return [...this.owed.keys()].filter(isWanted);
  }

  /** Has `write` take these counts from a shard, in one step with the move that notes them. */
  async take(
    shard: Shard,
    counts: RowCount[],
    write: (move: Erased['move']) => Promise<void>,
  ): Promise<void> {
    if (counts.length === 0) return write(undefined);
    const expected = await shard.position(SOURCE);
    const receipt = this.receiptIn(expected);
    const indexes = counts.map((count) => this.owed.get(count)!);
    receipt.taken = union([...receipt.taken, ...indexes.map((index): Range => [index, index + 1])]);
    await write({ source: SOURCE, expected, next: JSON.stringify(receipt) });
    for (const count of counts) this.owed.delete(count);
  }

  async close(): Promise<void> {
    await updateDocument(this.store.documents, DOCUMENT, () => '');
  }

  private receiptIn(stored: string | null): Receipt {
    const receipt = stored ? (JSON.parse(stored) as Receipt) : undefined;
    const { id } = this.plan;
    return { version: VERSION, sequence: 0, id, taken: receipt?.id === id ? receipt.taken : [] };
  }
}

/** The boards have changed since, so of the new share only the searches that came meanwhile can be believed. */
function resumed(plan: Plan, person: Person, { sole }: PersonShare): Plan {
  if (!isDeepStrictEqual(plan.person, person)) {
    const flags = [
      ...plan.person.sessions.map((each) => `--session ${quoted(each)}`),
      ...plan.person.addresses.map((each) => `--address ${quoted(each)}`),
    ];
    throw new Problem('conflict', `"erase ${flags.join(' ')}" is running or was cut short. Finish it first.`);
  }
  const added = sole.filter((keyword) => !plan.unexplained.includes(keyword));
  return { ...plan, sole: [...new Set([...plan.sole, ...added])] };
}
