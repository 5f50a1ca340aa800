import { Column } from './column';
import { allocate, copy, hashOf } from './bytes';
import { Dictionary, intern, internHashed, touch } from './dictionary';

const QUEUE_VALUES: u32 = 256;
const QUEUE_BYTES: u32 = 16 * 1024;
/** A dictionary with fewer entries stays in the CPU's cache. */
const SMALL_SIZE: u32 = 512;

/**
 * Turns a column of values into their ids in a dictionary. A look-up in a large one waits for memory three times,
 * so values are queued, and the waits of a whole queue overlap.
 */
@unmanaged
class Encoder {
  ids: Column<u32> = Column.allocate<u32>(0);
  count: u32 = 0;
  room: u32 = 0;
  /** Queued value `i` is the text from `offsets[i]` to `offsets[i + 1]`. */
  readonly text: usize = allocate(QUEUE_BYTES);
  readonly offsets: Column<u32> = Column.allocate<u32>(QUEUE_VALUES + 1);
  readonly hashes: Column<u32> = Column.allocate<u32>(QUEUE_VALUES);
  queued: u32 = 0;
  /** Only so that the compiler keeps the reads that make it. */
  touched: u32 = 0;

  constructor(readonly dictionary: Dictionary) {
    this.offsets[0] = 0;
  }

  @inline
  append(id: u32): void {
    if (this.count === this.room) this.ids = this.ids.resized((this.room = 2 * this.room + 1024));
    this.ids[this.count++] = id;
  }
}

export function newEncoder(dictionary: Dictionary): Encoder {
  return new Encoder(dictionary);
}

export function freeEncoder(encoder: Encoder): void {
  encoder.ids.free();
  encoder.offsets.free();
  encoder.hashes.free();
  heap.free(encoder.text);
  heap.free(changetype<usize>(encoder));
}

export function encode(encoder: Encoder, at: usize, length: u32): void {
  if (encoder.queued === QUEUE_VALUES || encoder.offsets[encoder.queued] + length > QUEUE_BYTES)
    flush(encoder);
  if (encoder.dictionary.size < SMALL_SIZE || length > QUEUE_BYTES)
    return encoder.append(intern(encoder.dictionary, at, length));
  const index = encoder.queued++;
  const start = encoder.offsets[index];
  copy(encoder.text + start, at, length);
  encoder.offsets[index + 1] = start + length;
  encoder.hashes[index] = hashOf(at, length);
}

/** Gives the ids of the values so far, which hold until the next, and begins a new column. */
export function takeIds(encoder: Encoder): Column<u32> {
  flush(encoder);
  encoder.count = 0;
  return encoder.ids;
}

function flush(encoder: Encoder): void {
  const dictionary = encoder.dictionary;
  const offsets = encoder.offsets;
  const hashes = encoder.hashes;
  const queued = encoder.queued;
  let touched: u32 = 0;
  for (let i: u32 = 0; i < queued; i++) touched += touch(dictionary, hashes[i]);
  for (let i: u32 = 0; i < queued; i++)
    encoder.append(
      internHashed(dictionary, encoder.text + offsets[i], offsets[i + 1] - offsets[i], hashes[i]),
    );
  encoder.touched = touched;
  encoder.queued = 0;
}
