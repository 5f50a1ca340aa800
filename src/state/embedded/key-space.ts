/** An ordered map of bytes with transactions: all that the embedded stores differ in. */
export interface Engine {
  get(key: Buffer): Buffer | undefined;
  /** Keys in `[start, end)`, ascending unless reversed. */
  range(start: Buffer, end: Buffer, reverse: boolean): Iterable<{ key: Buffer; value: Buffer }>;
  /** Only within `write`. */
  put(key: Buffer, value: Buffer): void;
  delete(key: Buffer): void;
  /** Runs `action` on one snapshot that has every finished write, of any process. */
  read<T>(action: () => T): Promise<T>;
  /** Runs `action` alone and atomically, and resolves once it is durable. */
  write<T>(action: () => T): Promise<T>;
  close(): Promise<void>;
}

type Key = string | Buffer;

/** The keys of an engine under one path. */
export class KeySpace {
  constructor(
    readonly engine: Engine,
    private readonly prefix: Buffer = Buffer.alloc(0),
  ) {}

  /** Names end in 0xFF, which no UTF-8 text holds. */
  child(name: string): KeySpace {
    const prefix = this.full(`${name} `);
    prefix[prefix.length - 1] = 0xff;
    return new KeySpace(this.engine, prefix);
  }

  get(key: Key): Buffer | undefined {
    return this.engine.get(this.full(key));
  }

  put(key: Key, value: Buffer): void {
    this.engine.put(this.full(key), value);
  }

  getJson<T>(key: Key): T | undefined {
    const value = this.get(key);
    return value && (JSON.parse(value.toString()) as T);
  }

  putJson(key: Key, value: unknown): void {
    this.put(key, Buffer.from(JSON.stringify(value)));
  }

  delete(key: Key): void {
    this.engine.delete(this.full(key));
  }

  /** Up to `limit` entries, from the key `start` on. */
  entries({
    start = '',
    limit = Infinity,
    reverse = false,
  }: { start?: Key; limit?: number; reverse?: boolean } = {}): {
    key: Buffer;
    value: Buffer;
  }[] {
    const entries = [];
    const end = Buffer.concat([this.prefix, Buffer.of(0xff)]);
    for (const { key, value } of this.engine.range(this.full(start), end, reverse)) {
      if (entries.length >= limit) break;
      entries.push({ key: key.subarray(this.prefix.length), value });
    }
    return entries;
  }

  jsonValues<T>(): T[] {
    return this.entries().map(({ value }) => JSON.parse(value.toString()) as T);
  }

  /** Adds a value after the last, in a space whose keys are numbers, and gives its number. */
  push(value: Buffer): number {
    const [last] = this.entries({ limit: 1, reverse: true });
    const number = last ? numberOf(last.key) + 1 : 1;
    this.put(numberKey(number), value);
    return number;
  }

  /** How many values there are, in a space whose keys are numbers without gaps. */
  get length(): number {
    const [[first], [last]] = [false, true].map((reverse) => this.entries({ limit: 1, reverse }));
    return first ? numberOf(last.key) - numberOf(first.key) + 1 : 0;
  }

  clear(limit = Infinity): number {
    const entries = this.entries({ limit });
    for (const { key } of entries) this.delete(key);
    return entries.length;
  }

  private full(key: Key): Buffer {
    const { prefix } = this;
    const full = Buffer.allocUnsafe(prefix.length + Buffer.byteLength(key));
    full.set(prefix);
    if (typeof key === 'string') full.write(key, prefix.length);
    else full.set(key, prefix.length);
    return full;
  }
}

/** Big-endian doubles sort as the non-negative numbers that they hold. */
export function numberKey(number: number): Buffer {
  const key = Buffer.allocUnsafe(8);
  key.writeDoubleBE(number);
  return key;
}

export const numberOf = (key: Buffer): number => key.readDoubleBE(0);
