// Arrays that are only an address: they know no length, and check no index.

@unmanaged
export class U32Array {
  [key: number]: u32;

  static allocate(length: u32): U32Array {
    return changetype<U32Array>(heap.alloc(4 * length));
  }

  /** Keeps the items, and may move them. */
  resized(length: u32): U32Array {
    return changetype<U32Array>(heap.realloc(changetype<usize>(this), 4 * length));
  }

  clear(length: u32): void {
    memory.fill(changetype<usize>(this), 0, 4 * length);
  }

  free(): void {
    heap.free(changetype<usize>(this));
  }

  @inline
  @operator('[]')
  get(index: u32): u32 {
    return load<u32>(changetype<usize>(this) + 4 * index);
  }

  @inline
  @operator('[]=')
  set(index: u32, value: u32): void {
    store<u32>(changetype<usize>(this) + 4 * index, value);
  }
}

@unmanaged
export class U64Array {
  [key: number]: u64;

  static allocate(length: u32): U64Array {
    return changetype<U64Array>(heap.alloc(8 * length));
  }

  free(): void {
    heap.free(changetype<usize>(this));
  }

  @inline
  @operator('[]')
  get(index: u32): u64 {
    return load<u64>(changetype<usize>(this) + 8 * index);
  }

  @inline
  @operator('[]=')
  set(index: u32, value: u64): void {
    store<u64>(changetype<usize>(this) + 8 * index, value);
  }
}
