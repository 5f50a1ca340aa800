import { check } from './containers/container.js';

/*
 * hyparquet allocates whatever a list or a run says that it holds, so a few bytes could ask for gigabytes. These walk
 * the bytes first, keep nothing, and throw unless every such count is borne out.
 */

const THRIFT = { true: 1, false: 2, byte: 3, int16: 4, int64: 6, double: 7, binary: 8, list: 9, struct: 12 };
const MAX_VARINT_BYTES = 10;

class Cursor {
  at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  skip(length: number): void {
    check((this.at += length) <= this.bytes.length);
  }

  byte(): number {
    this.skip(1);
    return this.bytes[this.at - 1];
  }

  varint(): number {
    for (let value = 0, index = 0; ; index++) {
      check(index < MAX_VARINT_BYTES);
      const byte = this.byte();
      value += (byte & 0x7f) * 128 ** index;
      if (byte < 0x80) return value;
    }
  }
}

/** The length of the structure that begins `bytes`, in Thrift's compact protocol: a footer or a page's header. */
export function thriftLength(bytes: Uint8Array): number {
  const cursor = new Cursor(bytes);
  skipValue(cursor, THRIFT.struct);
  return cursor.at;
}

function skipValue(cursor: Cursor, type: number): void {
  if (type === THRIFT.struct) {
    for (let field; (field = cursor.byte()) & 15;) {
      if (field >> 4 === 0) cursor.varint();
      // A field's type says whether it is true, but an element of a list takes a byte for that.
      if ((field & 15) > THRIFT.false) skipValue(cursor, field & 15);
    }
  } else if (type === THRIFT.list) {
    const head = cursor.byte();
    for (let left = head >> 4 === 15 ? cursor.varint() : head >> 4; left > 0; left--)
      skipValue(cursor, head & 15);
  } else if (type === THRIFT.binary) cursor.skip(cursor.varint());
  else if (type === THRIFT.double) cursor.skip(8);
  else if (type >= THRIFT.int16 && type <= THRIFT.int64) cursor.varint();
  else cursor.skip(1);
}

/** Checks that runs of the RLE/bit-packing hybrid give `count` values of `width` bits, but for their padding. */
export function checkRuns(bytes: Uint8Array, width: number, count: number): void {
  const cursor = new Cursor(bytes);
  while (count > 0) {
    const header = cursor.varint();
    const length = Math.floor(header / 2);
    const isPacked = header % 2 === 1;
    check(length > 0 && length <= (isPacked ? Math.ceil(count / 8) : count));
    cursor.skip(isPacked ? length * width : Math.ceil(width / 8));
    count -= isPacked ? 8 * length : length;
  }
}
