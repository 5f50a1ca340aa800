/**
 * The names of one shard's keys. The shard's number is their hash tag, so that they share a slot in a cluster.
 * Released stores have these names, so they must never change.
 */
export class ShardKeys {
  readonly positions: string;
  /** Each board's total and times, and the number of commits. */
  readonly boards: string;
  /** How many records were accepted, rejected and so on. */
  readonly counters: string;
  /** With `segments` and `segmentData`: the records that wait for the archive. */
  readonly outbox: string;
  /** When each mark and each bucket of claims is to be deleted. */
  readonly expiry: string;
  /** What the status writes to, to see whether it can. */
  readonly probe: string;
  /** A snapshot's lease and saved counts. */
  readonly snapshot: string;
  private readonly prefix: string;

  constructor(namespace: string, shard: number | '*') {
    this.prefix = `${namespace}:{${shard}}:`;
    this.positions = `${this.prefix}positions`;
    this.boards = `${this.prefix}boards`;
    this.counters = `${this.prefix}counters`;
    this.outbox = `${this.prefix}outbox`;
    this.expiry = `${this.prefix}expiry`;
    this.probe = `${this.prefix}probe`;
    this.snapshot = `${this.prefix}snapshot`;
  }

  expiringPosition = (source: string): string => `${this.prefix}mark:${source}`;
  /** The list of a board's tallies. `tally` holds the pieces of one. */
  tallies = (board: string): string => `${this.prefix}tallies:${board}`;
  tally = (id: string): string => `${this.prefix}tally:${id}`;
  /** The all-time counts. `pending` holds the packs that wait to be flushed into them. */
  counts = (board: string): string => `${this.prefix}counts:${board}`;
  pending = (board: string): string => `${this.prefix}pending:${board}`;
  /** A list that expires unless a script adopts its items. */
  staged = (id: string): string => `${this.prefix}sum:${id}`;
  /** Recent packs, kept while `watched` says that `countsChanged` is in use. */
  changes = (board: string): string => `${this.prefix}changes:${board}`;
  watched = (board: string): string => `${this.prefix}watched:${board}`;
  segments = (stream: string): string => `${this.prefix}segments:${stream}`;
  segmentData = (stream: string): string => `${this.prefix}segment-data:${stream}`;
  /** The visits of boards that count a visitor once. */
  claims = (bucket: string): string => `${this.prefix}claims:${bucket}`;
}

/** A name in the same slot as `key` that no key ever has: its shard's bare prefix. */
export const absentKeyBeside = (key: string): string => key.slice(0, key.indexOf('}:') + 2);
