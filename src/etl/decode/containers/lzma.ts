import { release } from '../../../runtime/bytes/buffer.js';
import type { Bytes } from './byte-reader.js';
import { check, type Compressed } from './container.js';
import { RangeDecoder } from './range-decoder.js';

/* LZMA2, the compression inside an xz file. Names follow the specification in the LZMA SDK. */

const MAX_CHUNK_BYTES = 2 << 20;

/** Where each model's probabilities begin in one array. */
const IS_MATCH = 0;
const IS_REP = IS_MATCH + 192;
const IS_REP0 = IS_REP + 12;
const IS_REP1 = IS_REP0 + 12;
const IS_REP2 = IS_REP1 + 12;
const IS_REP0_LONG = IS_REP2 + 12;
const DISTANCE_SLOT = IS_REP0_LONG + 192;
const DISTANCE_LOW = DISTANCE_SLOT + 256;
const DISTANCE_ALIGN = DISTANCE_LOW + 128;
const MATCH_LENGTH = DISTANCE_ALIGN + 16;
const REP_LENGTH = MATCH_LENGTH + 514;
const LITERAL = REP_LENGTH + 514;
/** States from this one on follow a match; those below, a literal. */
const AFTER_MATCH = 7;

class LzmaDecoder {
  private readonly bits = new RangeDecoder(new Uint16Array(LITERAL + (0x300 << 4)));
  /** The latest output, which matches are copied from. */
  private window = new Uint8Array();
  private end = 0;
  private state = 0;
  /** The last four distances, each less one. */
  private readonly reps = new Int32Array(4);
  private literalContextBits = 0;
  private literalPositionMask = 0;
  private positionMask = -1;

  constructor(
    private readonly dictionaryBytes: number,
    private readonly hold: Compressed['hold'],
  ) {}

  resetDictionary(): void {
    this.end = 0;
  }

  setProperties(byte: number): void {
    const literalPositionBits = Math.floor(byte / 9) % 5;
    this.literalContextBits = byte % 9;
    this.literalPositionMask = (1 << literalPositionBits) - 1;
    this.positionMask = (1 << Math.floor(byte / 45)) - 1;
    check(byte < 225 && this.literalContextBits + literalPositionBits <= 4);
  }

  resetState(): void {
    this.bits.probabilities.fill(1024);
    this.reps.fill(0);
    this.state = 0;
  }

  /** Takes a chunk that was stored without compression. */
  keep(bytes: Uint8Array): Uint8Array {
    this.makeRoom(bytes.length);
    this.window.set(bytes, this.end);
    this.end += bytes.length;
    return bytes;
  }

  decode(input: Buffer, length: number): Uint8Array {
    check(this.positionMask >= 0);
    this.makeRoom(length);
    const { bits, window, reps } = this;
    const stop = this.end + length;
    bits.start(input);
    while (this.end < stop) {
      const position = this.end & this.positionMask;
      if (bits.bit(IS_MATCH + (this.state << 4) + position) === 0) {
        const byte = this.literal();
        window[this.end++] = byte;
        continue;
      }
      const end =
        this.end + (bits.bit(IS_REP + this.state) ? this.repeatedMatch(position) : this.match(position));
      const distance = reps[0] + 1;
      check(distance > 0 && distance <= this.end && end <= stop);
      for (let at = this.end; at < end; at++) window[at] = window[at - distance];
      this.end = end;
    }
    check(bits.finished);
    return window.slice(stop - length, stop);
  }

  private literal(): number {
    const { bits, window, end, state, literalContextBits } = this;
    const previous = end > 0 ? window[end - 1] : 0;
    const context =
      ((end & this.literalPositionMask) << literalContextBits) + (previous >> (8 - literalContextBits));
    const base = LITERAL + 0x300 * context;
    let node = 1;
    // After a match, the byte that would have continued it predicts this one, up to the first bit that differs.
    for (let place = 7, agrees = state >= AFTER_MATCH; agrees && place >= 0; place--) {
      const predicted = (window[end - this.reps[0] - 1] >> place) & 1;
      node = (node << 1) | bits.bit(base + ((1 + predicted) << 8) + node);
      agrees = (node & 1) === predicted;
    }
    while (node < 0x100) node = (node << 1) | bits.bit(base + node);
    this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
    return node & 0xff;
  }

  /** Returns the match's length, and puts its distance first in `reps`. */
  private match(position: number): number {
    const { bits } = this;
    const length = this.length(MATCH_LENGTH, position);
    const slot = bits.tree(DISTANCE_SLOT + (Math.min(length - 2, 3) << 6), 6);
    const lowBits = (slot >> 1) - 1;
    let distance = slot < 4 ? slot : (2 | (slot & 1)) << lowBits;
    if (slot >= 14) distance += (bits.directBits(lowBits - 4) << 4) + bits.reverseTree(DISTANCE_ALIGN, 4);
    else if (slot >= 4) distance += bits.reverseTree(DISTANCE_LOW + distance - slot, lowBits);
    this.putFirst(distance, 3);
    this.state = this.state < AFTER_MATCH ? 7 : 10;
    return length;
  }

  /** The same, for a match at one of the last four distances. */
  private repeatedMatch(position: number): number {
    const { bits, state } = this;
    if (bits.bit(IS_REP0 + state)) {
      const index = bits.bit(IS_REP1 + state) ? 2 + bits.bit(IS_REP2 + state) : 1;
      this.putFirst(this.reps[index], index);
    } else if (bits.bit(IS_REP0_LONG + (state << 4) + position) === 0) {
      this.state = state < AFTER_MATCH ? 9 : 11;
      return 1;
    }
    this.state = state < AFTER_MATCH ? 8 : 11;
    return this.length(REP_LENGTH, position);
  }

  private length(base: number, position: number): number {
    const { bits } = this;
    if (bits.bit(base) === 0) return 2 + bits.tree(base + 2 + (position << 3), 3);
    if (bits.bit(base + 1) === 0) return 10 + bits.tree(base + 130 + (position << 3), 3);
    return 18 + bits.tree(base + 258, 8);
  }

  private putFirst(distance: number, replaced: number): void {
    for (let index = replaced; index > 0; index--) this.reps[index] = this.reps[index - 1];
    this.reps[0] = distance;
  }

  /** The window grows only as output comes, so that a small file costs little whatever dictionary it names. */
  private makeRoom(length: number): void {
    if (this.end + length <= this.window.length) return;
    // The low four bits of a position choose probabilities, so they must stay as they are.
    const kept = this.window.subarray(Math.max(0, this.end - this.dictionaryBytes) & ~15, this.end);
    const needed = kept.length + length;
    // The spare eighth keeps the dictionary from being moved often. A short block never takes the full size.
    const full = this.dictionaryBytes + (this.dictionaryBytes >> 3) + 2 * MAX_CHUNK_BYTES;
    const size = needed > 2 * MAX_CHUNK_BYTES ? full : 2 * needed;
    if (size > this.window.length && 1.5 * needed > this.window.length) {
      this.hold('a window of xz', size);
      this.window = new Uint8Array(size);
    }
    this.window.set(kept);
    this.end = kept.length;
  }

  /** Frees the window at once, since the next block takes one of its own. */
  close(): void {
    release([this.window]);
  }
}

/** Reads chunks up to the end marker. */
export async function* decodeLzma2({ reader, hold }: Compressed, dictionaryBytes: number): Bytes {
  const decoder = new LzmaDecoder(dictionaryBytes, hold);
  const readSize = async (): Promise<number> => (await reader.read(2)).readUInt16BE() + 1;
  for (let control; (control = (await reader.read(1))[0]) !== 0;) {
    if (control === 1 || control >= 0xe0) decoder.resetDictionary();
    if (control < 0x80) {
      check(control <= 2);
      yield decoder.keep(await reader.read(await readSize()));
      continue;
    }
    const length = ((control & 0x1f) << 16) + (await readSize());
    const packedLength = await readSize();
    if (control >= 0xc0) decoder.setProperties((await reader.read(1))[0]);
    if (control >= 0xa0) decoder.resetState();
    yield decoder.decode(await reader.read(packedLength), length);
  }
  decoder.close();
}
