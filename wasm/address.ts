import { firstBits } from './bytes';

/** A plain dotted address as a number, else -1. It takes no branch that depends on how many digits a part has. */
export function ipv4Of(at: usize, length: u32): f64 {
  if (length - 7 > 8) return -1;
  const text = v128.load(at);
  const all = firstBits(length);
  const digits = i8x16.bitmask(i8x16.lt_u(i8x16.sub(text, i8x16.splat(48)), i8x16.splat(10))) & all;
  const dots = i8x16.bitmask(i8x16.eq(text, i8x16.splat(46))) & all;
  if ((digits | dots) !== all || popcnt(dots) !== 3) return -1;

  let ends = dots | (1 << length);
  let address: u32 = 0;
  let isBad: u32 = 0;
  for (let start: u32 = 0; ends !== 0; ends &= ends - 1) {
    const size = <u32>ctz(ends) - start;
    // The part's last digit moves to the word's last byte, with zeros before its first.
    const word = (load<u32>(at + start) << (32 - 8 * size)) & 0x0f0f0f00;
    const part = ((word >> 8) & 15) * 100 + ((word >> 16) & 15) * 10 + (word >> 24);
    isBad |= (<u32>(size - 1 > 2)) | (part >> 8);
    address = (address << 8) | part;
    start += size + 1;
  }
  return isBad ? -1 : <f64>address;
}
