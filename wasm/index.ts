// The hottest loops over bytes, in AssemblyScript. src/runtime/bytes/kernels.ts loads them, and lists them with their types.
export { ipv4Of } from './address';
export { allocate, countByte, findByte, free } from './bytes';
export { freeDictionary, intern, joinEntries, newDictionary, offsetsOf, sizeOf, textOf } from './dictionary';
export { encode, freeEncoder, newEncoder, takeIds } from './encoder';
export { sortEntries } from './sort';
export { sortRows } from './sorted-rows';
export { freePieceWriter, newPieceWriter, writePiece } from './piece-writer';
