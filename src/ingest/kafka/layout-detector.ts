import { createHash } from 'node:crypto';
import { type SourceSettings, sourceSettings, UNDESCRIBED } from '../../config/options/source.js';
import { bytesPerUnit } from '../../etl/decode/encoding.js';
import { outerFraming } from '../../etl/decode/framing.js';
import { type EtlSettings, type FullLayout, isKeyed } from '../../etl/detect/layout.js';
import { Problem } from '../../runtime/errors/problem.js';
import { fitOf, gatherHeaders, type Header, type HeaderFit, withoutRows } from './header-rows.js';
import { LayoutTrial } from './layout-trial.js';
import { endOf, probeOf, startOf } from './message-sample.js';

/** How a partition's messages are read. It is kept with the position, so every worker reads them alike. */
export interface Detection {
  /** A hash of the options that it was found under. Changing one starts the detection again. */
  options: string;
  layout: FullLayout;
  /** By how many records the format leads its rivals. */
  formatVotes: number;
  /** Kept even while the messages are read otherwise, since a header is sent only once. */
  headers?: Header[];
}

/** Detection ends once a candidate leads by this many records, so a few stray messages cannot decide it. */
const SETTLED = 20;
/** Of each batch of a table whose header is borne out, this much is checked. */
const GLANCE_BYTES = 256;

/** Finds the format of one topic from its records. */
export class LayoutDetector {
  /** A hash of the options that detection goes by. */
  readonly options: string;
  readonly trial: LayoutTrial;
  /** The topic's reading options. */
  readonly own: SourceSettings;
  /** How the topic would be read without the options that name a reading. */
  private readonly unaided?: LayoutTrial;
  private readonly inEncoding = new Map<string, LayoutDetector>();

  /** `recorded` is the encoding of a partition in mid-read, for which the options name none. */
  constructor(
    private readonly topic: string,
    readonly settings: EtlSettings,
    recorded?: string,
  ) {
    const { format, encoding, logFormat, columns, logDate, dateOrder, envelope } = settings;
    // Without --envelope, the hash must stay that of a stored detection.
    const chosen = JSON.stringify([
      format,
      encoding,
      logFormat,
      columns,
      logDate,
      dateOrder,
      ...(envelope ?? []),
    ]);
    this.options = createHash('sha256').update(chosen).digest('base64url').slice(0, 8);
    const reading = { ...settings, encoding: encoding ?? recorded };
    this.trial = new LayoutTrial(topic, reading);
    this.own = sourceSettings(settings);
    if (format ?? logFormat ?? columns ?? envelope)
      this.unaided = new LayoutTrial(topic, { ...reading, ...UNDESCRIBED });
  }

  /** The detector for a partition whose position holds this detection: one that keeps its encoding. */
  resuming(stored: Detection | undefined): LayoutDetector {
    if (stored?.options !== this.options || stored.formatVotes === 0 || this.settings.encoding) return this;
    const { encoding, headerBytes } = stored.layout;
    // A byte-order mark speaks only for the messages that have it.
    if (encoding === 'utf-8' || (bytesPerUnit(encoding) > 1 && headerBytes > 0)) return this;
    const detector = this.inEncoding.get(encoding) ?? new LayoutDetector(this.topic, this.settings, encoding);
    this.inEncoding.set(encoding, detector);
    return detector;
  }

  /** How many records of a sample of these messages would be read if no reading were named. */
  readableUnaided(messages: Buffer[], now: number): number {
    if (!this.unaided || messages.length === 0) return 0;
    const sample = startOf(messages);
    try {
      return this.unaided.readable(sample, this.unaided.detect(sample, now), now);
    } catch (error) {
      if (error instanceof Problem) return 0;
      throw error;
    }
  }

  /** The detection for these messages, given the one for those before. */
  revise(stored: Detection | undefined, messages: Buffer[], now: number): Detection {
    const known = stored?.options === this.options ? this.withoutGuesses(stored) : undefined;
    if (known && this.holds(known, messages, now)) return known;

    const first = this.trial.detect(startOf(messages), now);
    const headers = gatherHeaders(known?.headers ?? [], first, messages, this.trial, now);
    const headerRows = headers.map(({ layout }) => layout.headerRow);
    const probe = withoutRows(probeOf(messages), headerRows);
    const start =
      headers.length > 0 ? this.trial.detect(withoutRows(startOf(messages), headerRows), now) : first;
    const end = this.trial.detect(withoutRows(endOf(messages), headerRows), now);
    const plain = this.voteOnFormat(known, [start, end], probe, now);
    return headers.length > 0 ? this.weighHeaders({ ...plain, headers }, probe, now) : plain;
  }

  /** The layout of a message that says itself how it is read: it begins with a header row, or is JSON. */
  ownLayout(message: Buffer, now: number): FullLayout | undefined {
    try {
      const layout = this.trial.detect(message, now);
      return layout.headerRow || outerFraming(layout) === 'json' ? layout : undefined;
    } catch (error) {
      if (error instanceof Problem) return undefined;
      throw error;
    }
  }

  /** A stored detection may have guessed a date, which the timestamps know, or believed a header at first sight. */
  private withoutGuesses(stored: Detection): Detection {
    const { date, time, ...undated } = stored.layout;
    const isGuessed = (date ?? time) !== undefined && !this.settings.logDate && !undated.namedTime;
    const layout = isGuessed ? undated : stored.layout;
    if (!layout.headerRow || stored.headers) return { ...stored, layout };
    return { ...stored, layout, formatVotes: 0, headers: [{ layout, rows: 0 }] };
  }

  private holds({ layout, formatVotes, headers = [] }: Detection, messages: Buffer[], now: number): boolean {
    if (formatVotes < SETTLED) return false;
    if (!layout.headerRow) return headers.every(({ rows }) => rows === 0);
    const { own, foreign } = fitOf({ layout, rows: 0 }, probeOf(messages, GLANCE_BYTES), this.trial, now);
    return own > 0 && foreign === 0;
  }

  /** The leader among the layouts that need no header. */
  private voteOnFormat(
    before: Detection | undefined,
    found: FullLayout[],
    probe: Buffer,
    now: number,
  ): Detection {
    const { layout, votes } = found
      .map((each) => ({ layout: each, votes: this.trial.readable(probe, each, now) }))
      .reduce((best, each) => (each.votes > best.votes ? each : best));
    const known = before && !before.layout.headerRow && before.formatVotes > 0 ? before : undefined;
    if (known && shapeOf(known.layout) === shapeOf(layout))
      return { ...known, formatVotes: known.formatVotes + votes };
    if (known && known.formatVotes >= SETTLED) return known;
    if (known && known.formatVotes > votes && this.trial.readable(probe, known.layout, now) >= votes)
      return { ...known, formatVotes: known.formatVotes - votes };
    return { options: this.options, layout, formatVotes: votes };
  }

  /** Reads the messages as a table if they are rows of one, and else as `plain` does. */
  private weighHeaders(plain: Required<Detection>, probe: Buffer, now: number): Detection {
    const { encoding } = plain.layout;
    const fits = plain.headers.map(({ layout, rows }) =>
      fitOf({ layout: { ...layout, encoding, mixed: true }, rows }, probe, this.trial, now),
    );
    const best = fits.reduce((leader, each) => (each.own > leader.own ? each : leader));
    const rival = this.trial.readable(probe, plain.layout, now);
    if (!beatsPlain(best, rival, plain)) return plain;
    const rows = best.own > 0 || best.rows >= SETTLED ? best.rows + best.own : Math.max(best.rows - rival, 0);
    const headers = plain.headers.map((header, index) =>
      fits[index] === best ? { ...header, rows } : header,
    );
    return { ...plain, layout: best.layout, formatVotes: rows, headers };
  }
}

/** `rival` is how many of the same lines `plain` reads. A table leaves the lines that it refuses to other formats. */
function beatsPlain({ rows, own, foreign, misreads }: HeaderFit, rival: number, plain: Detection): boolean {
  // A bad row of a table may well look like a good line of something else.
  if (foreign === 0 && rows > 0 && rows + own >= Math.min(rival, SETTLED)) return true;
  if (rows === 0 && plain.formatVotes - rival >= SETTLED) return false;
  if (own === 0) return plain.formatVotes === 0;
  return foreign === 0 ? 2 * own > rival : own + (misreads ? 0 : foreign) >= rival;
}

/** The keys of JSON records may differ from one sample to the next, and still be read alike. */
function shapeOf(layout: FullLayout): string {
  const { envelopes, format, kind, separator, headerRow, columns } = layout;
  return JSON.stringify([envelopes, format, kind, separator, headerRow, isKeyed(layout) || columns]);
}
