import { inHeap } from '../../runtime/bytes/heap.js';
import type { Chunk, Outcome } from '../chunk.js';
import { decode, type Decoded, escapeInvalid } from '../decode/encoding.js';
import { type Records, recordsOf } from '../decode/framing.js';
import { type EtlSettings, type FullLayout, lineLimit } from '../detect/layout.js';
import { mayFitAnother, StrayLines } from '../detect/stray-lines.js';
import type { Arrival } from '../enrich/arrival.js';
import { PARTIAL_LINE } from '../unwrap/unwrapper.js';
import { OTHER_EVENT } from './formats/format.js';
import type { RecordParser } from './record-parser.js';
import { type Fault, fault, lineTooLong, type Verdict } from './verdict.js';

const REJECTS_OF_EACH_REASON = 5;
const SHOWN_BYTES = 500;
/** White space, a spreadsheet's empty row, or DOS's end-of-file mark. */
const NO_RECORD = /^[\s,;|\p{Cc}]*(""[\s,;|]*)*$/u;

/** What the chunks of one source share. */
export interface Reading {
  settings: EtlSettings;
  parserOf(layout: FullLayout): RecordParser;
  arrival: Arrival;
  maxRejects: number;
}

/** Decodes a chunk, hands each of its records to its layout's parser, and tells what became of them. */
export function parseChunk(chunk: Chunk, reading: Reading): Outcome {
  const { bytes, isDamaged } = decode(chunk.data, chunk.layout);
  return inHeap(bytes, (placed) => new ChunkParser(chunk, { bytes: placed, isDamaged }, reading).parse());
}

class ChunkParser {
  private readonly outcome: Outcome = { accepted: 0, rejected: 0, filtered: 0, reasons: {}, rejects: [] };
  private readonly layout: FullLayout;
  private readonly parser: RecordParser;
  private readonly strays: StrayLines;
  private readonly limit: number;
  private readonly firstLine: number;
  private lastPartial = { line: 0, text: '' };

  constructor(
    private readonly chunk: Chunk,
    private readonly decoded: Decoded,
    private readonly reading: Reading,
  ) {
    const { settings, parserOf } = reading;
    this.layout = chunk.layout;
    this.parser = parserOf(this.layout);
    this.strays = new StrayLines(this.layout, settings, parserOf);
    this.limit = lineLimit(this.layout, settings.maxLineBytes);
    this.firstLine = chunk.sourceLine ?? 0;
  }

  parse(): Outcome {
    const records = recordsOf(this.decoded.bytes, this.layout, true);
    this.reading.arrival.follow(this.chunk.sentAt, records);
    this.readClock(this.parseFirst(records));
    this.readClock(this.parseRest(records));
    for (let left = this.parser.reader.dropUnfinished(); left > 0; left--)
      this.reject(PARTIAL_LINE, this.lastPartial.line, this.lastPartial.text);
    return this.outcome;
  }

  /** Gives the line of the first record, or -1. */
  private parseFirst(records: Records): number {
    while (records.next()) {
      if (records.start >= records.end) continue;
      this.parseRecord(records);
      return records.line;
    }
    return -1;
  }

  /** Gives the line of the last record, or -1. */
  private parseRest(records: Records): number {
    let last = -1;
    while (records.next()) {
      if (records.start >= records.end) continue;
      this.parseRecord(records);
      last = records.line;
    }
    return last;
  }

  private readClock(line: number): void {
    const clock = this.chunk.live && line >= 0 ? this.parser.clockReading(line) : undefined;
    if (clock) (this.outcome.clocks ??= []).push(clock);
  }

  private parseRecord(record: Records): void {
    const { start, end, line } = record;
    const { bytes, isDamaged } = this.decoded;
    let verdict: Verdict;
    if (end - start > this.limit) verdict = lineTooLong(this.limit);
    else if (isDamaged?.(bytes.subarray(start, end))) verdict = this.parseDamaged(record);
    else verdict = this.parser.parse(bytes, start, end, this.firstLine + line);

    if (typeof verdict === 'object') verdict = this.reconsider(verdict, record);
    if (verdict === undefined) this.outcome.accepted++;
    else if (verdict === 'filtered') this.outcome.filtered++;
  }

  /** A line that its format refuses may be part of a record, no record at all, or one of another format. Else it is rejected. */
  private reconsider(refusal: Fault, { start, end, line }: Records): Verdict {
    const { bytes, isDamaged } = this.decoded;
    const text = bytes.toString('utf8', start, Math.min(end, start + SHOWN_BYTES));
    if (refusal === PARTIAL_LINE) this.lastPartial = { line, text };
    if (refusal === PARTIAL_LINE || (end - start <= SHOWN_BYTES && NO_RECORD.test(text))) return 'no_record';
    const verdict =
      mayFitAnother(refusal, this.layout) && !isDamaged?.(bytes.subarray(start, end))
        ? this.strays.parse(refusal, bytes, start, end, this.firstLine + line)
        : refusal;
    if (verdict === OTHER_EVENT) return 'filtered';
    if (typeof verdict === 'object') this.reject(verdict, line, text);
    return verdict;
  }

  /** A request or a page view counts even with stray bytes in it. A search does not: they may be its keyword. */
  private parseDamaged({ start, end, line }: Records): Verdict {
    const { kind, encoding } = this.layout;
    if (kind !== 'access' && kind !== 'wiki') {
      return fault(
        'bad_encoding',
        `The line is not valid ${encoding}; if the input is in another encoding, name it, as in --encoding ${encoding === 'utf-8' ? 'gbk' : 'utf-8'}`,
      );
    }
    const escaped = escapeInvalid(this.decoded.bytes.subarray(start, end));
    return this.parser.parse(escaped, 0, escaped.length, this.firstLine + line);
  }

  private reject({ code, message }: Fault, line: number, text: string): void {
    const { outcome, chunk } = this;
    const ofReason = (outcome.reasons[code] = (outcome.reasons[code] ?? 0) + 1);
    if (++outcome.rejected <= this.reading.maxRejects || ofReason <= REJECTS_OF_EACH_REASON) {
      outcome.rejects.push({ label: chunk.label, line: chunk.firstLine + line, code, message, text });
    }
  }
}
