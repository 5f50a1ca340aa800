/** An array that is only an address: it knows no length, and checks no index. */
@unmanaged
export class Column<T> {
  [key: number]: T;

  static allocate<T>(length: u32): Column<T> {
    return changetype<Column<T>>(heap.alloc(sizeof<T>() * length));
  }

  static zeros<T>(length: u32): Column<T> {
    const column = Column.allocate<T>(length);
    memory.fill(changetype<usize>(column), 0, sizeof<T>() * length);
    return column;
  }

  /** Keeps the items, and may move them. */
  resized(length: u32): Column<T> {
    return changetype<Column<T>>(heap.realloc(changetype<usize>(this), sizeof<T>() * length));
  }

  clear(length: u32): void {
    memory.fill(changetype<usize>(this), 0, sizeof<T>() * length);
  }

  free(): void {
    heap.free(changetype<usize>(this));
  }

  @inline
  @operator('[]')
  get(index: u32): T {
    return load<T>(changetype<usize>(this) + sizeof<T>() * index);
  }

  @inline
  @operator('[]=')
  set(index: u32, value: T): void {
    store<T>(changetype<usize>(this) + sizeof<T>() * index, value);
  }
}

/** Gives the old value. */
export function replace(column: Column<u32>, index: u32, value: u32): u32 {
  const old = column[index];
  column[index] = value;
  return old;
}

/** Gives the old value. */
export function increment(column: Column<u32>, index: u32): u32 {
  return replace(column, index, column[index] + 1);
}
