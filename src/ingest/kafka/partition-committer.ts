import type { Partition } from '../../connectors/kafka/partition-requests.js';
import type { Outcome } from '../../etl/chunk.js';
import { release } from '../../runtime/bytes/buffer.js';
import type { Intake, Position } from '../source.js';
import type { DeadLetters } from './dead-letters.js';
import {
  type KafkaPosition,
  decodeKafkaPosition,
  encodeKafkaPosition,
  sourceOf,
  streamName,
} from './kafka-position.js';
import type { ChunkedMessages } from './message-chunker.js';

/** One batch commits while the next is parsed. This is what bounds memory when the store is away. */
export const MAX_PENDING = 2;

export interface CommitterOptions {
  partition: Partition;
  intake: Intake;
  deadLetters: DeadLetters | undefined;
  /** Ends the wait for a store that is away. */
  signal: AbortSignal;
  onCommit(position: KafkaPosition): void;
}

/** Commits a partition's batches in order, from its stored position until a commit fails. */
export class PartitionCommitter {
  /** A commit was refused or failed. The rest are dropped, and the position has to be read again. */
  broken = false;
  /** The time of a record further on in the partition, if it has a backlog. */
  newestAhead: number | undefined;
  private error: unknown;
  private readonly pending: Promise<void>[] = [];

  private constructor(
    private readonly options: CommitterOptions,
    /** Where the last batch added ends. */
    private last: Position | null,
  ) {}

  static async open(options: CommitterOptions): Promise<PartitionCommitter> {
    const { intake, partition, signal } = options;
    return new PartitionCommitter(options, await intake.position(sourceOf(partition), { signal }));
  }

  get position(): KafkaPosition | undefined {
    return this.last ? decodeKafkaPosition(this.last) : undefined;
  }

  /** Starts parsing a batch, and resolves when there is room for another. */
  add(to: KafkaPosition, messages?: ChunkedMessages): Promise<void> {
    return this.prepare(to, messages).add();
  }

  /** Starts parsing the next batch, which the caller may yet drop. */
  prepare(
    to: KafkaPosition,
    messages?: ChunkedMessages,
  ): { outcomes(): Promise<Outcome[]>; add(): Promise<void> } {
    const { intake, partition, deadLetters, signal, onCommit } = this.options;
    const batch = {
      source: sourceOf(partition),
      stream: streamName(partition, to),
      from: this.last,
      to: encodeKafkaPosition(to),
      chunks: messages?.chunks ?? [],
      newestAhead: this.newestAhead,
      rejects: messages?.refused.map(({ reject }) => reject),
    };
    const prepared = intake.prepare(batch, deadLetters && { maxRejects: Infinity });
    const commit = async (): Promise<void> => {
      if (deadLetters && messages) await deadLetters.send(partition, messages, await prepared.outcomes());
      if ((await prepared.commit({ signal })).committed) onCommit(to);
      else this.broken = true;
      release(batch.chunks.map(({ data }) => data));
    };
    const add = async (): Promise<void> => {
      this.last = batch.to;
      this.enqueue(commit);
      while (this.pending.length >= MAX_PENDING) await this.pending[0];
    };
    return { outcomes: () => prepared.outcomes(), add };
  }

  /** Waits for the batches in hand, and throws if one failed. */
  async drain(): Promise<void> {
    await this.pending.at(-1);
    if (this.error) throw this.error;
  }

  /** With nothing to commit, only this notices a store that has come back with older data. */
  async verify(): Promise<void> {
    await this.drain();
    const { intake, partition, signal } = this.options;
    const stored = await intake.position(sourceOf(partition), { signal });
    if (stored?.checkpoint !== this.last?.checkpoint) this.broken = true;
  }

  private enqueue(commit: () => Promise<void>): void {
    const turn = this.pending.at(-1);
    const run = async (): Promise<void> => {
      try {
        await turn;
        if (!this.broken) await commit();
      } catch (error) {
        this.broken = true;
        this.error = error;
      }
      void this.pending.shift();
    };
    this.pending.push(run());
  }
}
