import { once } from 'node:events';
import { type Log, openLogs } from '../etl/decode/log-file.js';
import type { EtlSettings } from '../etl/detect/layout.js';
import { Etl } from '../etl/etl.js';
import { type PrintSettings, TablePrinter } from '../etl/table/table-printer.js';
import { isFeedbackTable } from '../etl/table/table-writer.js';
import { Problem } from '../runtime/errors/problem.js';
import { RejectSummary } from './output/reject-summary.js';
import { terminalLogger, warnOnce } from './output/terminal-logger.js';

const CHUNK_BYTES = 1024 * 1024;

export async function runEtl(settings: EtlSettings & PrintSettings, files: string[]): Promise<number> {
  const etl = new Etl(settings);
  const printer = new TablePrinter(settings);
  const summary = new RejectSummary();
  let hasFeedback = false;
  try {
    for await (const log of logsIn(files, settings)) {
      for await (const chunk of log.chunks) {
        const request = {
          chunks: [chunk],
          now: Date.now(),
          places: true,
          tables: true,
          boards: [],
          maxRejects: 0,
        };
        const { tables, outcomes } = etl.parse(request);
        summary.add(outcomes[0]);
        for (const table of tables) {
          if (isFeedbackTable(table.name)) hasFeedback = true;
          else if (!process.stdout.write(printer.print(table))) await once(process.stdout, 'drain');
        }
      }
    }
  } finally {
    summary.print();
    if (hasFeedback)
      terminalLogger.warn({}, 'Clicks and numbers of results are left out. "import --archive" keeps them.');
  }
  if (summary.accepted + summary.filtered === 0)
    throw new Problem('unreadable_input', 'No line could be read.');
  return 0;
}

async function* logsIn(files: string[], settings: EtlSettings): AsyncIterable<Log> {
  const warn = warnOnce();
  for (const file of files) {
    for await (const log of openLogs(file, settings, { now: Date.now(), chunkBytes: CHUNK_BYTES, warn })) {
      log.layout.notices.forEach(warn);
      yield log;
    }
  }
}
