import { crc32 } from '@node-rs/crc32';
import { GZIP } from '../../etl/decode/containers/containers.js';
import { detectLayout, SAMPLE_BYTES } from '../../etl/detect/detection.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Clock } from '../../runtime/time/clock.js';
import type { Intake, Position } from '../source.js';
import { compare, leadsTo, type Relation } from './comparison.js';
import { Content, type OpenFile } from './content.js';
import type { CountedFiles } from './counted-files.js';
import {
  dayOf,
  decodePosition,
  type FilePosition,
  hasOnlyOpenLine,
  namedForOtherTimes,
  resumedLayout,
} from './file-position.js';
import { type FileSource, type Fingerprints, fingerprints, sourcesWith } from './fingerprint.js';
import type { LineProbe } from './line-probe.js';
import { LineSketch } from './line-sketch.js';
import { liveName } from './listing.js';
import { PrefixChecksums, START } from './prefix-checksums.js';

export interface FinderContext {
  settings: EtlSettings;
  intake: Pick<Intake, 'position'>;
  counted: CountedFiles;
  probe: LineProbe;
  clock: Clock;
  warn(message: string): void;
}

/** The source that a file is counted under, and how far. */
export interface FoundPosition extends FileSource {
  position: FilePosition;
  relation: Relation;
  /** For a new source: a counted file that has the same first record and then differs, after so many checksums. */
  resembles?: { position: FilePosition; checksums: number };
  /** Set when the file has just been identified: the start of a new source, under which all of it would count. */
  asNew?: FoundPosition;
}

/** A file that was truncated and has grown again is noticed by its first bytes, or by its last few lines. */
const RECHECKED_LINES = 8;
const EARLIER_ENDS = 16;

const isCounted = (
  found: FoundPosition | Problem | undefined,
): found is FoundPosition & { stored: Position } => !(found instanceof Problem) && Boolean(found?.stored);

/** Finds where counting goes on in one file, as often as the file or the store changes. */
export class PositionFinder {
  /** Whoever commits moves it on. */
  latest?: FoundPosition;
  /** How its first bytes were last read, also where they hold no record. */
  detected?: FullLayout;
  private content?: Content;

  constructor(
    private readonly file: OpenFile,
    private readonly context: FinderContext,
  ) {}

  /** The file as it is now. */
  async open(): Promise<Content> {
    if (this.content && !(await this.content.intact())) this.latest = undefined;
    else if (this.content && this.latest && !this.content.short) return this.content;
    const { settings, warn } = this.context;
    const content = await Content.of(this.file, { settings, warn });
    return (this.content = (await this.asCountedEarlier(content)) ?? content);
  }

  /** Undefined while the file holds no record. */
  async find(content: Content, finished: boolean): Promise<FoundPosition | undefined> {
    return (this.latest = (await this.resume(content)) ?? (await this.identify(content, finished)));
  }

  /** Whether the store has lost commits, or another reader has made some. */
  async positionMoved(): Promise<boolean> {
    if (!this.latest?.stored) return false;
    const { source, stored, relation } = this.latest;
    const now = await this.context.intake.position(source);
    return relation.kind === 'shorter'
      ? !now || now.lines < stored.lines
      : now?.checkpoint !== stored.checkpoint;
  }

  /** The quick way, for a file that was read a moment ago: nothing before its last lines is read again. */
  private async resume(content: Content): Promise<FoundPosition | undefined> {
    if (!this.latest?.stored || this.latest.relation.kind !== 'continues') return undefined;
    const { source, position: held } = this.latest;
    if (hasOnlyOpenLine(held)) return undefined;
    const { all, end } = held.checksums;
    if (!content.packed && !(await leadsTo(content, all.at(-RECHECKED_LINES) ?? START, end)))
      return undefined;
    const stored = await this.context.intake.position(source);
    if (!stored) return undefined;
    const position = { ...decodePosition(stored), layout: held.layout };
    if (position.erased) return undefined;
    const relation = await compare(content, position, end);
    return relation.kind === 'continues' ? { source, stored, position, relation } : undefined;
  }

  /**
   * The thorough way: by the file's fingerprints. They depend on its header, which only the right encoding shows,
   * so a file that was counted in another encoding than today's is looked for in each that a position records.
   */
  private async identify(content: Content, finished: boolean): Promise<FoundPosition | undefined> {
    const { settings, counted } = this.context;
    const attempt = (change: Partial<EtlSettings>): Promise<FoundPosition | Problem | undefined> =>
      this.identifyWith({ ...settings, ...change }, content, finished).catch((error: unknown) => {
        if (error instanceof Problem && ['unreadable_input', 'invalid_option'].includes(error.code))
          return error;
        throw error;
      });
    const asGiven = await attempt({});
    if (!isCounted(asGiven)) {
      const recorded = new Set((await counted.list()).map(({ position }) => position.layout.encoding));
      recorded.delete(settings.encoding ?? 'utf-8');
      for (const encoding of recorded) {
        const found = await attempt({ encoding });
        if (isCounted(found) && found.position.layout.encoding === encoding) return found;
      }
    }
    if (!(asGiven instanceof Problem)) return asGiven;
    // A count that is in doubt does not stop a file that was begun: it goes on with its stored layout.
    const begun = settings.columns ? undefined : await attempt({ columns: ['count=-'] });
    if (!isCounted(begun) || hasOnlyOpenLine(begun.position)) throw asGiven;
    return { ...begun, asNew: undefined };
  }

  private async identifyWith(
    settings: EtlSettings,
    content: Content,
    finished: boolean,
  ): Promise<FoundPosition | undefined> {
    const { clock, probe } = this.context;
    const sample = await content.sample();
    if (sample.length === 0) return undefined;
    const complete = finished && sample.length < SAMPLE_BYTES;
    const layout = detectLayout(
      sample,
      { name: this.file.label, complete, now: clock(), kind: 'file' },
      settings,
    );
    this.detected = layout;
    const prints = fingerprints(sample, layout, this.file.path);
    if (!prints || !(prints.settled || finished)) return undefined;

    const sources = await this.sourcesOf(prints);
    const candidates = [...sources, ...(await this.misnamedSources(sample))];
    const { counted, resembles } = await findCounted(content, candidates, layout);
    const start = {
      path: this.file.path,
      layout,
      checksums: new PrefixChecksums(),
      sketch: new LineSketch(),
      opening: await probe.opening(content, layout),
      lines: 0,
    };
    const asNew: FoundPosition = {
      ...sources.find(({ stored }) => !stored)!,
      position: { ...start, ...(!prints.settled && { misnamed: true }) },
      relation: { kind: 'continues' },
    };
    return counted
      ? { ...counted, position: this.resumed(counted.position, layout), asNew }
      : { ...asNew, resembles, asNew };
  }

  private resumed(position: FilePosition, detected: FullLayout): FilePosition {
    const { offset, sum } = position.checksums.end;
    const { date = detected.date, namedTime } = position.layout;
    const layout = resumedLayout(position.layout, detected, this.context.settings);
    return {
      ...position,
      layout: hasOnlyOpenLine(position)
        ? { ...detected, encoding: layout.encoding, date, namedTime }
        : layout,
      misfits: layout.encoding === position.layout.encoding ? position.misfits : undefined,
      earlierEnds: [...(position.earlierEnds ?? []), { offset, sum }].slice(-EARLIER_ENDS),
    };
  }

  /** The sources that were named after a part of a first record, and that begin as the sample does. */
  private async misnamedSources(sample: Buffer): Promise<FileSource[]> {
    const beginsAlike = ({ checksums }: FilePosition): boolean => {
      const last = checksums.all.findLast(({ offset }) => offset <= sample.length);
      return last !== undefined && crc32(sample.subarray(0, last.offset)) === last.sum;
    };
    const files = (await this.context.counted.list()).filter(
      ({ position }) =>
        position.misnamed &&
        position.lines > 0 &&
        // Any number of files may begin with one short line.
        (!hasOnlyOpenLine(position) || liveName(position.path) === liveName(this.file.path)) &&
        beginsAlike(position),
    );
    return Promise.all(
      files.map(async ({ source }) => ({ source, stored: await this.context.intake.position(source) })),
    );
  }

  /**
   * Release 0.1 undid only gzip, and took what was inside for text, even a tar archive or a JSON wrapper. A file
   * that it began goes on being read in that way, since its offsets mean nothing in any other.
   */
  private async asCountedEarlier({ containers, options }: Content): Promise<Content | undefined> {
    if (containers.every((name) => name === GZIP.name)) return undefined;
    const text = await Content.of(this.file, { ...options, containers: [GZIP] });
    const prints = fingerprints(await text.sample(), { headerBytes: 0, headerLines: 0 }, this.file.path);
    return prints && (await findCounted(text, await this.sourcesOf(prints))).counted ? text : undefined;
  }

  private async sourcesOf({ own, others }: Fingerprints): Promise<FileSource[]> {
    return (
      await Promise.all([own, ...others].map((print) => sourcesWith(print, this.context.intake)))
    ).flat();
  }
}

/**
 * The counted file that this one continues, else one that it is the beginning of, else the one that it resembles most.
 * Of several that it continues, which `--as-new` brings about, it is the one of its own day, at its own path, or else the longest.
 */
async function findCounted(
  content: Content,
  sources: FileSource[],
  layout?: FullLayout,
): Promise<Pick<FoundPosition, 'resembles'> & { counted?: FoundPosition }> {
  const matches: FoundPosition[] = [];
  let resembles: FoundPosition['resembles'];
  for (const { source, stored } of sources) {
    if (!stored) continue;
    const position = decodePosition(stored);
    if (position.erased || (layout && namedForOtherTimes(layout, position.layout))) continue;
    const relation = await compare(content, position);
    if (relation.kind !== 'differs') matches.push({ source, stored, position, relation });
    else if (relation.agreed > (resembles?.checksums ?? 0))
      resembles = { position, checksums: relation.agreed };
  }
  const continues = ({ relation }: FoundPosition): number => Number(relation.kind === 'continues');
  const isOfDay = ({ position }: FoundPosition): number =>
    Number(layout && content.options.settings.logDate ? dayOf(position.layout) === dayOf(layout) : 0);
  const isHere = ({ position }: FoundPosition): number => Number(position.path === content.file.path);
  const length = ({ position }: FoundPosition): number => position.checksums.end.offset;
  matches.sort(
    (a, b) =>
      continues(b) - continues(a) ||
      isOfDay(b) - isOfDay(a) ||
      isHere(b) - isHere(a) ||
      length(b) - length(a),
  );
  return { counted: matches.at(0), resembles };
}
