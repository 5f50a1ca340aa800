import { NO_BYTES } from '../../../runtime/bytes/buffer.js';
import { isLeadByte } from '../encoding.js';
import { check } from './container.js';

const [LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = Buffer.from('\n\r ",\\');
const [OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('[]{}');
export const MAX_DEPTH = 64;
export const MAX_KEY_BYTES = 200;
/** How much of an object is held back while it may yet turn out to be a wrapper. */
const MAX_HELD_BYTES = 16 << 20;

/**
 * Copies the elements of one list out of JSON of any size, each onto a line. An outermost object that lacks the
 * list is copied whole, so that it is read or rejected like any record.
 */
export class Unwrapper {
  /** The first other list of objects that a wrapper has held. */
  leftOut?: string;
  /** Of the objects and lists that are open around the list: the latest key, or null for a list. */
  private readonly path: (string | null)[] = [];
  /** How many objects and lists are open inside the list, itself included. */
  private depth = 0;
  private listFound = false;
  private inString = false;
  /** The next byte belongs to an escape or to a character, whatever it looks like. */
  private isTrailing = false;
  private string: number[] = [];
  private previous = 0;
  private held = NO_BYTES;
  private readonly decoder: InstanceType<typeof TextDecoder>;
  private otherList?: string;

  constructor(
    private readonly list: string,
    private readonly encoding: string,
  ) {
    this.decoder = new TextDecoder(encoding);
  }

  get isBetweenObjects(): boolean {
    return this.path.length === 0;
  }

  push(piece: Buffer): Buffer {
    const { path } = this;
    const output = Buffer.concat([this.held], this.held.length + piece.length);
    let length = this.held.length;
    let objectStart = 0;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (this.inString) this.readString(byte);
      else if (path.length === 0 && byte !== OPEN_OBJECT) {
        const isFiller =
          byte === COMMA || byte === OPEN_LIST || byte === CLOSE_LIST || (byte <= SPACE && byte !== LF);
        if (isFiller || (byte === LF && this.listFound)) continue;
        this.listFound = false;
      } else if (byte <= SPACE) continue;
      else if (this.depth === 1 && (byte === COMMA || byte === CLOSE_LIST)) {
        if (this.previous !== OPEN_LIST) output[length++] = LF;
        if (byte === CLOSE_LIST) this.depth = 0;
        continue;
      } else if (byte === OPEN_LIST && this.depth === 0 && this.isAtList()) {
        if (!this.listFound) length = objectStart;
        [this.listFound, this.depth, this.previous] = [true, 1, byte];
        continue;
      } else {
        if (path.length === 0) [objectStart, this.listFound] = [length, false];
        this.readSyntax(byte);
      }
      if (this.depth > 0 || !this.listFound) output[length++] = byte;
    }
    const ready = path.length > 0 && !this.listFound ? objectStart : length;
    this.held = output.subarray(ready, length);
    check(this.held.length <= MAX_HELD_BYTES);
    return output.subarray(0, ready);
  }

  private isAtList(): boolean {
    return !this.path.includes(null) && this.path.join('.') === this.list;
  }

  private readString(byte: number): void {
    check(byte !== LF && byte !== CR);
    if (this.isTrailing) this.isTrailing = false;
    else if (byte === QUOTE) return void (this.inString = false);
    else this.isTrailing = byte === BACKSLASH || (byte > 0x80 && isLeadByte(byte, this.encoding));
    if (this.depth === 0 && this.string.length < MAX_KEY_BYTES) this.string.push(byte);
  }

  private readSyntax(byte: number): void {
    const { path, previous } = this;
    const opens = byte === OPEN_OBJECT || byte === OPEN_LIST;
    const closes = byte === CLOSE_OBJECT || byte === CLOSE_LIST;
    this.previous = byte;
    if (byte === QUOTE) this.inString = true;
    if (this.depth > 0) return void (this.depth += Number(opens) - Number(closes));

    if (byte === OPEN_OBJECT && previous === OPEN_LIST)
      this.otherList ??= path.slice(0, path.indexOf(null)).join('.');
    if (opens) check(path.push(null) <= MAX_DEPTH);
    else if (closes) this.close();
    else if (byte === QUOTE) this.string = [];
    else if (previous === QUOTE && byte !== COMMA)
      path[path.length - 1] = this.decoder.decode(Buffer.from(this.string));
  }

  private close(): void {
    this.path.pop();
    if (this.path.length > 0) return;
    if (this.listFound) this.leftOut ??= this.otherList;
    this.otherList = undefined;
  }
}
