import fc from 'fast-check';
import { EXAMPLES, search } from '../../test/support/log-lines.js';
import { csvOf, lines, NOW, parse, rowsOf, settingsOf } from '../../test/support/parsing.js';
import { Problem } from '../runtime/errors/problem.js';
import { messageChunk } from './detect/detection.js';
import { Etl } from './etl.js';
import { TablePrinter } from './table/table-printer.js';

const examples = Object.entries(EXAMPLES);
const config = {
  captures: { referrer: 'imooc\\.com/(?<type>\\w+)/(?<id>\\d+)' },
  boards: {
    videos: { field: 'id', where: 'type=video', weight: 'bytes' },
    upstreams: { field: 'upstream_addr' },
    brands: { field: 'brand' },
  },
};
const sorted = (rows: ReturnType<typeof rowsOf>) =>
  Object.entries(rows)
    .flatMap(([board, list]) => list.map((row) => [board, ...row].join(' ')))
    .sort();

describe('tables', () => {
  it('give a search its six columns, its exact moment and its line', () => {
    const [table] = parse(lines('', search('A,"b"', '117.35.88.208:80'))).tables;
    expect(csvOf(table)).toBe(
      lines(
        'sessionId,ip,datetime,keyword,province,city',
        '9f1c07be55d2a3e4,117.35.88.208,2020-09-01T12:30:59.123+08:00,"a,""b""",陕西省,西安市',
      ),
    );
    expect([[...table.lines], [...table.ends]]).toEqual([[1], [table.csv.length]]);
  });

  it('tell apart the two times that a clock shows twice', () => {
    const text = lines(search('a', '', '2021-11-07T05:30:00Z'), search('a', '', '2021-11-07T06:30:00Z'));
    expect(csvOf(parse(text, { timezone: 'America/New_York' }).tables[0]).match(/2021[^,]*/g)).toEqual([
      '2021-11-07T01:30:00.000-04:00',
      '2021-11-07T01:30:00.000-05:00',
    ]);
  });

  it.each(examples)('of %s rebuild the same boards, in any time zone', (_, { text, flags }) => {
    const { rows, tables } = parse(text, { ...config, ...flags });
    const rebuilt = tables.map((table) => parse(csvOf(table), { ...config, timezone: 'UTC' }));
    expect(sorted(rows).length).toBeGreaterThan(0);
    expect(rebuilt.flatMap((each) => sorted(each.rows)).sort()).toEqual(sorted(rows));
  });

  it('read back any keyword, from the archive and as `etl` prints it', () => {
    const keyword = fc.string({ unit: fc.constantFrom(...`a热"'=-+@,; \\\t`), minLength: 1, maxLength: 6 });
    fc.assert(
      fc.property(fc.array(keyword, { maxLength: 4 }), (keywords) => {
        const { rows, tables } = parse(
          JSON.stringify(['first', ...keywords].map((each) => ({ keyword: each, sessionId: each }))),
        );
        expect(parse(csvOf(tables[0])).rows).toEqual(rows);
        expect(parse(new TablePrinter({}).print(tables[0])).rows).toEqual(rows);
      }),
      { seed: 1, numRuns: 200 },
    );
  });
});

describe('Etl', () => {
  it('fills only the boards asked for, and looks up no place unless asked', () => {
    const { chunk } = parse(EXAMPLES.nginx.text);
    const parsed = new Etl(settingsOf()).parse({
      chunks: [chunk],
      now: NOW,
      places: false,
      tables: false,
      boards: ['statuses'],
      maxRejects: 0,
    });
    expect([sorted(rowsOf(parsed)), parsed.tables]).toEqual([
      ['200', '200', '400'].map((status) => `statuses ${status} 2016-11-09T16:01:53Z 未知 1`),
      [],
    ]);
  });

  it('keeps the first rejects, and a few of every reason', () => {
    const { chunk } = parse(lines(...Array(50).fill(search('')), 'x'), { format: 'search' });
    const [{ rejects, reasons }] = new Etl(settingsOf()).parse({
      chunks: [chunk],
      now: NOW,
      places: false,
      tables: false,
      maxRejects: 7,
    }).outcomes;
    expect([rejects.map(({ line }) => line), reasons]).toEqual([
      [1, 2, 3, 4, 5, 6, 7, 51],
      { empty_keyword: 50, malformed: 1 },
    ]);
  });
});

describe.each(examples)('fuzzing %s', (_, { text, flags }) => {
  const noise = fc.oneof(
    fc
      .constantFrom(...'",\t|\\[]{}%&;: \n\r\0-9', '\\x', '%E7', '9'.repeat(30), 'a'.repeat(9000))
      .map((each) => Buffer.from(each)),
    fc.uint8Array({ maxLength: 3 }),
  );
  const clean = parse(text, flags);
  const damaged = fc
    .array(fc.tuple(fc.nat(), fc.nat(12), noise), { minLength: 1, maxLength: 5 })
    .map((edits) =>
      edits.reduce((bytes, [place, removed, added]) => {
        const at = place % (bytes.length + 1);
        return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
      }, Buffer.from(clean.chunk.data)),
    );

  it('counts or rejects every line, and archives what rebuilds the boards', () => {
    const etl = new Etl(settingsOf({ ...flags, ...config }));
    fc.assert(
      fc.property(damaged, (data) => {
        const chunk = messageChunk(data, clean.layout, 'fuzz');
        const parsed = etl.parse({ chunks: [chunk], now: NOW, places: true, tables: true, maxRejects: 1000 });
        const [{ accepted, rejected }] = parsed.outcomes;
        const written = data
          .toString()
          .split('\n')
          .filter((line) => /[^\s,;|"\p{Cc}]/u.test(line)).length;
        if (!clean.layout.framing) expect(accepted + rejected).toBeGreaterThanOrEqual(written);
        expect(accepted + rejected).toBeLessThanOrEqual(chunk.lines);
        expect(parsed.tables.reduce((sum, { ends }) => sum + ends.length, 0)).toBe(accepted);
        expect(parsed.tables.flatMap((table) => sorted(parse(csvOf(table), config).rows)).sort()).toEqual(
          sorted(rowsOf(parsed)),
        );
      }),
      { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 60) },
    );
  });

  it('gives a message a layout, and a file a layout or a reason', () => {
    fc.assert(
      fc.property(damaged, (data) => {
        parse(data, flags, { kind: 'message' });
        try {
          parse(data, flags);
        } catch (error) {
          expect(error).toBeInstanceOf(Problem);
        }
      }),
      { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 30) },
    );
  });
});
