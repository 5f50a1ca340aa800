import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { Dictionary } from './dictionary.js';
import { inHeap } from './heap.js';
import { kernels } from './kernels.js';
import { withScratch } from './scratch.js';

/** Few kinds of bytes, behind prefixes that end around a key's or a block's edge, so that many values nearly agree. */
const value = fc
  .tuple(
    fc.oneof(
      { weight: 200, arbitrary: fc.constantFrom(0, 0, 6, 7, 13, 14, 15, 16, 31, 130) },
      { weight: 1, arbitrary: fc.constantFrom(16_380, 70_000) },
    ),
    fc.array(fc.constantFrom(0, 1, 97, 128, 255), { maxLength: 6 }),
  )
  .map(([prefix, tail]) => Buffer.concat([Buffer.alloc(prefix, 97), Buffer.from(tail)]));
const columns = [0, 1, 15, 300, 6000].map((count) => fc.sample(value, { seed: count, numRuns: count }));

function endsOf(values: Buffer[]) {
  let end = 0;
  return values.map(({ length }) => (end += length));
}

describe.each(columns.map((values) => [values.length, values] as const))('%d values', (_, values) => {
  const distinct = [...new Set(values.map((each) => each.toString('latin1')))];
  const idOf = new Map(distinct.map((text, id) => [text, id]));
  const ids = values.map((each) => idOf.get(each.toString('latin1')));
  const [text, offsets] = [Buffer.concat(values), Uint32Array.of(0, ...endsOf(values))];

  it('are numbered in order of arrival, wherever they lie and however they are given', () => {
    const each = (bytes: Uint8Array, dictionary = new Dictionary()) =>
      values.map((_, i) => dictionary.intern(bytes, offsets[i], offsets[i + 1]));
    expect(each(text)).toEqual(ids);
    expect(inHeap(text, each)).toEqual(ids);

    const dictionary = new Dictionary();
    const half = values.length >> 1;
    expect([...dictionary.internAll(text, offsets.subarray(0, half + 1))]).toEqual(ids.slice(0, half));
    for (const later of values.slice(half)) dictionary.push(later, 0, later.length);
    expect([...dictionary.takeIds()]).toEqual(ids.slice(half));
    expect(each(text, dictionary)).toEqual(ids);
    expect(distinct.map((_, id) => dictionary.bytesOf(id).toString('latin1'))).toEqual(distinct);
  });

  it('are sorted and joined as their bytes would be, all of them or some', () => {
    const dictionary = new Dictionary();
    dictionary.internAll(text, offsets);
    for (const step of [1, 3]) {
      const chosen = Uint32Array.from(distinct.keys()).filter((id) => id % step === 0);
      const sorted = Array.from(chosen, (id) => Buffer.from(distinct[id], 'latin1')).sort(Buffer.compare);
      const [joined, ends] = [Buffer.alloc(endsOf(sorted).at(-1) ?? 0), new Uint32Array(chosen.length)];
      dictionary.join(dictionary.sort(chosen), joined, ends);
      expect([...ends]).toEqual(endsOf(sorted));
      expect(joined.equals(Buffer.concat(sorted))).toBe(true);
    }
  });
});

describe("a dictionary's memory", () => {
  const large = Buffer.alloc(4 << 20);
  const fill = (dictionary: Dictionary) => {
    dictionary.push(large, 0, large.length);
    return dictionary;
  };
  /** In rounds that would take 800 MB if none were given back. */
  async function growthIn(round: () => unknown) {
    const before = kernels.memory.buffer.byteLength;
    for (let i = 0; i < 100; i++) await round();
    return kernels.memory.buffer.byteLength - before;
  }

  it('is given back when its task ends, when it is freed, and when it is forgotten', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const rounds = [
      () => withScratch(() => fill(new Dictionary())),
      () => fill(new Dictionary()).free(),
      () => setImmediate(void fill(new Dictionary())).then(() => collect()),
    ];
    for (const round of rounds) expect(await growthIn(round)).toBeLessThan(200 << 20);
  });

  it('is never used after that, unless it was made to last', () => {
    const [gone, lasting] = withScratch(() => [fill(new Dictionary()), fill(new Dictionary(true))]);
    expect(() => gone.internText('tea')).toThrow('after it was freed');
    expect(() => fill(gone)).toThrow('after it was freed');
    expect(lasting.internText('tea')).toBe(1);
  });
});
