import type { BoardsSettings } from '../../config/options/board.js';
import type { Zone } from '../../runtime/time/zone.js';
import type { Store } from '../../state/store.js';
import type { ArchivedRows } from './archived-rows.js';
import type { Outcome } from './erase.js';
import { Ledger } from './ledger.js';
import { type PersonShare, shareOf } from './person-share.js';
import type { Person } from './scope.js';

/** A person who goes on searching would keep an erasure running for ever. */
const MAX_PLANS = 5;

export interface RowsOutcome {
  /** How many rows go from the archive. */
  rows: number;
  /** How many of them take no counts with them. */
  foreign?: number;
  /** How many came too late, and stay with their counts. */
  late?: number;
  /** Searches that keep counts for which the archive has no row. */
  unexplained?: string[];
}

/** Takes a plan's counts from the store, and adds to the outcome of those before it. */
type TakeCounts = (ledger: Ledger, earlier?: Outcome) => Promise<Outcome>;

/** A person's rows and their counts go together: a plan's counts, then its rows, then a plan for those that came since. */
export class PersonErasure {
  private constructor(
    private readonly archive: ArchivedRows,
    private readonly share: (settled?: string[]) => Promise<PersonShare>,
    private readonly first: Ledger,
  ) {}

  static async plan(
    store: Store,
    archive: ArchivedRows,
    person: Person,
    { configs, zone, dryRun }: { configs: BoardsSettings[]; zone: Zone; dryRun: boolean },
  ): Promise<PersonErasure> {
    const share = async (settled: string[] = []): Promise<PersonShare> => {
      if (!dryRun) await archive.gather();
      return shareOf(store, archive, configs, zone, settled);
    };
    return new PersonErasure(archive, share, await Ledger.open(store, person, archive, share, dryRun));
  }

  async preview(take: TakeCounts): Promise<Outcome & RowsOutcome> {
    const { foreign, unexplained } = this.first.plan;
    return { ...(await take(this.first)), rows: await this.archive.count(), foreign, unexplained };
  }

  async run(take: TakeCounts): Promise<Outcome & RowsOutcome> {
    let [ledger, rows, foreign] = [this.first, 0, 0];
    let outcome: Outcome | undefined;
    const unexplained = new Set<string>();
    for (let plans = 1; ; plans++) {
      const { plan } = ledger;
      outcome = await take(ledger, outcome);
      rows += await this.archive.erase(plan.files);
      foreign += plan.foreign;
      for (const keyword of plan.unexplained) unexplained.add(keyword);
      for (const keyword of outcome.sole) unexplained.delete(keyword);
      const later = await this.share(plan.visits);
      if (later.rows === 0 || plans === MAX_PLANS) {
        await ledger.close();
        return { ...outcome, rows, foreign, late: later.rows, unexplained: [...unexplained] };
      }
      ledger = await ledger.next(later);
    }
  }
}
