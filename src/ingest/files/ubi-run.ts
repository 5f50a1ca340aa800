import { openLogs } from '../../etl/decode/log-file.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { CountedFiles } from './counted-files.js';

export interface UbiRunOptions {
  /** The run's inputs that can be read twice. */
  files(): string[];
  /** The files of earlier runs. */
  counted?: CountedFiles;
  settings: EtlSettings;
  warn(message: string): void;
}

const countsQueries = (layout: FullLayout): boolean =>
  Boolean(layout.hasQueryRecords && !layout.hasUbiEvents && !layout.skipsQueries);

/**
 * OpenSearch UBI notes a search twice: as a query, and as an event. Where the store or any input of a run has the
 * queries, the search events of the others are left out. Where the events have counted first, the queries with their
 * ids are. Only a run that meets such events looks ahead at its inputs.
 */
export class UbiRun {
  /** The label of an input whose queries count. */
  private queries?: string;
  /** By label: the first ids of the search events that have counted, for want of queries. */
  private readonly events = new Map<string, string[]>();
  private hasLooked = false;

  constructor(private readonly options: UbiRunOptions) {}

  /** The layout to read an input by, from here on. `isBegun` says that some of it was counted by the given one. */
  async layoutFor(layout: FullLayout, label: string, isBegun = false): Promise<FullLayout> {
    if (layout.off?.includes('type')) return layout;
    if (layout.hasUbiEvents && !layout.hasQueryRecords) return this.ofEvents(layout, label, isBegun);
    if (!countsQueries(layout)) return layout;
    const twin = isBegun ? undefined : await this.twinOf(layout);
    if (twin) {
      this.options.warn(
        `The searches of ${label} were counted as UBI's events in ${twin}, so its queries are left out. ` +
          'If it has more searches than those, erase that file with --reimport, and import the queries first.',
      );
      return { ...layout, skipsQueries: true };
    }
    const [events] = isBegun ? [] : (await this.countedEvents()).keys();
    if (events) this.warnOfBoth(events, label);
    this.queries ??= label;
    return layout;
  }

  /** Says that the run has a new file. */
  expire(): void {
    this.hasLooked = false;
  }

  private async ofEvents(layout: FullLayout, label: string, isBegun: boolean): Promise<FullLayout> {
    if (isBegun && layout.queryIds) this.events.set(label, layout.queryIds);
    if (!this.hasLooked) this.queries ??= await this.findQueries();
    if (!this.queries) {
      if (layout.queryIds) this.events.set(label, layout.queryIds);
      return layout;
    }
    if (isBegun) this.warnOfBoth(label, this.queries);
    this.options.warn(
      `${this.queries} has UBI's queries, so the search events of ${label} are left out. Clicks count.`,
    );
    return { ...layout, hasQueryRecords: true, queryIds: isBegun ? layout.queryIds : undefined };
  }

  private warnOfBoth(events: string, queries: string): void {
    this.options.warn(
      `The search events of ${events} were counted before UBI's queries in ${queries} were seen, ` +
        'so searches that are in both count twice. Count them anew, with the queries first.',
    );
  }

  private async countedEvents(): Promise<Map<string, string[]>> {
    const stored = ((await this.options.counted?.list()) ?? []).flatMap(({ position: { path, layout } }) =>
      layout.hasUbiEvents && layout.queryIds ? [[path, layout.queryIds] as const] : [],
    );
    return new Map([...this.events, ...stored]);
  }

  /** The input whose counted search events are these queries over again. */
  private async twinOf({ queryIds = [] }: FullLayout): Promise<string | undefined> {
    return [...(await this.countedEvents())].find(([, ids]) => ids.some((id) => queryIds.includes(id)))?.[0];
  }

  private async findQueries(): Promise<string | undefined> {
    const { files, counted, settings } = this.options;
    this.hasLooked = true;
    const earlier = (await counted?.list())?.find(({ position }) => countsQueries(position.layout));
    if (earlier) return earlier.position.path;
    for (const path of files()) {
      try {
        const logs = openLogs({ path }, settings, { now: Date.now(), chunkBytes: 0, warn() {} });
        for await (const { label, layout } of logs)
          if ((layout as FullLayout).hasQueryRecords && !(await this.twinOf(layout))) return label;
      } catch (error) {
        // It is reported when that file's turn comes.
        if (!(error instanceof Problem)) throw error;
      }
    }
    return undefined;
  }
}
