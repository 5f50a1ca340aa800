import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Aggregator } from '../../src/etl/aggregator.js';
import { CountedFiles } from '../../src/ingest/files/counted-files.js';
import { withSignal } from '../../src/ingest/files/file-reader.js';
import { importInput } from '../../src/ingest/files/importer.js';
import { LineProbe } from '../../src/ingest/files/line-probe.js';
import { Pipeline } from '../../src/ingest/pipeline.js';
import { silentLogger } from '../../src/runtime/logging/logger.js';
import { MemoryStore } from '../../src/state/memory/memory-store.js';
import type { Store } from '../../src/state/store.js';
import { tempDir } from './cli.js';
import { engineOn } from './engine.js';

/** `import` in this process, with the real pipeline, into a store that `ranking` reads. */
export function importingInto(store: Store = new MemoryStore(), flags: Record<string, unknown> = {}) {
  const engine = engineOn(store, flags);
  const { settings, clock } = engine;
  const folder = tempDir();
  const path = (name: string) => join(folder, name);
  const aggregator = new Aggregator(settings);
  return {
    ...engine,
    path,
    /** Imports a file as a new process would, after writing it if `content` is given. Resolves to the records accepted. */
    async add(name: string, content?: string | Uint8Array, { asNew = false } = {}) {
      if (content !== undefined) writeFileSync(path(name), content);
      const pipeline = new Pipeline({ store, settings, aggregator, clock });
      const intake = withSignal(pipeline, () => AbortSignal.timeout(10_000));
      const context = { settings, intake, clock, asNew, logger: silentLogger, chunkBytes: 1 << 16, ahead: 1 };
      let accepted = 0;
      await importInput(
        { path: path(name), bytes: statSync(path(name)).size },
        { ...context, counted: new CountedFiles(intake), probe: new LineProbe(settings, clock) },
        { outcome: (outcome) => void (accepted += outcome.accepted), progress: async () => undefined },
      );
      return accepted;
    },
    /** From the all-time counts; or, with a query, from the tallies. */
    async counts(query = {}) {
      engine.ranking.refresh();
      const { items } = await engine.ranking.top({ limit: 1000, ...query });
      return Object.fromEntries(items.map(({ keyword, count }) => [keyword, count]));
    },
  };
}
