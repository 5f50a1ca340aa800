import { KEYWORDS_BOARD } from '../../state/boards.js';
import { BoardRows } from '../../state/tally/board-rows.js';
import { SAMPLE_BOARD } from '../../state/visitors/sample.js';
import type { ClockReading, ParseRequest } from '../chunk.js';
import { BoardCounter } from '../count/board-counter.js';
import { definitionsFor, readsType } from '../count/definitions.js';
import { captureSteps, conditionsTest } from '../count/matching.js';
import { MEASURE_BOARDS, MeasureCounter } from '../count/measures.js';
import { VisitorReader } from '../count/visitor-reader.js';
import type { EtlSettings, FullLayout } from '../detect/layout.js';
import type { Arrival } from '../enrich/arrival.js';
import { clientStep } from '../enrich/client.js';
import type { Kind } from '../enrich/kinds/kind.js';
import { kindOf, KINDS } from '../enrich/kinds/kinds.js';
import { timeReader } from '../enrich/time.js';
import { rowWriter, type RowWriter, type TableWriter } from '../table/table-writer.js';
import { type LayoutReader, layoutReader } from './layout-reader.js';
import { LogRecord, type ParseContext } from './record.js';
import type { RecordStep, Verdict } from './verdict.js';

export type Wanted = Pick<ParseRequest, 'places' | 'tables' | 'boards'>;

/** Where the records of one request go. */
export interface Output {
  boards: Map<string, BoardRows>;
  tables: Map<string, TableWriter>;
  /** How many lines are coming. Room for them is made at once, which spares copying as the rows grow. */
  lines: number;
  newest: number;
}

export const newOutput = (lines = 0): Output => ({ boards: new Map(), tables: new Map(), lines, newest: -1 });

/** Takes the records of one layout from their bytes to boards and tables, doing only the work that is wanted. */
export class RecordParser {
  private readonly record = new LogRecord();
  private readonly kind: Kind;
  readonly reader: LayoutReader;
  /** Of the record that was parsed last, which is that line of its chunk. */
  readonly clockReading: (line: number) => ClockReading | undefined;
  private readonly steps: RecordStep[];
  private readonly counters: BoardCounter[];
  private readonly itemCounters: BoardCounter[];
  /** A click or a purchase is no search, so it counts only on the config's boards that read its `type`. */
  private readonly eventCounters: BoardCounter[];
  private readonly measures: MeasureCounter | undefined;
  private readonly writeRow: RowWriter | undefined;
  private output = newOutput();

  constructor(layout: FullLayout, settings: EtlSettings, wanted: Wanted, arrival: Arrival) {
    const { record } = this;
    const context: ParseContext = { record, layout, settings };
    this.kind = KINDS[kindOf(layout)];

    // A step fills only the fields that some later step has asked the record for, so steps are built last to first.
    const definitions = definitionsFor(layout, settings).filter(
      ({ name }) => wanted.boards?.includes(name) ?? true,
    );
    const sampled = (name: string): boolean =>
      name === KEYWORDS_BOARD && (wanted.boards?.includes(SAMPLE_BOARD) ?? true);
    const counters = definitions.map(
      (definition) =>
        new BoardCounter(
          definition,
          context,
          sampled(definition.name) ? new VisitorReader(record) : undefined,
        ),
    );
    this.counters = counters.filter(({ perItem }) => !perItem);
    this.itemCounters = counters.filter(({ perItem }) => perItem);
    this.eventCounters = counters.filter((_, index) => readsType(definitions[index]));
    const measured = definitions.find(({ name }) => name === KEYWORDS_BOARD);
    const wantsMeasures = wanted.boards?.some((name) => MEASURE_BOARDS.includes(name)) ?? true;
    this.measures = measured && wantsMeasures ? new MeasureCounter(measured, context) : undefined;
    this.writeRow = wanted.tables ? rowWriter(context) : undefined;
    const checks = counters
      .filter((_, index) => !definitions[index].builtIn)
      .map(
        (counter): RecordStep =>
          () =>
            counter.check(settings.maxPageBytes),
      );
    const passes = settings.where && conditionsTest(settings.where, context);
    const filter: RecordStep[] = passes ? [() => (passes() ? undefined : 'filtered')] : [];
    const captures = captureSteps(context);
    const clean = this.kind.cleaner(context);
    const spellPlace = record.uses('province') || record.uses('city');
    const locate = wanted.places || spellPlace;
    const needsClient = locate || record.uses('ip') || settings.exclude?.includes('private');
    const client = needsClient ? [clientStep(context, locate, spellPlace)] : [];

    const time = timeReader(context, arrival);
    this.clockReading = time.clockReading;

    this.steps = [time.step, ...client, clean, ...captures, ...filter, ...checks];
    this.reader = layoutReader(context);
  }

  writeTo(output: Output): void {
    const { boards, lines } = (this.output = output);
    this.measures?.writeTo(boards);
    for (const counter of [...this.counters, ...this.itemCounters]) {
      if (!boards.has(counter.name)) boards.set(counter.name, new BoardRows());
      const rows = boards.get(counter.name)!;
      rows.reserve(lines);
      counter.writeTo(rows);
    }
  }

  /** Returns undefined when the record was accepted. */
  parse(bytes: Buffer, start: number, end: number, line: number): Verdict {
    const { record, steps, output } = this;
    record.clear();
    let verdict = this.reader.read(bytes, start, end);
    for (let i = 0; verdict === undefined && i < steps.length; i++) verdict = steps[i]();
    if (verdict !== undefined) return verdict;

    const second = Math.floor(record.time / 1000);
    if (second > output.newest) output.newest = second;
    const counters =
      record.type === undefined ? this.counters : record.type === 'result_count' ? [] : this.eventCounters;
    for (let i = 0; i < counters.length; i++) counters[i].count(line, second);
    if (record.type !== undefined || record.results >= 0) this.measures?.count(line, second);
    if (this.itemCounters.length > 0) this.countItems(line, second);
    this.writeRow?.(output.tables, line);
    return undefined;
  }

  /** Lets go of the last chunk and its results, which a cached parser would otherwise keep alive. */
  release(): void {
    this.record.release();
    this.writeTo(newOutput());
  }

  private countItems(line: number, second: number): void {
    this.kind.items?.each(this.record, () =>
      this.itemCounters.forEach((counter) => counter.count(line, second)),
    );
  }
}
