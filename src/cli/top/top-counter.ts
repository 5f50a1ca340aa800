import { Aggregator, type Slicing } from '../../etl/aggregator.js';
import type { Chunk, Layout } from '../../etl/chunk.js';
import { BufferPool } from '../../etl/decode/buffer-pool.js';
import type { Operand } from '../../ingest/files/operands.js';
import { Pipeline } from '../../ingest/pipeline.js';
import type { Position, PreparedBatch } from '../../ingest/source.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import { MemoryStore } from '../../state/memory/memory-store.js';
import type { Store } from '../../state/store.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { LogRun } from '../log-run.js';
import { RejectSummary } from '../output/reject-summary.js';
import { TallyBudget } from './tally-budget.js';
import type { TopSettings } from './top-options.js';

const CHUNK_BYTES = 16 * 1024 * 1024;
/** Starting a thread costs more than parsing this much. */
const INLINE_BYTES = 4 * 1024 * 1024;

interface Pass {
  places: boolean;
  /** Another pass follows: report no rejects yet, and keep what cannot be read twice. */
  again: boolean;
}

interface Log {
  layout: Layout;
  chunks: AsyncIterable<Chunk> | Chunk[];
}

/** Sends files through the pipeline into a store in memory, with several chunks being parsed at once. */
export class FileCounter {
  private readonly pool: WorkerPool;
  /** What pipes gave, by their place in the list of files. */
  private readonly kept = new Map<number, Log[]>();
  private readonly buffers = new BufferPool();
  private readonly run: LogRun;

  /** @param boardsFor The boards to fill from a file. */
  constructor(
    operands: Operand[],
    private readonly settings: TopSettings,
    private readonly now: number,
    private readonly boardsFor: (layout: Layout) => string[],
  ) {
    this.pool = new WorkerPool(settings.threads, INLINE_BYTES);
    this.run = new LogRun(operands, settings, { now, chunkBytes: CHUNK_BYTES, buffers: this.buffers });
  }

  async count(slicing: Slicing, pass: Pass): Promise<Store> {
    const { settings, now, pool } = this;
    const store = new MemoryStore();
    const pipeline = new Pipeline({
      store,
      settings: { ...settings, maxVisits: Infinity },
      aggregator: new Aggregator(settings, pool),
      clock: () => now,
    });
    const summary = new RejectSummary();
    pipeline.onCommit(({ batch, results }) => {
      summary.add(results[0]);
      if (!pass.again) this.buffers.done(batch.chunks[0].data);
    });

    // A merge holds its input and its output at once, and what it frees is not reused at once.
    const budget = new TallyBudget(store, pool, settings.cacheSize / 3);

    const prepared: PreparedBatch[] = [];
    let from: Position | null = null;
    for await (const { chunk, boards } of this.chunks(pass)) {
      const to: Position = { checkpoint: '', lines: (from?.lines ?? 0) + chunk.lines };
      const options = { boards, slicing, places: pass.places, increments: false, maxRejects: 10 };
      prepared.push(pipeline.prepare({ source: 'top', from, to, chunks: [chunk] }, options));
      from = to;
      if (prepared.length > pool.size) await prepared.shift()!.commit();
      await budget.enforce(chunk.data.length);
    }
    for (const batch of prepared) await batch.commit();

    if (pass.again) return store;
    summary.print();
    this.run.checkRead(summary);
    return store;
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async *chunks({ again }: Pass): AsyncGenerator<{ chunk: Chunk; boards: string[] }> {
    for (const [index, operand] of this.run.operands.entries()) {
      const logs = this.kept.get(index) ?? this.run.logsOf(operand);
      const keep = again && !operand.files && operand.bytes === undefined;
      const copies: Log[] = [];
      if (keep) this.kept.set(index, copies);
      for await (const log of logs) {
        const chunks: Chunk[] = [];
        copies.push({ layout: log.layout, chunks });
        const boards = this.boardsFor(log.layout).filter((board) => !again || !isSampleBoard(board));
        for await (const chunk of log.chunks) {
          if (keep) chunks.push(chunk);
          yield { chunk, boards };
        }
      }
    }
  }
}
