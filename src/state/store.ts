import { createHash, randomBytes } from 'node:crypto';
import { Problem } from '../runtime/errors/problem.js';

/** An immutable table of counts for the slice `[from, to)`, kept as pieces split by keyword range. */
export interface TallyInfo {
  id: string;
  from: number;
  to: number;
  total: number;
  /** The most that dropping rare keywords has taken from any one keyword. */
  error: number;
  keywords: number;
  bytes: number;
  pieces: number;
}

export interface Tally {
  info: TallyInfo;
  pieces: Uint8Array[];
}

export interface KeywordCount {
  keyword: string;
  count: number;
}

export interface CountsPage {
  items: KeywordCount[];
  cursor: string | null;
}

/** One board within one shard. Times are epoch seconds. */
export interface BoardState {
  board: string;
  total: number;
  oldest: number;
  newest: number;
  /** The most that dropping rare keywords has taken from any all-time count. */
  error: number;
  /** Retention has dropped tallies up to this time; 0 if none. */
  retainedFrom: number;
  /** Changes whenever the counts or the list of tallies do. */
  version: string;
}

export interface BoardCommit {
  board: string;
  total: number;
  oldest: number;
  newest: number;
  tallies: Tally[];
  /** Additions to the all-time counts, packed by `PackWriter`. */
  increments: Uint8Array[];
  /** What the increments already lack, when they come from a backup. */
  error?: number;
}

/** Moves a position, on condition that it still is `expected`. */
export interface PositionMove {
  source: string;
  expected: string | null;
  next: string;
  /** Seconds after which the position may be forgotten. Such positions are not listed. */
  ttl?: number;
}

/** The records of a stream's lines `[from, to)`, waiting for the archive. */
export interface Segment {
  from: number;
  to: number;
  /** When it was committed, in epoch milliseconds. */
  at: number;
  data: Uint8Array;
}

/** The caller may `release` its byte arrays afterwards, but not change them. */
export interface Commit {
  positions: PositionMove[];
  boards: BoardCommit[];
  archive?: { stream: string; segment: Segment };
  /** Running totals to add to, such as `accepted` and `rejected:empty_keyword`. */
  counters?: Record<string, number>;
  /** Its source cannot be read again, so it is made as by `Store.durably`. */
  durable?: boolean;
}

/** A commit's byte arrays: each board's pieces and then its increments, and last the archive's segment. */
export function blobsOf(boards: BoardCommit[], segment?: Uint8Array | null): Uint8Array[] {
  const blobs = boards.flatMap(({ tallies, increments }) => [
    ...tallies.flatMap(({ pieces }) => pieces),
    ...increments,
  ]);
  return segment ? [...blobs, segment] : blobs;
}

export interface Backlog {
  stream: string;
  /** The first line that is not archived yet. The first segment may begin before it. */
  from: number;
  /** The end of the last segment. */
  to: number;
  bytes: number;
  /** When the oldest waiting segment was committed. */
  since: number;
}

/** Records that wait for the archive. They are committed with the counts, so neither gets ahead. */
export interface Outbox {
  backlog(): Promise<Backlog[]>;
  /** A stream's oldest segments that end `after` a line: at least one, and no more once `maxBytes` is reached. */
  segments(stream: string, maxBytes: number, after?: number): Promise<Segment[]>;
  /** Marks the lines before `to` as archived, if the backlog still begins at `from`. */
  release(stream: string, from: number, to: number): Promise<boolean>;
}

/**
 * A board's all-time counts within one shard. A commit only queues its packs of increments, so that it stays
 * short. Reads flush what waits, and so see every commit that came before them.
 */
export interface AllTimeCounts {
  /** How many packs wait. */
  waiting(board: string): Promise<number>;
  /** Replaces up to `limit` of the oldest packs by their `sum`, unless one has been flushed meanwhile. */
  coalesce(board: string, limit: number, sum: (packs: Uint8Array[]) => Promise<Uint8Array[]>): Promise<void>;
  /** Adds the packs that wait now to the counts, one at a time. Give `waiting` if it is known. */
  flush(board: string, waiting?: number): Promise<void>;
  /** The highest counts, ties in code point order. */
  head(board: string, depth: number): Promise<KeywordCount[]>;
  lookup(board: string, keywords: string[]): Promise<number[]>;
  /** About `limit` counts in no set order. The first cursor and the last are null. A count may come twice. */
  scan(board: string, cursor: string | null, limit: number): Promise<CountsPage>;
  /** If the board holds more than `cap` keywords, drops the rarest down to `keep` and raises its `error`. */
  trim(board: string, cap: number, keep: number): Promise<void>;
  /**
   * The increments committed since `cursor` (null: from now on). They are kept only while someone asks,
   * and only the latest; `missed` tells that some are gone.
   */
  changes(
    board: string,
    cursor: number | null,
  ): Promise<{ increments: Uint8Array[]; cursor: number; missed: boolean }>;
}

export interface Replacement {
  board: string;
  remove: TallyInfo[];
  /** Tallies whose pieces are all staged. */
  add: TallyInfo[];
  retainedFrom?: number;
  /** While a snapshot holds the shard, only a replacement that carries its id is accepted. */
  snapshot?: string;
  erased?: Erased;
}

/**
 * What a replacement takes out of its board. The board's `oldest` and `newest` shrink to the tallies that are left,
 * and a board that has nothing left is forgotten.
 */
export interface Erased {
  total: number;
  /** How far off this leaves any all-time count. */
  error: number;
  /** Packs of negative increments. A count that reaches zero is deleted. */
  increments: Uint8Array[];
  /** A lasting position that moves in the same step. If it has moved already, the replacement is refused. */
  move?: Omit<PositionMove, 'ttl'>;
}

export interface Tallies {
  /** One consistent list. */
  list(board: string): Promise<TallyInfo[]>;
  /** Null once the tally has been replaced. With `orSummary`, a piece in the history may come as its `Summary`. */
  piece(id: string, index: number, orSummary?: boolean): Promise<Uint8Array | null>;
  /** Stores a piece of a tally to come. It is discarded if no replacement adopts it. */
  stage(id: string, index: number, piece: Uint8Array): Promise<void>;
  /**
   * Drops the staged pieces of a tally, so that no replacement can adopt it. It leaves a tally that is listed, and any
   * while a snapshot holds the shard, since an erasure may be about to list it.
   */
  discard(id: string): Promise<void>;
  /** Atomic. If a tally to remove is gone, or the shard is held, discards the staged ones and answers false. */
  replace(replacement: Replacement): Promise<boolean>;
}

/** What a shard held at one moment. */
export interface ShardState {
  positions: Map<string, string>;
  boards: { state: BoardState; tallies: TallyInfo[] }[];
  counters: Record<string, number>;
  backlog: Backlog[];
}

/**
 * A store's part in snapshots; use it through `Snapshot`. One snapshot at a time holds a shard. Commits go on
 * meanwhile, but no tally is replaced and no count is trimmed. Before a later commit first changes an all-time
 * count, the count is saved (copy on write).
 */
export interface Snapshots {
  /** Null while another snapshot holds the shard. */
  take(id: string): Promise<ShardState | null>;
  /** False once the lease has lapsed. */
  renew(id: string): Promise<boolean>;
  release(id: string): Promise<void>;
  held(): Promise<boolean>;
  /** As `AllTimeCounts.scan`, but it flushes nothing. */
  scan(board: string, cursor: string | null, limit: number): Promise<CountsPage>;
  /** The saved count of each keyword, or null if it has not changed. */
  saved(board: string, keywords: string[]): Promise<(number | null)[]>;
}

/** First-come claims, which let a board count a keyword once a visitor. */
export interface ClaimRequest {
  /** Claims of one bucket expire together, `ttl` seconds after the last one, and are at most `cap`. */
  bucket: string;
  ttl: number;
  cap: number;
  claims: { key: string; owner: string }[];
}

/** The state of the sources that belong to it. Whatever a commit touches lies in one shard. */
export interface Shard {
  readonly tallies: Tallies;
  readonly allTime: AllTimeCounts;
  readonly outbox: Outbox;
  readonly snapshots: Snapshots;
  /** Atomic: applies everything, or answers false and changes nothing when a position has moved. */
  commit(commit: Commit): Promise<boolean>;
  position(source: string): Promise<string | null>;
  positions(): Promise<Map<string, string>>;
  /** All of them, or those of `names` that it has. */
  boards(names?: string[]): Promise<BoardState[]>;
  counters(): Promise<Record<string, number>>;
  /** For each claim: whether it is its owner's, now or from before. A full bucket grants every new claim. */
  claim(request: ClaimRequest): Promise<{ granted: boolean[]; full: boolean }>;
}

/** Small values that belong to no shard: the store's settings, rules, logs. */
export interface Documents {
  get(name: string): Promise<string | null>;
  /** Writes `next` if the document still is `expected`. */
  swap(name: string, expected: string | null, next: string): Promise<boolean>;
  /** Adds entries, oldest first, to a log that keeps its newest `keep`. */
  append(log: string, entries: string[], keep: number): Promise<void>;
  /** Newest first. */
  tail(log: string, limit: number): Promise<string[]>;
  remove(log: string, entries: string[]): Promise<void>;
}

/** Where a store lies. */
export interface Whereabouts {
  /** For messages. */
  address: string;
  /** A copy has none of these. The store itself keeps at least one through a restart, a failover or a new name. */
  signs: string[];
}

/** The store answers, but may not be used as things are. A running process waits, and one that starts is refused. */
export class UnfitStore extends Problem {
  constructor(message: string) {
    super('store_unavailable', message);
  }
}

/** While the store is away or full, every method fails quickly with the Problem `store_unavailable`. */
export interface Store {
  /** Where it is, without credentials. */
  readonly location: string;
  readonly shards: Shard[];
  readonly documents: Documents;
  /** Deletes the buckets of claims that `choose` picks from those that exist. */
  dropClaims(choose: (buckets: string[]) => string[]): Promise<void>;
  /**
   * For a change that cannot be read again from anywhere, such as a rule or an erasure. It refuses to run `work` on a
   * store that would lose it in a crash, and resolves once its writes would survive that and a failover.
   */
  durably<T>(work: () => Promise<T>): Promise<T>;
  /** What an operator should know of its settings. Fails if they make it unfit to answer. */
  notices(): Promise<string[]>;
  whereabouts(): Promise<Whereabouts>;
  /** Resolves if the store can be read and written. */
  check(): Promise<void>;
  /** How far back a crash or a failover could take it now. Absent if it never loses a write. */
  rollbackMs?(): Promise<number>;
  close(): Promise<void>;
}

/**
 * The shard that a name belongs to. Stored positions depend on it, so it must never change. Names that
 * differ only in a final `#N`, such as a topic's partitions, get consecutive shards.
 */
export function shardIndex(name: string, shards: number): number {
  if (shards === 1) return 0;
  const [, stem, number = '0'] = /^(.*?)(?:#(\d{1,9}))?$/s.exec(name)!;
  return (createHash('sha256').update(stem).digest().readUInt32BE(0) + Number(number)) % shards;
}

/** The documents that say where a store keeps files outside itself. Each is absent or empty if it has none. */
export const HISTORY_DOCUMENT = 'history';
export const ARCHIVE_DOCUMENT = 'archive';

/** The store's own incidents are kept among the counters. */
export const incidentCounter = (code: string): string => `incident:${code}`;

/** Pieces of a merge that never finished are discarded after this long. */
export const STAGING_SECONDS = 3600;
/** Changes are kept for this long after someone last asked for them. */
export const WATCH_SECONDS = 30;
/** How many packs of changes are kept. */
export const CHANGES_KEPT = 200;
/** Keywords dropped in one atomic step. */
export const TRIM_STEP = 20_000;

/** A board's next version. Random rather than counted, so that a store that lost its latest writes cannot repeat one. */
export const newVersion = (): string => randomBytes(6).toString('base64url');
