import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Problem } from '../errors/problem.js';

/** What `wasm/index.ts` exports. Bytes are given by their addresses in `memory`, which `heap.ts` manages. */
interface Kernels {
  /** Shared memory, since only that can grow and leave its views usable. */
  memory: { buffer: SharedArrayBuffer };
  allocate(length: number): number;
  free(address: number): void;
  findByte(byte: number, at: number, end: number): number;
  countByte(byte: number, at: number, end: number): number;
  newDictionary(): number;
  freeDictionary(dictionary: number): void;
  intern(dictionary: number, at: number, length: number): number;
  sizeOf(dictionary: number): number;
  textOf(dictionary: number): number;
  offsetsOf(dictionary: number): number;
  sortEntries(dictionary: number, ids: number, count: number): void;
  joinEntries(dictionary: number, ids: number, count: number, text: number): void;
  newEncoder(dictionary: number): number;
  freeEncoder(encoder: number): void;
  encode(encoder: number, at: number, length: number): void;
  takeIds(encoder: number): number;
  sortRows(
    length: number,
    keyword: number,
    place: number,
    weight: number,
    slice: number,
    slices: number,
    ids: number,
    keywords: number,
  ): number;
  newPieceWriter(
    rows: number,
    dictionary: number,
    placeNames: number,
    placeOrder: number,
    maxKeywords: number,
  ): number;
  writePiece(writer: number): number;
  freePieceWriter(writer: number): void;
  joinValues(records: number, end: number, count: number, lines: number): number;
}

// TypeScript has these types only together with the DOM's.
declare const WebAssembly: {
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Kernels };
};

const env = {
  seed: Math.random,
  abort(): never {
    throw new RangeError('More than a gigabyte of keywords is held at once');
  },
};

function instantiate(): Kernels {
  const code = new WebAssembly.Module(readFileSync(join(__dirname, 'kernels.wasm')));
  try {
    return new WebAssembly.Instance(code, { env }).exports;
  } catch (error) {
    throw new Problem(
      'limit_exceeded',
      'Lift "ulimit -v": WebAssembly reserves 10 GB of addresses for each thread, though it uses few of them.',
      { cause: error },
    );
  }
}

/** The hottest loops, as WebAssembly. Each thread has its own instance. V8 reads this copy of the exports faster. */
export const kernels: Kernels = { ...instantiate() };
