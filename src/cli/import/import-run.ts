import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { type Archiver, openArchiver } from '../../archive/archiver.js';
import { ArchiveImport } from '../../archive/rebuild/archive-import.js';
import { archivesAmong, notImported } from '../../archive/rebuild/archive-operands.js';
import type { ArchiveSettings } from '../../config/options/archive.js';
import type { ImportSettings } from '../../config/options/import.js';
import type { StoreSettings } from '../../config/options/store.js';
import type { Target } from '../../connectors/targets/target.js';
import { Aggregator } from '../../etl/aggregator.js';
import { logsAmong } from '../../etl/decode/log-file.js';
import type { EtlSettings } from '../../etl/detect/layout.js';
import { NotALog } from '../../etl/detect/sample.js';
import { isBadContent } from '../../ingest/files/content.js';
import { CountedFiles } from '../../ingest/files/counted-files.js';
import { Doubt } from '../../ingest/files/doubt.js';
import { type ReaderContext, withSignal } from '../../ingest/files/file-reader.js';
import { importInput } from '../../ingest/files/importer.js';
import { LineProbe } from '../../ingest/files/line-probe.js';
import {
  type Input,
  inputsOf,
  listOperands,
  type Operand,
  regularFiles,
} from '../../ingest/files/operands.js';
import { UbiRun } from '../../ingest/files/ubi-run.js';
import { Pipeline } from '../../ingest/pipeline.js';
import type { PipelineSettings } from '../../ingest/steps.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { WorkerPool } from '../../runtime/threads/worker-pool.js';
import { Compactor } from '../../state/compaction/compactor.js';
import type { StoreWithHistory } from '../../state/history/history.js';
import { openStore } from '../../state/open-store.js';
import { RejectSummary } from '../output/reject-summary.js';
import { grouped } from '../output/table.js';
import { terminalLogger } from '../output/terminal-logger.js';
import { ImportProgress } from './import-progress.js';

type Settings = ImportSettings & StoreSettings & EtlSettings & PipelineSettings & ArchiveSettings;

const CHUNK_BYTES = 16 << 20;
/** Tallies are compacted this often, so that a long import does not pile them up. */
const COMMITS_PER_COMPACTION = 32;

export async function runImport(settings: Settings, paths: string[]): Promise<number> {
  const { archives, others } = await archivesAmong(paths, settings);
  if (settings.board && others.length > 0)
    throw new Problem('invalid_option', `--board fills a board from an archive, and ${others[0]} is none.`);
  const operands = await listOperands(others);
  const inputs = inputsOf(operands);
  refuseOwnArchive(inputs, settings.archive);
  const progress = new ImportProgress(inputs);
  const warn: Logger['warn'] = (fields, message) => {
    progress.clear();
    terminalLogger.warn(fields, message);
  };
  const logger = { ...terminalLogger, warn, error: warn };
  const summary = new RejectSummary();
  const pool = new WorkerPool(settings.threads);
  // The threads start while the store is opened.
  if (inputs.some(({ bytes = 0 }) => bytes > CHUNK_BYTES)) pool.warmUp();
  let store: StoreWithHistory | undefined;
  let archiver: Archiver | undefined;
  try {
    store = await openStore(settings, { logger });
    const pipeline = new Pipeline({ store, settings, aggregator: new Aggregator(settings, pool), logger });
    await pipeline.terms.agreeIfThere();
    if (settings.archive) archiver = await openArchiver({ settings, store, pool, logger, clock: Date.now });
    archiver?.start();
    const compactor = new Compactor({ store, settings, pool });
    const job: Job = { settings, store, pipeline, compactor, logger, progress, summary };
    let succeeded = true;
    // What waits for the archive may be what the board lacks.
    if (settings.board) await archiver?.drain();
    for (const archive of archives) succeeded = (await importArchive(archive, job)) && succeeded;
    const rest = await notImported(operands, store);
    if (rest.length > 0) succeeded = (await importAll(rest, job)) && succeeded;
    // Also when nothing was new: a run that was killed may have left these undone.
    const fail = (error: unknown): void => {
      logger.error({}, messageOf(error));
      succeeded = false;
    };
    await Promise.all([archiver?.drain().catch(fail), compact(job, true).catch(fail)]);
    progress.stop();
    report(summary, settings, succeeded);
    return succeeded ? 0 : 1;
  } finally {
    progress.stop();
    for (const archive of archives) archive.close?.();
    await archiver?.stop();
    await pool.close();
    await store?.close();
  }
}

interface Job {
  settings: Settings;
  store: StoreWithHistory;
  pipeline: Pipeline;
  compactor: Compactor;
  logger: Logger;
  progress: ImportProgress;
  summary: RejectSummary;
}

async function importArchive(archive: Target, job: Job): Promise<boolean> {
  const { settings, store, summary } = job;
  let commits = 0;
  let succeeded = true;
  const isWhole = await new ArchiveImport(archive, job).run(
    async (outcomes) => {
      for (const outcome of outcomes) summary.add(outcome);
      if (++commits % COMMITS_PER_COMPACTION === 0) await compact(job, false).catch(() => null);
    },
    async (paths) => {
      const before = summary.accepted;
      const operands = await listOperands(paths.map((path) => join(archive.location, path)));
      refuseOwnArchive(inputsOf(operands), settings.archive);
      const rest = await notImported(operands, store);
      if (rest.length > 0) succeeded = await importAll(rest, job);
      return summary.accepted - before;
    },
  );
  return isWhole && succeeded;
}

/** A file that cannot be read, or is in doubt, does not stop the others, but fails the import. */
async function importAll(operands: Operand[], job: Job): Promise<boolean> {
  const { settings, pipeline, logger, progress, summary } = job;
  const intake = withSignal(pipeline, () => AbortSignal.timeout(settings.storeTimeout));
  const warn = (message: string): void => logger.warn({}, message);
  const context: ReaderContext = {
    ubi: new UbiRun({ files: () => regularFiles(operands), settings, warn }),
    settings,
    logger,
    intake,
    counted: new CountedFiles(intake),
    asNew: settings.asNew,
    probe: new LineProbe(settings, Date.now),
    clock: Date.now,
    chunkBytes: CHUNK_BYTES,
    ahead: settings.threads ?? Math.min(availableParallelism(), 4),
  };
  let commits = 0;
  let failed = false;
  let anyCounted = false;
  const fail = (error: unknown): void => {
    if (!(error instanceof Doubt) && !isBadContent(error))
      throw error instanceof Problem && error.temporary ? gaveUp(error, summary) : error;
    logger.error({}, messageOf(error));
    failed = true;
  };
  const read = ({ input }: { input: Input }): Promise<boolean | void> =>
    importInput(input, context, {
      outcome: (outcome) => summary.add(outcome),
      async progress(offset) {
        progress.update(input, offset, summary.accepted);
        if (++commits % COMMITS_PER_COMPACTION === 0) await compact(job, false).catch(() => null);
      },
    })
      .catch((error: unknown) => (error instanceof NotALog ? Promise.reject(error) : fail(error)))
      .finally(() => progress.finish(input));
  for (const operand of operands) {
    const isMember = operand.files !== undefined;
    const parts = inputsOf([operand]).map((input) => ({ input, label: input.path, isMember }));
    try {
      for await (const isCounted of logsAmong(parts, { label: operand.path, warn }, read))
        if (isCounted) anyCounted = true;
    } catch (error) {
      // Only this is left to report: `read` has dealt with the other faults of a file.
      if (!(error instanceof NotALog)) throw error;
      fail(error);
    }
  }
  return !failed && (anyCounted || summary.filtered > 0);
}

/**
 * Merges tallies and moves the old ones to the history, and throws if that is away. The counts are right without
 * either. With a history, merging is never put off, so that a log may be larger than the store's memory.
 */
async function compact({ compactor, store: { history }, logger }: Job, isLast: boolean): Promise<void> {
  await compactor
    .pass({ settle: isLast || history.status() !== null })
    .catch((error: unknown) => logger.warn({}, `Tallies were not merged: ${messageOf(error)}`));
  await history.pass();
}

function gaveUp(problem: Problem, { accepted }: RejectSummary): Problem {
  const advice = `Gave up waiting (--store-timeout) after ${accepted} records. The same command goes on from there.`;
  return new Problem(problem.code, `${problem.message}\n${advice}`);
}

function refuseOwnArchive(inputs: Input[], archive: string | undefined): void {
  const isOwn = (path: string): boolean => /^(_tables.[\w-]+.)?date=/.test(relative(archive!, path));
  if (archive && inputs.some(({ path }) => isOwn(path))) {
    throw new Problem(
      'invalid_option',
      `The records of ${archive} would be added to it again: import it into another store, without --archive.`,
    );
  }
}

function report(summary: RejectSummary, { json }: Settings, succeeded: boolean): void {
  summary.print();
  const { accepted, rejected, filtered, outside } = summary;
  const print = (line: string): boolean => process.stdout.write(`${line}\n`);
  const counts = Object.entries({ accepted, rejected, ...(filtered && { filtered }) });
  if (json)
    print(
      JSON.stringify({ ...Object.fromEntries(counts), ...(Object.keys(outside).length > 0 && { outside }) }),
    );
  else if (accepted + rejected + filtered > 0) {
    print(`${counts.map(([what, count]) => `${grouped(count)} ${what}`).join(', ')}.`);
  } else if (succeeded) print('Nothing new: every line was imported before.');
}
