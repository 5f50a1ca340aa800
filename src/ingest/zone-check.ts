import type { ClockReading, Outcome } from '../etl/chunk.js';
import type { Notices } from '../runtime/logging/notices.js';
import type { Clock } from '../runtime/time/clock.js';
import type { CommitEvent } from './steps.js';
import { sourceKind } from './position.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
/** The offsets from UTC that clocks are set to. */
const OFFSETS = [
  ...Array.from({ length: 27 }, (_, index) => index - 12),
  ...[-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75],
].map((hours) => hours * HOUR);
/** How long a fresh record may be on its way, and how far its sender's clock may be ahead. */
const [MAX_DELAY, MAX_LEAD] = [90 * SECOND, 30 * SECOND];
/** An old log is hardly ever old by whole hours to within this. */
const EXACT = 5 * SECOND;
const MIN_RECORDS = 3;
const MIN_SPAN = 3 * SECOND;
/** A Kafka message that was sent longer ago is part of a backlog, and so long is a backlog remembered. */
const FRESH = 10 * MINUTE;

/** What the latest records of one source have shown. */
interface Evidence {
  /** When it last had a record that no zone would make fresh. */
  staleAt: number;
  /** Since then, the records that one other zone would make fresh. */
  run?: { offset: number; since: number; delay: number; records: number };
}

/** Notices live records whose times name no zone, and are written in another than they are read in. */
export class ZoneCheck {
  private readonly sources = new Map<string, Evidence>();

  constructor(
    private readonly notices: Notices,
    private readonly clock: Clock = Date.now,
  ) {}

  readonly onCommit = ({ batch, results }: CommitEvent): void => {
    const kind = sourceKind(batch.source);
    results.forEach((outcome, index) => {
      if (!outcome.clocks || outcome.repeat) return;
      this.observe(kind === 'http' ? 'POST /events' : batch.chunks[index].label, outcome);
    });
  };

  /** `label` is that of the outcome's chunk. */
  observe(label: string, { clocks = [], accepted, rejected, filtered }: Outcome): void {
    const now = this.clock();
    const last = clocks.at(-1);
    if (!last || now - last.arrived > FRESH) return;
    const name = label.replace(/(?<=\/\d+)@\d+$/, '');
    const evidence = this.evidenceOf(name, now);
    const offset = offsetOf(last);
    if (offset === undefined || offsetOf(clocks[0]) !== offset) {
      evidence.staleAt = now;
      evidence.run = undefined;
    } else if (offset !== last.offset) {
      const delay = delayOf(last, offset);
      if (evidence.run?.offset !== offset) evidence.run = { offset, since: last.arrived, delay, records: 0 };
      const { run } = evidence;
      run.records += accepted + rejected + filtered;
      // A backlog passes through every age, but it does not stay at one.
      const span = last.arrived - run.since;
      const keepsPace = span >= MIN_SPAN && Math.abs(delay - run.delay) <= span / 2;
      const isExact =
        now - evidence.staleAt > FRESH && clocks.every((each) => Math.abs(delayOf(each, offset)) <= EXACT);
      if (run.records >= MIN_RECORDS && (keepsPace || isExact))
        this.notices.raise('wrong_zone', describe(name, offset, last), name);
    }
  }

  private evidenceOf(name: string, now: number): Evidence {
    let evidence = this.sources.get(name);
    if (evidence) return evidence;
    // Watched files come and go.
    for (const [other, { staleAt, run }] of this.sources)
      if (now - Math.max(staleAt, run?.since ?? 0) > HOUR) this.sources.delete(other);
    this.sources.set(name, (evidence = { staleAt: -Infinity }));
    return evidence;
  }
}

const delayOf = ({ written, arrived }: ClockReading, offset: number): number => arrived - (written - offset);

/** The offset from UTC under which the record was made just before it arrived. */
const offsetOf = (clock: ClockReading): number | undefined =>
  OFFSETS.find((offset) => delayOf(clock, offset) <= MAX_DELAY && delayOf(clock, offset) >= -MAX_LEAD);

function describe(name: string, offset: number, { offset: used }: ClockReading): string {
  const hours = Math.abs(offset - used) / HOUR;
  const effect =
    offset < used
      ? 'behind the clock, so recent windows miss them'
      : 'ahead of the clock, so they are rejected';
  return (
    `The records of ${name} are ${hours} ${hours === 1 ? 'hour' : 'hours'} ${effect}. Their times name no zone, and are read as ` +
    `${written(used)} but seem to be in ${written(offset)}. Give their zone with --log-timezone, which is --timezone by default.`
  );
}

const written = (offset: number): string =>
  `${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
