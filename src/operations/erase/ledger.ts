import { randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { type Range, union } from '../../archive/line-ranges.js';
import { sourceName } from '../../ingest/position.js';
import { printable, quoted } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Erased, Shard, Store } from '../../state/store.js';
import { updateDocument } from '../../state/update-document.js';
import type { ArchivedRows } from './archived-rows.js';
import type { PersonShare } from './person-share.js';
import type { RowCount } from './recount.js';
import type { Person } from './scope.js';

const DOCUMENT = 'person-erasure';
const SOURCE = sourceName('origin', 'erasure');
const VERSION = 1;

type Plan = PersonShare & { version: number; id: string; person: Person; archive: string };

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
    private readonly dryRun: boolean,
  ) {
    this.owed = new Map(plan.counts.map((count, index) => [count, index]));
  }

  /** Goes on with the person's unfinished plan, if there is one. A dry run stores nothing. */
  static async open(
    store: Store,
    person: Person,
    archive: ArchivedRows,
    share: () => Promise<PersonShare>,
    dryRun: boolean,
  ): Promise<Ledger> {
    let text = '';
    await updateDocument(store.documents, DOCUMENT, async (stored) => {
      const head = { version: VERSION, id: randomUUID(), person, archive: archive.location };
      text = stored || JSON.stringify({ ...head, ...(await share()) } satisfies Plan);
      return dryRun ? undefined : text;
    });
    const ledger = new Ledger(store, JSON.parse(text) as Plan, dryRun);
    checkSame(ledger.plan, person, archive);
    await ledger.refresh();
    return ledger;
  }

  /** Puts the share of later rows in the place of this one, whose rows have left the archive. */
  async next(share: PersonShare): Promise<Ledger> {
    const doubtful = [...new Set([...this.plan.doubtful, ...share.doubtful])];
    const plan = { ...this.plan, ...share, doubtful, id: randomUUID() };
    await this.replace(JSON.stringify(plan));
    return new Ledger(this.store, plan, this.dryRun);
  }

  /** Learns what the shards have taken, as a step that seemed to fail may have. */
  async refresh(): Promise<void> {
    if (!this.dryRun) this.checkCurrent(await this.store.documents.get(DOCUMENT));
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
    await this.replace('');
  }

  private async replace(text: string): Promise<void> {
    await updateDocument(this.store.documents, DOCUMENT, (stored) => {
      if (stored !== text) this.checkCurrent(stored);
      return text;
    });
  }

  /** Receipts are kept only for the current plan. */
  private checkCurrent(stored: string | null): void {
    if (!stored || (JSON.parse(stored) as Plan).id !== this.plan.id)
      throw new Problem('conflict', 'Another process has gone on with this erasure. Run it again.');
  }

  private receiptIn(stored: string | null): Receipt {
    const receipt = stored ? (JSON.parse(stored) as Receipt) : undefined;
    const { id } = this.plan;
    return { version: VERSION, sequence: 0, id, taken: receipt?.id === id ? receipt.taken : [] };
  }
}

/** The store's own archive may have been moved since. */
function checkSame(plan: Plan, person: Person, { location, isOwn }: ArchivedRows): void {
  const isSameArchive = isOwn || plan.archive === location;
  if (isSameArchive && isDeepStrictEqual(plan.person, person)) return;
  const flags = [
    ...plan.person.sessions.map((each) => `--session ${quoted(each)}`),
    ...plan.person.addresses.map((each) => `--address ${quoted(each)}`),
    ...(isSameArchive ? [] : [`--archive ${printable(plan.archive)}`]),
  ];
  throw new Problem('conflict', `"erase ${flags.join(' ')}" is running or was cut short. Finish it first.`);
}
