import type { KafkaConnectionSettings } from '../../config/options/kafka.js';
import { measure } from '../../etl/decode/chunker.js';
import type { Unpacked } from '../../etl/decode/containers/unpack.js';
import { areTooMany, countMisfits, wrongEncoding } from '../../etl/decode/encoding-check.js';
import { labelOf, unpackFile } from '../../etl/decode/log-file.js';
import { detectLayout, messageChunk, SAMPLE_BYTES, SEE_INSPECT } from '../../etl/detect/detection.js';
import type { EtlSettings, FullLayout } from '../../etl/detect/layout.js';
import { inspect } from '../../etl/inspection.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { warnOnce } from '../output/terminal-logger.js';
import { formatReport, type Report } from './inspect-report.js';

type InspectSettings = EtlSettings & KafkaConnectionSettings;

/** Fails if any input would be refused, or has no record that can be read. */
export async function runInspect(settings: InspectSettings, files: string[]): Promise<number> {
  if (files.length === 0 && !settings.kafka)
    throw new Problem(
      'invalid_option',
      'Name a file (- is standard input), or a topic with --kafka and --topic.',
    );
  let [shown, failed] = [0, 0];
  for await (const report of files.length > 0 ? inspectFiles(files, settings) : inspectTopics(settings)) {
    process.stdout.write(`${shown++ > 0 ? '\n' : ''}${formatReport(report)}`);
    if (report.refusal || report.outcomes.every(({ accepted, filtered }) => accepted + filtered === 0))
      failed++;
  }
  return failed > 0 ? 1 : 0;
}

async function* inspectFiles(files: string[], settings: EtlSettings): AsyncIterable<Report> {
  const warn = warnOnce();
  for (const file of files) {
    const label = labelOf(file);
    let isEmpty = true;
    for await (const part of unpackFile(file, { label, settings, warn })) {
      if (await part.reader.atEnd()) continue;
      isEmpty = false;
      yield await inspectPart(part, settings);
    }
    if (isEmpty) throw new Problem('unreadable_input', `${label} is empty.`);
  }
}

async function inspectPart({ label, containers, reader }: Unpacked, settings: EtlSettings): Promise<Report> {
  const start = await reader.peek(SAMPLE_BYTES + 1);
  const now = Date.now();
  const input = { name: label, complete: start.length <= SAMPLE_BYTES && !reader.failed, now };
  let layout: FullLayout;
  let refusal: string | undefined;
  try {
    layout = detectLayout(start, { ...input, kind: 'file' }, settings);
  } catch (error) {
    if (!(error instanceof Problem) || error.code !== 'unreadable_input') throw error;
    refusal = error.message.replace(SEE_INSPECT, '');
    // A message is never refused, so this shows the nearest reading and what it makes of each line.
    layout = detectLayout(start, { ...input, kind: 'message' }, settings);
  }
  const chunk = messageChunk(start.subarray(0, SAMPLE_BYTES), layout, label);
  const { length, lines } = measure(chunk.data, layout, input.complete);
  const whole = { ...chunk, data: chunk.data.subarray(0, length), lines };
  if (areTooMany(countMisfits(0, whole), layout.headerLines + lines))
    refusal ??= `${label} ${wrongEncoding(layout.encoding)}.`;
  const inspection = inspect([whole], layout, settings, now);
  return { ...inspection, label, containers, isWhole: input.complete, refusal };
}

async function* inspectTopics(settings: InspectSettings): AsyncIterable<Report> {
  const { sampleTopics } = await import('../../ingest/kafka/topic-sample.js');
  const now = Date.now();
  for await (const { label, chunks, layout, refusal, settings: own } of sampleTopics(settings, now)) {
    const inspection = inspect(chunks, layout, own, now);
    yield { ...inspection, label: printable(label), containers: [], isWhole: false, refusal };
  }
}
