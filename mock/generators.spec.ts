import fc from 'fast-check';
import { MAX_VOCABULARY } from '../src/config/options/mock.js';
import { Zone } from '../src/runtime/time/zone.js';
import { LineBuffer, type LineGenerator } from './line-buffer.js';
import { NginxGenerator } from './nginx-generator.js';
import { Random } from './random.js';
import { datedBatches, liveBatches } from './schedule.js';
import { SearchGenerator } from './search-generator.js';
import { queryOf } from './vocabulary.js';
import { Zipf } from './zipf.js';

const zone = new Zone('Asia/Shanghai');
const FROM = Date.parse('2020-09-01T12:30:59.123+08:00');

function linesOf(generator: LineGenerator, count: number, batchBytes = 65_536): string[] {
  const batches = [...datedBatches(generator, { from: FROM, span: count * 1000, count }, batchBytes)];
  return batches.flatMap((batch) => batch.contents().toString().trimEnd().split('\n'));
}

describe('search records', () => {
  it('have a session, an address in the ranges, the time and one of five keywords', () => {
    const records = linesOf(new SearchGenerator(new Random(1), zone), 5000).map((line) => line.split(','));
    const ranges =
      '36.56-63 61.232-237 106.80-95 121.76-77 123.232-235 139.196-215 171.8-15 182.80-92 210.25-47 222.16-95';
    const prefixes = ranges.split(' ').flatMap((range) => {
      const [first, low, high] = range.split(/[.-]/).map(Number);
      return Array.from({ length: high - low + 1 }, (_, index) => `${first}.${low + index}`);
    });
    expect(new Set(records.map(([, ip]) => ip.replace(/(\.\d{1,3}){2}$/, '')))).toEqual(new Set(prefixes));
    expect(records.filter(([session]) => !/^[0-9a-f]{16}$/.test(session))).toEqual([]);
    expect(records.slice(0, 2).map(([, , time]) => time)).toEqual(['20200901123059123', '20200901123100123']);
    expect(new Set(records.map((fields) => fields[3]))).toEqual(
      new Set(['罗志祥', '谭卓疑', '当当网', '裸海蝶', '张建国']),
    );
  });

  it('depend on the seed and not on the size of a batch', () => {
    const make = (seed: number, bytes: number) =>
      linesOf(new SearchGenerator(new Random(seed), zone, 1e6), 50, bytes);
    const property = fc.property(fc.maxSafeNat(), fc.integer({ min: 1, max: 4000 }), (seed, bytes) => {
      expect(make(seed, bytes)).toEqual(make(seed, 65_536));
      expect(make(seed, bytes)).not.toEqual(make(seed + 2 ** 32, bytes));
    });
    fc.assert(property, { seed: 1, numRuns: 30 });
  });
});

describe('the vocabulary', () => {
  it('holds distinct queries that normalisation leaves alone, up to its last rank', () => {
    const ranks = Array.from({ length: 100_000 }, (_, index) => [
      index,
      MAX_VOCABULARY - 1 - index * 97,
    ]).flat();
    const queries = ranks.map(queryOf);
    expect(new Set(queries).size).toBe(ranks.length);
    expect(queries.filter((query) => !/^[\u4e00-\u9fa5a-z0-9]+$/.test(query))).toEqual([]);
  });

  it.each([1, 2, 10, 1_000_000])("of %d is drawn by Zipf's law", (size) => {
    const [zipf, random, draws] = [new Zipf(size), new Random(size), 100_000];
    const drawn = Array.from({ length: draws }, () => zipf.draw(random));
    let harmonic = 0;
    for (let rank = 1; rank <= size; rank++) harmonic += 1 / rank;
    expect(drawn.filter((index) => index < 0 || index >= size)).toEqual([]);
    for (let rank = 1; rank <= Math.min(size, 10); rank++) {
      const expected = draws / rank / harmonic;
      const count = drawn.filter((index) => index === rank - 1).length;
      expect(Math.abs(count - expected)).toBeLessThan(4 * Math.sqrt(expected));
    }
  });
});

describe('access logs', () => {
  const COMBINED = /^(\S+) - - \[(.+?)\] "[A-Z]+ (\/[^ ?]*)\S* HTTP\/1\.1" \d{3} \d+ "(\S+)" "([^"]+)"$/;
  const lines = linesOf(new NginxGenerator(new Random(1), zone, 1), 20_000).map((line) =>
    COMBINED.exec(line)!,
  );
  const distinct = (field: number) => new Set(lines.map((fields) => fields[field])).size;

  it('have thousands of clients and pages, and varied agents', () => {
    expect(lines[0][2]).toBe('01/Sep/2020:12:30:59 +0800');
    expect(distinct(1)).toBeGreaterThan(5000);
    expect(distinct(3)).toBeGreaterThan(2000);
    expect(distinct(5)).toBeGreaterThan(500);
  });

  it('come from five search engines on a fifth of the lines, some in GBK', () => {
    const engines = lines.flatMap((fields) => /baidu|google|sogou|yahoo|bing/.exec(fields[4]) ?? []);
    expect(new Set(engines).size).toBe(5);
    expect(engines.length / lines.length).toBeCloseTo(0.2, 1.7);
    // 天气预报, as iconv spells it in GBK.
    expect(lines.map((fields) => fields[4])).toContain('http://www.baidu.com/s?wd=%CC%EC%C6%F8%D4%A4%B1%A8');
  });
});

describe('live records', () => {
  it('keep their rate when each write is slow', async () => {
    let now = FROM;
    const generator = { write: (buffer: LineBuffer) => buffer.endLine() };
    const pace = {
      count: 60_001,
      rate: 20_000,
      random: new Random(1),
      clock: () => now,
      signal: new AbortController().signal,
    };
    let made = 0;
    for await (const batch of liveBatches(generator, pace, { batchBytes: 1 << 20, interval: 5 })) {
      made += batch.lines;
      expect(made).toBe((now - FROM) * 20 + 1);
      now += 250;
    }
    expect(made).toBe(60_001);
  });
});
