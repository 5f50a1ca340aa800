import { readFileSync } from 'node:fs';
import { sourcePath } from '../paths.js';
import { Problem } from '../errors/problem.js';

/** What `wasm/index.ts` exports. Bytes are given by their addresses in `memory`, which `heap.ts` manages. */
interface Kernels {
  /** Shared memory, since only that can grow and leave its views usable. */
  memory: { buffer: SharedArrayBuffer };
  allocate(length: number): number;
  free(address: number): void;
  findByte(byte: number, at: number, end: number): number;
  countByte(byte: number, at: number, end: number): number;
  ipv4Of(at: number, length: number): number;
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

const NO_ADDRESSES =
  'WebAssembly reserves 10 GB of addresses for each thread, though it uses few of them. ' +
  'Lift "ulimit -v", or set NODE_OPTIONS=--disable-wasm-trap-handler.';
const NO_SIMD =
  'Hotsearch needs WebAssembly with SIMD: run Node.js without --jitless, on a processor with SSE4.1 or NEON. ' +
  'In a virtual machine, choose a newer processor type than kvm64 or qemu64.';

function instantiate(): Kernels {
  const code = readFileSync(sourcePath('runtime/bytes/kernels.wasm'));
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(code), { env }).exports;
  } catch (error) {
    throw new Problem('limit_exceeded', error instanceof RangeError ? NO_ADDRESSES : NO_SIMD, {
      cause: error,
    });
  }
}

/** The hottest loops, as WebAssembly. Each thread has its own instance. V8 reads this copy of the exports faster. */
export const kernels: Kernels = { ...instantiate() };
