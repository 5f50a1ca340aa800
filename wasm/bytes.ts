// These work on blocks of 16 bytes. The last block of a range reaches past its end, so memory that holds bytes is
// allocated with a block to spare.

export const BLOCK: u32 = 16;

export function allocate(length: u32): usize {
  return heap.alloc(length + BLOCK);
}

export function free(address: usize): void {
  heap.free(address);
}

/** The first address of `byte` in `[at, end)`, else `end`. */
export function findByte(byte: u8, at: usize, end: usize): usize {
  const wanted = i8x16.splat(byte);
  for (; at < end; at += BLOCK) {
    const found = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (found) return min(at + ctz(found), end);
  }
  return end;
}

export function countByte(byte: u8, at: usize, end: usize): u32 {
  const wanted = i8x16.splat(byte);
  let count = 0;
  for (; at < end; at += BLOCK)
    count += popcnt(i8x16.bitmask(i8x16.eq(v128.load(at), wanted)) & firstBits(end - at));
  return count;
}

export function areEqual(a: usize, b: usize, length: u32): bool {
  for (; length > BLOCK; length -= BLOCK, a += BLOCK, b += BLOCK)
    if (v128.any_true(v128.xor(v128.load(a), v128.load(b)))) return false;
  return (i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b))) & firstBits(length)) === 0;
}

/** Quicker than `memory.copy` for a few blocks. */
export function copy(to: usize, from: usize, length: u32): void {
  for (let done: u32 = 0; done < length; done += BLOCK) v128.store(to + done, v128.load(from + done));
}

/** Random in each thread, so that nobody can prepare keywords that all collide. */
const SEED = i64x2(randomBits(), randomBits());
const SEED_STEP = i64x2(randomBits(), randomBits());

/** As in UMAC and XXH3: the sum of the products of each two words, both mixed with a secret that depends on their place. */
export function hashOf(at: usize, length: u32): u32 {
  let secret = SEED;
  let sums = i64x2.splat(length);
  for (; length > BLOCK; length -= BLOCK, at += BLOCK, secret = i64x2.add(secret, SEED_STEP))
    sums = addProducts(sums, v128.xor(v128.load(at), secret));
  const inRange = i8x16.gt_s(
    i8x16.splat(<i8>length),
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
  );
  sums = addProducts(sums, v128.xor(v128.and(v128.load(at), inRange), secret));
  return <u32>mix(mix(i64x2.extract_lane(sums, 0)) + i64x2.extract_lane(sums, 1));
}

function addProducts(sums: v128, words: v128): v128 {
  const products = i64x2.extmul_low_i32x4_u(words, i64x2.shuffle(words, words, 1, 0));
  return i64x2.add(i64x2.add(sums, words), products);
}

function mix(value: u64): u64 {
  const product = (value ^ (value >> 32)) * 0x9e3779b97f4a7c15;
  return product ^ (product >> 32);
}

function randomBits(): u64 {
  return mix(reinterpret<u64>(Math.random()));
}

/** One bit for each of a block's first `length` bytes. */
export function firstBits(length: usize): i32 {
  return (1 << (<i32>min(length, BLOCK))) - 1;
}
