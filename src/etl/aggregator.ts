import { randomUUID } from 'node:crypto';
import type { BoardsSettings } from '../config/options/board.js';
import type { ReadingSettings } from '../config/options/reading.js';
import type { Grain } from '../config/options/store.js';
import { withScratch } from '../runtime/bytes/scratch.js';
import { defineTask, WorkerPool } from '../runtime/threads/worker-pool.js';
import { Zone } from '../runtime/time/zone.js';
import { parentBoard } from '../state/boards.js';
import type { BoardCommit } from '../state/store.js';
import type { BoardRows } from '../state/tally/board-rows.js';
import { ageReference, ALL_TIME, type Interval, Slicer } from '../state/tally/slicer.js';
import { buildTallies, timeSpan } from '../state/tally/tally-builder.js';
import { buildSamples } from '../state/visitors/sample-builder.js';
import { SAMPLE_BOARD, SAMPLE_GRAINS, SAMPLE_RETENTION } from '../state/visitors/sample.js';
import type { Outcome, ParseRequest } from './chunk.js';
import { type VisitClaim, weighVisits } from './count/once.js';
import { Etl } from './etl.js';
import { pseudonymise } from './table/pseudonymise.js';
import { encodeSegment } from './table/segment.js';

export interface Slicing {
  grains: Grain[];
  /** Moments that no slice may straddle. */
  edges?: number[];
  /** A record's time that is known to come, if later than this batch's. */
  newest?: number;
  /** No query looks past this moment: age is measured from it, and what follows is one slice. */
  until?: number;
}

export interface AggregateRequest extends ParseRequest {
  slicing: Slicing;
  /** Whether to pack the additions to the all-time counts. */
  increments: boolean;
  /** Visits that other records have claimed. */
  refused?: Set<string>;
}

/** All that a batch adds to the store. */
export interface Aggregate {
  boards: BoardCommit[];
  outcomes: Outcome[];
  claims: VisitClaim[];
  segment: Uint8Array | null;
}

export type AggregatorSettings = ReadingSettings & BoardsSettings & { archivePrivacyKey?: string };

/** Runs the steps that need no store (decode, parse, enrich, count), on a thread if the chunks are large. */
export class Aggregator {
  private readonly settingsId = randomUUID();

  constructor(
    private readonly settings: AggregatorSettings,
    private readonly pool = new WorkerPool(0),
  ) {}

  aggregate(request: AggregateRequest): Promise<Aggregate> {
    const { settings, settingsId } = this;
    return this.pool.run(aggregateTask, { ...request, settings, settingsId }, bytesOf(request));
  }
}

interface Job extends AggregateRequest {
  settings: AggregatorSettings;
  /** Equal for equal settings, so that a thread keeps its parsers and their caches. */
  settingsId: string;
}

let current: { settingsId: string; etl: Etl; zone: Zone } | undefined;

function aggregate(request: Job): Aggregate {
  const { settings, settingsId, slicing, increments, refused = new Set<string>() } = request;
  if (current?.settingsId !== settingsId)
    current = { settingsId, etl: new Etl(settings), zone: new Zone(settings.timezone) };
  const { etl, zone } = current;

  // Decode, parse and enrich: each record becomes a row of every board that it feeds.
  const { boards, outcomes, tables } = etl.parse(request);
  // Count: drop a visitor's repeats where a board asks for that, then add the rows up into tallies.
  const claims = [...boards].flatMap(([board, rows]) =>
    weighVisits(board, rows, settings.boards.get(parentBoard(board)) ?? {}, zone, refused),
  );
  const commits = [...boards].flatMap(([board, rows]): BoardCommit[] => {
    const span = timeSpan(rows);
    if (!span) return [];
    const sliceOf = slicerFor(slicing, zone, span.newest, request.now);
    const counts = { board, ...span, ...withScratch(() => buildTallies(rows, { sliceOf, increments })) };
    return [counts, ...samplesOf(rows, span, request, zone)];
  });
  // Records for a masked archive are masked here, so that the store never holds them whole.
  const key = settings.archivePrivacyKey;
  const archived = key ? tables.map((table) => pseudonymise(table, key)) : tables;
  return { boards: commits, outcomes, claims, segment: request.tables ? encodeSegment(archived) : null };
}

export const aggregateTask = defineTask(
  'aggregateTask',
  (request: Job) => withScratch(() => aggregate(request)),
  (request, lend) => ({
    ...request,
    chunks: request.chunks.map((chunk) => ({ ...chunk, data: lend(chunk.data) })),
  }),
);

/** The samples of the rows that name their visitors, as a commit to the board of samples. */
function samplesOf(
  rows: BoardRows,
  span: Pick<BoardCommit, 'oldest' | 'newest'>,
  { slicing, now }: Job,
  zone: Zone,
): BoardCommit[] {
  if (rows.visitor.length === 0) return [];
  const { newest = 0, until } = slicing;
  const horizon = (until ?? ageReference(Math.max(span.newest, newest), now)) - SAMPLE_RETENTION;
  const sliceOf = slicerFor({ grains: SAMPLE_GRAINS, newest, until }, zone, span.newest, now);
  const tallies = buildSamples(rows, sliceOf).filter(({ info }) => info.to > horizon && info.from !== until);
  const total = tallies.reduce((sum, { info }) => sum + info.total, 0);
  return total > 0 ? [{ board: SAMPLE_BOARD, ...span, total, tallies, increments: [] }] : [];
}

function slicerFor(
  { grains, edges, newest = 0, until }: Slicing,
  zone: Zone,
  batchNewest: number,
  now: number,
): (time: number) => Interval {
  const slicer = new Slicer(zone, grains, until ?? ageReference(Math.max(batchNewest, newest), now), edges);
  return (time) =>
    until !== undefined && time >= until ? { from: until, to: ALL_TIME.to } : slicer.sliceOf(time);
}

export const bytesOf = ({ chunks }: Pick<ParseRequest, 'chunks'>): number =>
  chunks.reduce((sum, { data }) => sum + data.length, 0);
