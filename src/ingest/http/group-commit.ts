import { randomUUID } from 'node:crypto';
import { Problem } from '../../runtime/errors/problem.js';
import { shardIndex } from '../../state/store.js';
import { sourceName } from '../position.js';
import type { ChunkResult, Intake, Position, SourceChunk } from '../source.js';

interface Waiting {
  chunk: SourceChunk;
  resolve(result: ChunkResult): void;
  reject(error: unknown): void;
}

const GROUP_BYTES = 16 * 1024 * 1024;
/** Long enough to learn the fate of a commit whose reply was lost, short enough for a quick 503. */
const COMMIT_TIMEOUT_MS = 700;
const POSITION_TTL_SECONDS = 3600;
export const MAX_ERRORS = 100;

/**
 * The requests of one process for one shard. Those that arrive during a commit share the next one. The group
 * is a source with a position of its own, so that retrying a commit cannot count it twice.
 */
export class GroupCommit {
  private readonly queue: Waiting[] = [];
  private busy = false;
  private stream?: { source: string; position: Position };

  constructor(
    private readonly intake: Intake,
    private readonly shard: number,
    private readonly shards: number,
  ) {}

  submit(chunk: SourceChunk): Promise<ChunkResult> {
    return new Promise((resolve, reject) => {
      this.queue.push({ chunk, resolve, reject });
      if (!this.busy) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.busy = true;
    while (this.queue.length > 0) {
      let bytes = 0;
      const over = this.queue.findIndex(({ chunk }) => (bytes += chunk.data.length) > GROUP_BYTES);
      const group = this.queue.splice(0, over < 0 ? Infinity : Math.max(over, 1));
      try {
        const results = await this.commit(group.map(({ chunk }) => chunk));
        group.forEach(({ resolve }, index) => resolve(results[index]));
      } catch (error) {
        this.stream = undefined;
        for (const { reject } of group) reject(error);
      }
    }
    this.busy = false;
  }

  private async commit(chunks: SourceChunk[]): Promise<ChunkResult[]> {
    let deadline: AbortSignal | undefined;
    // A stream's position may have expired or gone back. A line number is never used twice, so try a new stream.
    for (const old of this.stream ? [this.stream, undefined] : [undefined]) {
      const { source, position: from } = old ?? { source: this.newSource(), position: null };
      const lines = chunks.reduce((sum, chunk) => sum + chunk.lines, from?.lines ?? 0);
      const to = { checkpoint: String(Number(from?.checkpoint ?? 0) + 1), lines };
      const batch = { source, from, to, chunks, ttl: POSITION_TTL_SECONDS, durable: true };
      const prepared = this.intake.prepare(batch, { maxRejects: MAX_ERRORS });
      await prepared.outcomes();
      const result = await prepared.commit({ signal: (deadline ??= AbortSignal.timeout(COMMIT_TIMEOUT_MS)) });
      if (!result.committed) continue;
      this.stream = { source, position: to };
      return result.results;
    }
    throw new Problem('store_unavailable', 'The store refused the records. Send them again.');
  }

  private newSource(): string {
    const stem = sourceName('http', randomUUID());
    return `${stem}#${(this.shard - shardIndex(stem, this.shards) + this.shards) % this.shards}`;
  }
}
