import { Problem } from '../../runtime/errors/problem.js';
import { withFieldsOff } from '../parse/formats/chosen-columns.js';
import type { Sample } from '../parse/formats/format.js';
import type { RecordParser } from '../parse/record-parser.js';
import type { Fault, Verdict } from '../parse/verdict.js';
import { chooseForLine } from './envelope-choice.js';
import { type EtlSettings, type FullLayout, isKeyed } from './layout.js';

const MAX_KNOWN = 8;

/** Whether a line that an input's layout rejects may be a good line of another layout. */
export function mayFitAnother({ code }: Fault, layout: FullLayout): boolean {
  if (layout.mixed) return ['malformed', 'bad_time', 'bad_count', 'empty_keyword'].includes(code);
  if (layout.headerRow || layout.cleaned) return false;
  return code === 'malformed' || code === 'bad_time' || (code === 'empty_keyword' && isKeyed(layout));
}

/**
 * Reads the lines of a chunk that do not fit its layout. A topic may have several senders, and a log may change
 * its shipper or its format halfway.
 */
export class StrayLines {
  /** Those that have read a line of this chunk. They are tried first, since detection takes far longer. */
  private readonly known: RecordParser[] = [];

  constructor(
    private readonly input: FullLayout,
    private readonly settings: EtlSettings,
    private readonly parserOf: (layout: FullLayout) => RecordParser,
  ) {}

  /** `misfit` stands, unless another layout is found for the line. */
  parse(misfit: Fault, bytes: Buffer, start: number, end: number, line: number): Verdict {
    for (const parser of this.known) {
      const verdict = parser.parse(bytes, start, end, line);
      // A stray line is read alone, so no part of one may wait for the next.
      parser.reader.dropUnfinished();
      if (verdict === undefined) return undefined;
    }
    const layout = layoutOfLine(bytes.toString('utf8', start, end), this.input, this.settings);
    if (!layout) return misfit;
    const parser = this.parserOf(layout);
    const verdict = parser.parse(bytes, start, end, line);
    if (verdict === undefined && this.known.length < MAX_KNOWN) this.known.push(parser);
    return verdict;
  }
}

/** How a line is read that is a record by itself, and none of the input's own. */
export function layoutOfLine(line: string, input: FullLayout, settings: EtlSettings): FullLayout | undefined {
  const sample: Sample = { lines: [line], head: [line], complete: true, name: '', kind: 'message', settings };
  try {
    const { envelopes = [], choice } = chooseForLine(sample) ?? {};
    if (!choice || choice.shape.cleaned || choice.confirm?.().length) return undefined;
    const { format, shape } = choice;
    // What the sample showed of a delimited format, such as its quoting, holds against a single line.
    if (format === input.format && input.separator && String(envelopes) === String(input.envelopes ?? []))
      return undefined;
    // A row of a wide table needs only a time in its third cell to pass for a search line.
    const isRow = input.headerRow && shape.separator === input.separator && input.columns!.length >= 4;
    if (isRow) return undefined;
    const { encoding, date, dateOrder, time } = input;
    const layout: FullLayout = {
      format,
      encoding,
      headerBytes: 0,
      headerLines: 0,
      notices: [],
      date,
      dateOrder,
      time,
      ...shape,
    };
    // Records with other keys share a parser: for these, the list of columns is only a hint.
    if (isKeyed(layout)) layout.columns = [];
    if (envelopes.length > 0) layout.envelopes = envelopes;
    return withFieldsOff(layout, settings);
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}
