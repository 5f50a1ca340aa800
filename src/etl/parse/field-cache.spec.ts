import { FieldCache } from './field-cache.js';
import { Field } from './record.js';

describe('FieldCache', () => {
  const fieldOf = (text: string) => {
    const field = new Field();
    field.set(Buffer.from(`x${text}y`), 1, Buffer.byteLength(text) + 1);
    return field;
  };

  it('computes each value once, however alike the keys', () => {
    const computed: string[] = [];
    const cache = new FieldCache((text) => computed[computed.push(text) - 1]);
    const keys = ['', '\0', '\0\0', 'a', '\0a', 'abcd', 'abcd\0', 'abcde', 'abce', '热搜'];
    expect([...keys, ...keys].map((key) => cache.get(fieldOf(key)))).toEqual([...keys, ...keys]);
    expect(computed).toEqual(keys);
  });

  it('stays right after its function has thrown', () => {
    const cache = new FieldCache((text) => JSON.parse(text));
    for (const text of ['1', '2', '1']) {
      expect(() => cache.get(fieldOf('{'))).toThrow();
      expect(cache.get(fieldOf(text))).toBe(Number(text));
    }
  });

  it('forgets when it is full, and stays right', () => {
    let calls = 0;
    const cache = new FieldCache((text) => (calls++, text));
    const keys = Array.from({ length: 1200 }, (_, index) => String(index).padEnd(8000, '.'));
    expect(keys.every((key) => cache.get(fieldOf(key)) === key)).toBe(true);
    expect([cache.get(fieldOf(keys[1199])), calls]).toEqual([keys[1199], 1200]);
    expect([cache.get(fieldOf(keys[0])), calls]).toEqual([keys[0], 1201]);
  });
});
