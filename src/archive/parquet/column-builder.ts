import type { FieldReader } from '../../etl/table/field-reader.js';
import { Dictionary } from '../../runtime/bytes/dictionary.js';
import { grown, scratch } from '../../runtime/bytes/scratch.js';
import { copyBytes, viewOf, wordsOf } from '../../runtime/bytes/words.js';

/** A column's values within one row group, in Parquet's encodings but not yet compressed. */
export interface EncodedColumn {
  /** When present, `page` holds indexes into it. */
  dictionary?: { values: number; page: Uint8Array };
  page: Uint8Array;
  statistics?: { null_count: bigint; min_value?: bigint; max_value?: bigint };
}

/** Takes exactly the number of rows that it was made for. */
export interface ColumnBuilder {
  add(field: FieldReader, time: number): void;
  finish(): EncodedColumn;
}

/** A dictionary is given up if, this many rows in, nearly every value has been new. */
const TRIAL_ROWS = 8192;

export class TextColumn implements ColumnBuilder {
  private dictionary: Dictionary | null = new Dictionary();
  private readonly ids: Uint32Array;
  private rows = 0;
  private plain = scratch(Uint8Array, 256);
  private words = viewOf(this.plain);
  private length = 0;

  constructor(rows: number) {
    this.ids = scratch(Uint32Array, rows);
  }

  add({ bytes, start, end }: FieldReader): void {
    const { dictionary } = this;
    if (!dictionary) return this.append(wordsOf(bytes), start, end);
    dictionary.push(bytes, start, end);
    if (++this.rows === TRIAL_ROWS) this.endTrial(dictionary);
  }

  private endTrial(dictionary: Dictionary): void {
    this.takeIds(dictionary);
    if (dictionary.size < TRIAL_ROWS * 0.9) return;
    for (const id of this.ids.subarray(0, this.rows)) this.appendEntry(dictionary, id);
    this.reserve(Math.ceil((this.length / this.rows) * this.ids.length * 1.1));
    this.dictionary = null;
  }

  finish(): EncodedColumn {
    const { dictionary } = this;
    if (!dictionary) return { page: this.plain.subarray(0, this.length) };
    this.takeIds(dictionary);
    for (let id = 0; id < dictionary.size; id++) this.appendEntry(dictionary, id);
    const width = Math.max(1, 32 - Math.clz32(dictionary.size - 1));
    return {
      dictionary: { values: dictionary.size, page: this.plain.subarray(0, this.length) },
      page: Buffer.concat([Uint8Array.of(width), bitPack(this.ids, width)]),
    };
  }

  private takeIds(dictionary: Dictionary): void {
    const ids = dictionary.takeIds();
    this.ids.set(ids, this.rows - ids.length);
  }

  private appendEntry(dictionary: Dictionary, id: number): void {
    const { words, offsets } = dictionary.entries();
    this.append(words, offsets[id], offsets[id + 1]);
  }

  private append(source: DataView, start: number, end: number): void {
    const at = this.length + 4;
    if (at + end - start > this.plain.length) this.reserve(at + end - start);
    this.words.setInt32(at - 4, end - start, true);
    this.length = copyBytes(source, start, end, this.words, at);
  }

  private reserve(bytes: number): void {
    this.plain = grown(this.plain, bytes);
    this.words = viewOf(this.plain);
  }
}

/** An optional INT64, built from halves because a BigInt for each value is slow. */
export class NumberColumn implements ColumnBuilder {
  private readonly present: Uint8Array;
  private readonly halves: Int32Array;
  private rows = 0;
  private values = 0;
  private min = Infinity;
  private max = -Infinity;

  constructor(
    rows: number,
    private readonly type: 'integer' | 'time',
  ) {
    this.present = scratch(Uint8Array, rows);
    this.halves = scratch(Int32Array, rows * 2);
  }

  add(field: FieldReader, time: number): void {
    const row = this.rows++;
    const value = this.type === 'time' ? Math.floor(time) : field.integer();
    if (!(Math.abs(value) < 2 ** 63)) return;
    this.present[row] = 1;
    this.halves[this.values * 2] = value;
    this.halves[this.values++ * 2 + 1] = Math.floor(value / 2 ** 32);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }

  finish(): EncodedColumn {
    const { rows, values, min, max } = this;
    const levels = bitPack(this.present, 1);
    const levelsLength = new Uint8Array(Uint32Array.of(levels.length).buffer);
    const bounds = values > 0 && { min_value: BigInt(min), max_value: BigInt(max) };
    return {
      page: Buffer.concat([
        levelsLength,
        levels,
        new Uint8Array(this.halves.buffer, this.halves.byteOffset, values * 8),
      ]),
      statistics: { null_count: BigInt(rows - values), ...bounds },
    };
  }
}

/** Groups of eight values in one run. Parquet's Java writer makes none longer, so every reader takes it. */
const RUN_GROUPS = 63;

/** Parquet's RLE/bit-packing hybrid, with bit-packed runs only. `width` is at most 24. */
function bitPack(values: Uint8Array | Uint32Array, width: number): Uint8Array {
  const groups = Math.ceil(values.length / 8);
  const packed = new Uint8Array(groups * width + Math.ceil(groups / RUN_GROUPS));
  for (let group = 0, at = 0; group < groups; group++) {
    if (group % RUN_GROUPS === 0) packed[at++] = (Math.min(RUN_GROUPS, groups - group) << 1) | 1;
    for (let index = group * 8, bits = 0, held = 0; index < group * 8 + 8; index++) {
      if (index < values.length) bits |= values[index] << held;
      for (held += width; held >= 8; held -= 8, bits >>>= 8) packed[at++] = bits;
    }
  }
  return packed;
}
