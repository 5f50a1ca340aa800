import { openLogs } from '../../etl/decode/log-file.js';
import { type EtlSettings, type FullLayout, isKeyed } from '../../etl/detect/layout.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Content } from './content.js';
import type { CountedFiles } from './counted-files.js';
import { Doubt } from './doubt.js';
import type { FilePosition, Span } from './file-position.js';
import { joined, overlap, SearchSpans } from './search-spans.js';

export interface UbiRunOptions {
  /** The run's inputs that can be read twice. */
  files(): string[];
  settings: EtlSettings;
  warn(message: string): void;
}

type Side = 'queries' | 'events';

/** Which of UBI's files an input is. A layout of 0.2 tells only by its keys. */
function sideOf(layout: FullLayout): Side | undefined {
  const has = (key: string): boolean => isKeyed(layout) && Boolean(layout.columns?.includes(key));
  if (layout.off?.includes('type') || layout.kind === 'access') return undefined;
  if (layout.hasUbiEvents || has('actionname')) return 'events';
  return layout.hasQueryRecords || has('queryid') ? 'queries' : undefined;
}

/** The side whose searches the layout counts. */
const countingSide = (layout: FullLayout): Side | undefined =>
  sideOf(layout) === 'events' && layout.hasQueryRecords ? undefined : sideOf(layout);

/**
 * OpenSearch UBI notes a search twice: as a query, and as an event. Search events are left out where an input of the
 * run has queries, or the store has those of their time. Queries are refused where such events have counted. Only a
 * run that meets events looks ahead at its inputs.
 */
export class UbiRun {
  /** The label of an input that has queries. */
  private queries?: string;
  /** The label of an input whose search events have counted, in a run that stores nothing. */
  private events?: string;
  private hasLooked = false;
  private readonly spans: SearchSpans;

  constructor(private readonly options: UbiRunOptions) {
    this.spans = new SearchSpans(options.settings);
  }

  /** The layout to read an input by, in a run that stores nothing. */
  async layoutFor(layout: FullLayout, label: string): Promise<FullLayout> {
    const side = countingSide(layout);
    if (side === 'queries' && this.events)
      throw new Problem(
        'unreadable_input',
        `${label} has UBI's queries, which may repeat the search events of ${this.events}. Give it before that input.`,
      );
    if (side === 'queries') this.queries ??= label;
    if (side !== 'events') return layout;
    const queries = await this.queriesOfRun();
    if (queries) return this.withoutSearches(layout, label, queries, 'give that input without the queries');
    this.events ??= label;
    return layout;
  }

  /** The position to count the rest of a file from. May throw a `Doubt`. */
  async positionFor(
    content: Content,
    position: FilePosition,
    { counted, asNew }: { counted: CountedFiles; asNew?: boolean },
  ): Promise<FilePosition> {
    const { layout } = position;
    const side = countingSide(layout);
    if (!side) return position;
    const { label, path } = content.file;
    const before = await this.spans.before(content, position);
    const leftOut = (queries: string, files: string): FilePosition => ({
      ...position,
      searches: before,
      layout: this.withoutSearches(
        layout,
        label,
        queries,
        `import the queries, and then that file alone with --as-new. If any of it has counted, begin with "hotsearch erase ${files}"`,
      ),
    });
    const erasing = (...paths: string[]): string =>
      paths.map((each) => `--reimport ${printable(each)}`).join(' ');

    const ofRun = side === 'events' && (await this.queriesOfRun());
    if (ofRun) return leftOut(ofRun, erasing(path, ofRun));
    const rest = await this.spans.after(content, position);
    const twin = asNew ? undefined : await this.twinOf(side, rest, counted);
    if (twin && side === 'events') return leftOut(printable(twin.path), erasing(path, twin.path));
    if (twin)
      throw new Doubt(content.file, {
        reason: "it has UBI's queries for the time of the search events of",
        counted: twin,
        advice:
          `If they are the same searches, begin with "hotsearch erase ${erasing(twin.path)}", and import the queries ` +
          'first. To count both, import or ship it with --as-new.',
      });
    if (side === 'queries') this.queries ??= label;
    return { ...position, searches: joined(before, rest) };
  }

  /** Says that the run has a new file. */
  expire(): void {
    this.hasLooked = false;
  }

  private withoutSearches(layout: FullLayout, label: string, queries: string, wayOn: string): FullLayout {
    this.options.warn(
      `${queries} has UBI's queries, so the search events of ${label} are left out. Clicks count. ` +
        `If they are other searches, ${wayOn}.`,
    );
    return { ...layout, hasQueryRecords: true };
  }

  /** A file of the other side whose counted searches are of that time. */
  private async twinOf(side: Side, span: Span, counted: CountedFiles): Promise<FilePosition | undefined> {
    for (const file of span ? await counted.list() : []) {
      const { layout, searches } = file.position;
      const theirs = searches ? sideOf(layout) : countingSide(layout);
      if (theirs && theirs !== side && overlap(span, await this.spans.ofCounted(file))) return file.position;
    }
    return undefined;
  }

  private async queriesOfRun(): Promise<string | undefined> {
    if (!this.hasLooked) this.queries ??= await this.findQueries();
    return this.queries;
  }

  private async findQueries(): Promise<string | undefined> {
    const { files, settings } = this.options;
    this.hasLooked = true;
    for (const path of files()) {
      try {
        const logs = openLogs({ path }, settings, { now: Date.now(), chunkBytes: 0, warn() {} });
        for await (const { label, layout } of logs) if ((layout as FullLayout).hasQueryRecords) return label;
      } catch (error) {
        // It is reported when that file's turn comes.
        if (!(error instanceof Problem)) throw error;
      }
    }
    return undefined;
  }
}
