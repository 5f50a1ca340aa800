import { setImmediate } from 'node:timers/promises';
import { printable } from '../../../runtime/errors/printable.js';
import { Problem } from '../../../runtime/errors/problem.js';
import { ByteReader, type Bytes, bytesOf, CutShort, inMemory, type RandomAccess } from './byte-reader.js';
import { check, type Container, type Packed, Unsupported } from './container.js';
import { CONTAINERS } from './containers.js';

/** An input may expand to this size, or beyond it to `MAX_RATIO` times its own. Logs seldom pass 100 times. */
const FREE_BYTES = 256 << 20;
const MAX_RATIO = 2000;
/** Its readers may keep this much memory together, and `HELD_RATIO` times its size besides. */
const FREE_HELD_BYTES = 160 << 20;
const HELD_RATIO = 64;
/** Under a lower limit on expansion, they may keep only so many times that limit besides. */
const HELD_PER_LIMIT = 4;
const MAX_DEPTH = 8;
const MAX_MEMBERS = 100_000;
const MAX_BUFFERED_BYTES = 256 << 20;
/** What macOS and Office add to the files that they pack. */
const METADATA = /\/(__MACOSX\/|\._[^/]*$|\.DS_Store$|Thumbs\.db$|~\$[^/]*$)/;

export interface UnpackOptions extends Pick<Packed, 'label' | 'settings' | 'warn'> {
  /** Only these are opened. */
  containers?: Container[];
  /** A lower limit on expansion, and the error that passing it gives. */
  limit?: { bytes: number; error(): Problem };
}

/** What was inside. It must be read, as far as it is wanted, before the next is asked for. */
export interface Unpacked {
  label: string;
  /** The names of the containers around it, from the outside in. */
  containers: string[];
  /** Whether it is a file of an archive or a sheet of a workbook, and so may be one of many. */
  isMember: boolean;
  reader: ByteReader;
}

/** Opens every container around an input. One that has none comes out as it is. */
export function unpack(source: RandomAccess | Bytes, options: UnpackOptions): AsyncIterable<Unpacked> {
  return new Unpacker(source, options).all();
}

class Unpacker {
  private readonly file?: RandomAccess;
  private readonly outermost: ByteReader;
  private expanded = 0;
  private held = 0;
  private members = 0;

  constructor(
    source: RandomAccess | Bytes,
    private readonly options: UnpackOptions,
  ) {
    this.file = 'size' in source ? source : undefined;
    this.outermost = new ByteReader('size' in source ? bytesOf(source) : source);
  }

  all(): AsyncIterable<Unpacked> {
    return this.open({ label: this.options.label, containers: [], isMember: false, reader: this.outermost });
  }

  private async *open(outer: Unpacked): AsyncIterable<Unpacked> {
    const holdings = new Map<string, number>();
    const input = this.packed(outer, holdings);
    let container: Container | undefined;
    try {
      for (container of this.options.containers ?? CONTAINERS) {
        if (await container.matches(input)) return yield* this.openContainer(container, input, outer);
      }
      container = undefined;
      yield outer;
    } catch (error) {
      throw container ? unreadable(error, container, outer.label) : error;
    } finally {
      for (const bytes of holdings.values()) this.held -= bytes;
      await outer.reader.close();
    }
  }

  private async *openContainer(
    container: Container,
    input: Packed,
    outer: Unpacked,
  ): AsyncIterable<Unpacked> {
    const containers = [...outer.containers, container.name];
    if (containers.length > MAX_DEPTH)
      throw this.overLimit(`has more than ${MAX_DEPTH} containers inside one another`);
    const inner = (label: string, bytes: Bytes, isMember: boolean): AsyncIterable<Unpacked> =>
      this.open({
        label,
        containers,
        isMember,
        reader: new ByteReader(this.metered(bytes, container, label)),
      });

    if ('content' in container) return yield* inner(outer.label, container.content(input), outer.isMember);
    for await (const { suffix, bytes } of container.members(input)) {
      if (++this.members > MAX_MEMBERS) throw this.overLimit(`holds more than ${MAX_MEMBERS} files`);
      const label = outer.label + printable(suffix);
      // The caller keeps the names, to say what it has read.
      this.addHeld('the names of its files', 4 * label.length);
      if (!METADATA.test(suffix)) yield* inner(label, bytes, true);
    }
  }

  private packed({ label, reader }: Unpacked, holdings: Map<string, number>): Packed {
    const { settings, warn } = this.options;
    const hold = (what: string, bytes: number): void => {
      check(bytes >= 0);
      const before = holdings.get(what) ?? 0;
      holdings.set(what, bytes);
      this.addHeld(what, bytes - before);
    };
    let whole = reader === this.outermost && this.file ? Promise.resolve(this.file) : undefined;
    const seekable = (): Promise<RandomAccess> => (whole ??= this.buffered(reader, hold));
    return { label, reader, settings, warn, seekable, hold, spend: (bytes) => this.spend(bytes) };
  }

  /** The bytes stay in the reader, so that other containers can still look at them. */
  private async buffered(reader: ByteReader, hold: Packed['hold']): Promise<RandomAccess> {
    // They are there twice, while their pieces are joined.
    const data = await reader.peek(MAX_BUFFERED_BYTES + 1, (size) => hold('a file inside it', 2 * size));
    if (reader.failed) await reader.readAll();
    if (data.length <= MAX_BUFFERED_BYTES) return inMemory(data);
    throw this.overLimit(
      `has a zip or Parquet file of over ${MAX_BUFFERED_BYTES >> 20} MiB that is not a file on disk`,
    );
  }

  private async *metered(bytes: Bytes, container: Container, label: string): Bytes {
    try {
      for await (const piece of bytes) {
        this.spend(piece.length);
        yield piece;
        // Input in memory is never waited for, so a service would answer nobody while it is decompressed.
        await setImmediate();
      }
    } catch (error) {
      throw unreadable(error, container, label);
    }
  }

  private spend(bytes: number): void {
    const { limit } = this.options;
    this.expanded += bytes;
    if (limit && this.expanded > limit.bytes) throw limit.error();
    if (this.expanded > Math.max(FREE_BYTES, MAX_RATIO * this.inputBytes))
      throw this.overLimit(
        `expands to over ${FREE_BYTES >> 20} MiB, and to over ${MAX_RATIO} times its size`,
      );
  }

  private addHeld(what: string, bytes: number): void {
    const { limit } = this.options;
    const allowed =
      FREE_HELD_BYTES + Math.min(HELD_RATIO * this.inputBytes, HELD_PER_LIMIT * (limit?.bytes ?? Infinity));
    this.held += bytes;
    if (this.held > allowed)
      throw this.overLimit(`needs over ${Math.floor(allowed / 2 ** 20)} MiB of memory for ${what}`);
  }

  private get inputBytes(): number {
    return this.file?.size ?? this.outermost.received;
  }

  private overLimit(what: string): Problem {
    return new Problem('limit_exceeded', `${this.options.label} ${what}. If it is a log, unpack it first.`);
  }
}

/** Text that ends in the middle of a record, whose rest may be still to come. */
export class Unfinished extends Problem {}

function unreadable(error: unknown, { name, grows }: Container, label: string): unknown {
  // A fault of the disk, or of a container further out, is not this one's.
  if (error instanceof Problem || (error as NodeJS.ErrnoException)?.syscall) return error;
  let reason = error instanceof CutShort ? 'is cut short' : 'is damaged';
  if (error instanceof Unsupported) reason = `${error.message}; unpack it with another program`;
  const Fault = grows && error instanceof CutShort ? Unfinished : Problem;
  return new Fault('unreadable_input', `Cannot read ${label}: the ${name} data ${reason}.`, {
    cause: error,
  });
}
