import type { AggregateRequest } from '../etl/aggregator.js';
import type { Chunk, Outcome, Reject } from '../etl/chunk.js';

/** How far a source has been counted. */
export interface Position {
  /** Where to go on, in the source's own terms, such as a Kafka offset. */
  checkpoint: string;
  /** Lines read so far. A replay must give each line the same number: the archive and claims rely on it. */
  lines: number;
}

/** Marks a chunk that its sender may send again. */
export interface Origin {
  id: string;
  /** A chunk whose sequence is not above the highest counted for its `id` is a repeat. */
  sequence: number;
  /** Seconds for which the origin is remembered; for ever if absent. */
  ttl?: number;
  /** Of the content, to tell a true repeat from a reused id. */
  checksum?: string;
}

export interface SourceChunk extends Chunk {
  origin?: Origin;
}

/** The next records of a source, counted whole or not at all. */
export interface Batch {
  /**
   * A stable name, such as `kafka:search-log-topic#0`. It decides the shard; names that differ only in a
   * final `#N` get consecutive shards. Origins are remembered in the shard of the source that carried them.
   */
  source: string;
  /**
   * Names the numbering of `lines` for the archive; `source` if absent. The same stream and line must
   * always mean the same record, even after the store has lost its latest commits.
   */
  stream?: string;
  /** The position that the batch starts from; null for a new source. */
  from: Position | null;
  to: Position;
  /** May be empty, to move the position alone. */
  chunks: SourceChunk[];
  /** The newest record, in epoch seconds, that the source is known to hold further on. Saves compaction work. */
  newestAhead?: number;
  /** Records that the source itself refused, such as Kafka messages without a value. */
  rejects?: Reject[];
  /** Seconds after which the position of a short-lived source may be forgotten. */
  ttl?: number;
  /** The records cannot be read again, so their commit waits for `--redis-wait`. */
  durable?: boolean;
}

export interface ChunkResult extends Outcome {
  /** Set when the origin had been counted: `different` if under another checksum. It was not counted again. */
  repeat?: 'same' | 'different';
}

/** Not committed: the stored position was not `from`. Read it again and go on from there. */
export type BatchResult = { committed: true; results: ChunkResult[] } | { committed: false };

/** Departures from what a service counts, for a caller that needs less, or more of the rejected lines. */
export type PrepareOptions = Partial<Omit<AggregateRequest, 'chunks' | 'refused'>>;

export interface CommitOptions {
  /** Ends the wait for a store that is away; the commit then rejects with the store's Problem. */
  signal?: AbortSignal;
}

export interface PreparedBatch {
  /** One for each chunk, as soon as it is parsed. */
  outcomes(): Promise<Outcome[]>;
  /** Waits and retries while the store is away or full, or the archive's backlog is at its limit. */
  commit(options?: CommitOptions): Promise<BatchResult>;
}

/** What a source sees of the pipeline. */
export interface Intake {
  /** Waits and retries while the store is away. */
  position(source: string, options?: CommitOptions): Promise<Position | null>;
  /** Those of all lasting sources, by name. It waits as `position` does. */
  positions(options?: CommitOptions): Promise<Map<string, Position>>;
  /**
   * Starts parsing at once, on a worker thread if the batch is large, and leaves the chunks' data as it is.
   * Prepare the next batches while one commits, and commit them in order.
   */
  prepare(batch: Batch, options?: PrepareOptions): PreparedBatch;
}

export interface SourceStatus {
  name: string;
  /** Why it cannot read at present; null when all is well. */
  trouble: string | null;
  /** Records or bytes not counted yet, by partition or file. */
  lag: { name: string; behind: number; unit: 'records' | 'bytes' }[];
  /** Events that may mean lost records, such as offsets that retention deleted, counted by a stable code. */
  incidents: Record<string, number>;
}

/** A source that runs as long as the service does. */
export interface Source {
  /** Begins reading in the background. A server that is away is trouble, not failure. */
  start(): void;
  /** Commits the batch in hand and lets go. */
  stop(): Promise<void>;
  status(): SourceStatus;
}
