import { grown, scratch, withScratch } from './scratch.js';

describe('scratch arrays', () => {
  it('are zeros that do not overlap, in the memory of the last task', () => {
    const first = withScratch(() => scratch(Uint8Array, 100).fill(7).buffer);
    withScratch(() => {
      const [bytes, doubles] = [scratch(Uint8Array, 3), scratch(Float64Array, 2)];
      expect(bytes.buffer).toBe(first);
      bytes.fill(1);
      expect([...grown(bytes, 4), ...doubles]).toEqual([1, 1, 1, 0, 0, 0, 0, 0]);
    });
  });

  it('of an inner task give their memory back, and leave those of the outer alone', () => {
    withScratch(() => {
      const outer = scratch(Uint8Array, 8).fill(7);
      const inner = withScratch(() => scratch(Uint8Array, 8).fill(1).byteOffset);
      const next = scratch(Uint8Array, 8);
      expect([next.byteOffset, next[0], outer[7]]).toEqual([inner, 0, 7]);
    });
  });

  it('last if they are made outside a task, grown from such a one, or too large', () => {
    expect(() => withScratch(() => JSON.parse(''))).toThrow();
    const outside = scratch(Uint8Array, 4).fill(1);
    const kept = withScratch(() => [grown(outside, 8).fill(1), scratch(Uint8Array, 64 << 20).fill(1)]);
    withScratch(() => scratch(Uint8Array, 1000));
    expect([outside, ...kept].map((array) => array[0])).toEqual([1, 1, 1]);
  });
});
