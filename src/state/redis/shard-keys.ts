/**
 * The names of one shard's keys. The shard's number is their hash tag, so that they share a slot in a cluster.
 * Released stores have these names, so they must never change.
 */
export class ShardKeys {
  readonly positions: string;
  readonly boards: string;
  readonly counters: string;
  readonly outbox: string;
  /** When each mark and each bucket of claims is to be deleted. */
  readonly expiry: string;
  readonly probe: string;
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
  tallies = (board: string): string => `${this.prefix}tallies:${board}`;
  tally = (id: string): string => `${this.prefix}tally:${id}`;
  counts = (board: string): string => `${this.prefix}counts:${board}`;
  pending = (board: string): string => `${this.prefix}pending:${board}`;
  /** A list that expires unless a script adopts its items. */
  staged = (id: string): string => `${this.prefix}sum:${id}`;
  changes = (board: string): string => `${this.prefix}changes:${board}`;
  watched = (board: string): string => `${this.prefix}watched:${board}`;
  segments = (stream: string): string => `${this.prefix}segments:${stream}`;
  segmentData = (stream: string): string => `${this.prefix}segment-data:${stream}`;
  claims = (bucket: string): string => `${this.prefix}claims:${bucket}`;
}

/** A name in the same slot as `key` that no key ever has: its shard's bare prefix. */
export const absentKeyBeside = (key: string): string => key.slice(0, key.indexOf('}:') + 2);
