import { BoardRows } from '../../state/tally/board-rows.js';
import { kindOf, KINDS } from '../enrich/kinds/kinds.js';
import { FieldCache } from '../parse/field-cache.js';
import { fieldNamed } from '../parse/field-names.js';
import { Field, type LogRecord, type ParseContext } from '../parse/record.js';
import { type Fault, fault } from '../parse/verdict.js';
import { type BoardDefinition, fieldsOfBoard } from './definitions.js';
import { conditionsTest } from './matching.js';
import { patternOf } from './pattern.js';
import type { VisitorReader } from './visitor-reader.js';

/** Adds the current record to one board. */
export class BoardCounter {
  readonly name: string;
  /** It reads a field of each thing that the record lists. */
  readonly perItem: boolean;
  private rows = new BoardRows();
  private readonly record: LogRecord;
  private readonly field: Field;
  private readonly weight: Field | undefined;
  private readonly passes: (() => boolean) | undefined;
  private readonly captures: FieldCache<Buffer> | undefined;
  private readonly captured = new Field();
  /** For `once`: the first of these that is not empty names the visitor. */
  private readonly visitors: Field[];

  /** @param visitorReader Names each row's visitor, for the samples that `/hot` rests on. */
  constructor(
    definition: BoardDefinition,
    context: ParseContext,
    private readonly visitorReader?: VisitorReader,
  ) {
    const { record, layout } = context;
    const { name, field, weight, where, pattern, once } = definition;
    const kind = kindOf(layout);
    const fieldOf = (written: string): Field => record.field(fieldNamed(kind, written));
    this.name = name;
    this.perItem = fieldsOfBoard(definition).some((each) => KINDS[kind].items?.fields.includes(each));
    this.record = record;
    this.field = fieldOf(field);
    this.weight = weight ? fieldOf(weight) : undefined;
    this.passes = where && conditionsTest(where, context);
    this.captures = pattern
      ? new FieldCache((text) => Buffer.from(patternOf(pattern).firstCapture(text)))
      : undefined;
    this.visitors = (once === 'session' ? ['session', 'deviceId', 'ip'] : once ? ['ip'] : []).map(fieldOf);
  }

  writeTo(rows: BoardRows): void {
    this.rows = rows;
  }

  /** Asked before any board counts the record, so that it counts on all of them or on none. */
  check(maxBytes: number): Fault | undefined {
    if (this.field.length <= maxBytes || this.keyword().length <= maxBytes || this.passes?.() === false)
      return undefined;
    return fault(
      'keyword_too_long',
      `The keyword for "${this.name}" is longer than ${maxBytes} bytes (--max-page-bytes)`,
    );
  }

  count(line: number, second: number, times = 1, place = this.record.place): void {
    if (this.field.length === 0 || (this.passes !== undefined && !this.passes())) return;
    const { bytes, start, end } = this.keyword();
    const weight = this.weight === undefined ? times * this.record.weight : weightOf(this.weight);
    if (start === end || weight === 0) return;
    const { rows } = this;
    if (this.visitors.length > 0) {
      const visitor = this.visitors.find(({ length }) => length > 0);
      if (visitor) rows.visits.push({ row: rows.length, line, visitor: visitor.text() });
    }
    rows.push(bytes, start, end, second, place, weight);
    this.visitorReader?.addTo(rows);
  }

  private keyword(): Field {
    if (this.captures === undefined) return this.field;
    this.captured.setBytes(this.captures.get(this.field));
    return this.captured;
  }
}

/** Rounded to a whole number; what is no number weighs nothing. */
function weightOf(field: Field): number {
  const plain = field.digits();
  if (plain >= 0) return plain;
  const rounded = Math.round(Number(field.text()));
  return rounded > 0 && Number.isSafeInteger(rounded) ? rounded : 0;
}
