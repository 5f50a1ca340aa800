import fc from 'fast-check';
import { boardOptions } from '../../config/options/board.js';
import { readingOptions } from '../../config/options/reading.js';
import { resolveSettings } from '../../config/settings.js';
import { encodeBatches, sealBatch } from '../../connectors/kafka/records/batch-encoder.js';
import { Etl } from '../../etl/etl.js';
import { type Detection, LayoutDetector } from './layout-detector.js';
import { MessageChunker } from './message-chunker.js';
import { joinMessages } from './message-joiner.js';

type Value = string | Buffer;

const NOW = Date.parse('2024-01-01');
const search = (keyword: string) => `9f1c07be55d2a3e4,36.57.1.1,20200901123059123,${keyword}`;
const gbk = (hex: string) => Buffer.concat([Buffer.from(search('')), Buffer.from(hex, 'hex')]);

/** Reads groups of messages, a commit each. Gives every record's line and keyword, and every reject's place. */
async function read(commits: Value[][], flags: Record<string, string> = {}, detection?: Detection) {
  const settings = resolveSettings({ ...readingOptions, ...boardOptions }, { flags });
  const etl = new Etl(settings);
  const found = { keywords: [] as string[], lines: [] as number[], rejects: [] as string[] };
  let [offset, line] = [0, 0];
  for (const values of commits) {
    const [records] = encodeBatches(
      values.map((value) => ({ value })),
      0,
    );
    records.writeBigInt64BE(BigInt(offset));
    sealBatch(records, { producerId: -1, producerEpoch: -1, first: -1 });
    for await (const messages of joinMessages({ records, aborted: [] }, offset, 1 << 20)) {
      // Each commit goes to another worker, which knows only what the position holds.
      const chunked = new MessageChunker('t/0', new LayoutDetector('t', settings)).chunk(
        messages,
        detection,
        NOW,
      );
      detection = chunked.detection && JSON.parse(JSON.stringify(chunked.detection));
      const chunks = chunked.chunks.map((chunk) => ({
        ...chunk,
        sourceLine: (line += chunk.lines) - chunk.lines,
      }));
      const { tables, outcomes } = etl.parse({
        chunks,
        now: NOW,
        places: false,
        tables: true,
        maxRejects: 99,
      });
      for (const { csv, lines } of tables) {
        found.keywords.push(
          ...Buffer.from(csv)
            .toString()
            .trimEnd()
            .split('\n')
            .map((row) => row.split(',')[3]),
        );
        found.lines.push(...lines);
      }
      // Only a message of several records has lines of its own.
      const rejects = outcomes.flatMap((outcome) => outcome.rejects);
      found.rejects.push(...rejects.map(({ label, line }) => label.split('@')[1] ?? String(line)));
      offset = messages.offset;
    }
  }
  return { ...found, detection };
}

const oneByOne = (values: Value[]) => values.map((value) => [value]);

describe.each<[string, Record<string, string>, [message: string, keywords: string[], rejected: boolean][]]>([
  [
    'search',
    { format: 'search' },
    [
      [search('a'), ['a'], false],
      [`${search('b')}\n\n${search('c')}\n`, ['b', 'c'], false],
      ['', [], false],
      ['junk', [], true],
    ],
  ],
  [
    'json',
    { format: 'json' },
    [
      ['{"keyword":"a"}', ['a'], false],
      ['[{"keyword":"b"},{"keyword":"c"}]', ['b', 'c'], false],
      ['{\n  "keyword": "d"\n}', ['d'], false],
      ['[]', [], false],
      ['', [], false],
      ['{"keyword":', [], true],
      ['"e"}', [], true],
    ],
  ],
  [
    'csv',
    { columns: 'time,keyword' },
    [
      ['2020-09-01 10:00:00,a', ['a'], false],
      ['2020-09-01 10:00:00,"b"', ['b'], false],
      ['2020-09-01 10:00:00,"c\nd"', ['c d'], false],
      ['x,"', [], true],
      ['y",', [], true],
    ],
  ],
])('%s messages', (_, flags, kinds) => {
  it('are read each by itself and numbered alike, however they are grouped into commits', async () => {
    const { detection } = await read([Array(20).fill(kinds[0][0])], flags);
    const groups = fc.array(fc.array(fc.constantFrom(...kinds), { minLength: 1 }), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.asyncProperty(groups, async (commits) => {
      const values = commits.map((messages) => messages.map(([message]) => message));
      const found = await read(values, flags, detection);
      expect(found.keywords).toEqual(commits.flat().flatMap(([, keywords]) => keywords));
      expect(found.rejects).toEqual(
        commits.flat().flatMap(([, , rejected], offset) => (rejected ? `${offset}` : [])),
      );
      expect((await read([values.flat()], flags, detection)).lines).toEqual(found.lines);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });
});

describe('detection', () => {
  it('is not decided by stray first messages', async () => {
    const strays = ['hello', Buffer.from('00ff00fe01', 'hex'), '{"keyword":"test"}'];
    const { keywords, detection } = await read(oneByOne([...strays, search('a'), search('b'), search('c')]));
    expect([keywords.slice(-3), detection?.layout.format]).toEqual([['a', 'b', 'c'], 'search']);
  });

  it('stays as it was settled, until an option changes', async () => {
    const { detection } = await read([Array(20).fill(search('a'))]);
    const json = [Array(30).fill('{"keyword":"b"}')];
    const mixed = await read(json, {}, detection);
    expect([mixed.detection?.layout, mixed.keywords.length]).toEqual([detection?.layout, 30]);
    const changed = await read(json, { format: 'json' }, detection);
    expect([changed.detection?.layout.format, changed.keywords.length]).toEqual(['json', 30]);
    expect((await read(json, { format: 'search' }, detection)).rejects).toHaveLength(30);
  });

  it('keeps the encoding that a position records, though no option names it', async () => {
    const known = (await read([[search('a')]])).detection!;
    const stored = { ...known, layout: { ...known.layout, encoding: 'gb18030' }, encodingVotes: 20 };
    const json = Buffer.from('{"keyword":"\xc8\xc8"}', 'latin1');
    const commits = [...oneByOne([gbk('c8c8cbd1'), gbk('d2bb')]), Array(30).fill(json)];
    expect((await read(commits, {}, stored)).keywords).toEqual(['热搜', '一', ...Array(30).fill('热')]);
    expect((await read([[search('热搜')]], { encoding: 'utf-8' }, stored)).keywords).toEqual(['热搜']);
  });

  it('takes no encoding from its messages', async () => {
    const marked = Buffer.from(`\ufeff${search('wide')}`, 'utf16le');
    const commits = [[marked], ...oneByOne(Array(25).fill(gbk('c8c8cbd1'))), [search('热搜')]];
    expect((await read(commits)).keywords).toEqual(['wide', '热搜']);
  });

  it("takes a table's header from the first message, or from a message that has its own", async () => {
    const messages = [
      'keyword,time',
      'a,2020-09-01 10:00',
      'time,query\n2020-09-01 10:00,b',
      'keyword,time',
      'c,2020-09-01 10:00',
    ];
    for (const commits of [oneByOne(messages), [messages]]) {
      expect(await read(commits)).toMatchObject({ keywords: ['a', 'b', 'c'], rejects: [] });
    }
  });

  const groupings = (values: Value[]) => [oneByOne(values), [values], [values.slice(0, 1), values.slice(1)]];
  const thirty = (make: (keyword: string) => string) =>
    Array.from({ length: 30 }, (_, index) => make(`k${index}`));
  const KEYWORDS = thirty(String);

  describe.each([
    'keyword,count',
    'id,keyword',
    'keyword,source',
    'time,ip,keyword,count',
    'keyword,ip,time,count',
    '搜索词\t次数',
    'path,status',
    'sessionId,ip,datetime,keyword,province,city',
    'keyword',
    'en Main_Page 7 51309',
  ])('after the stray message %j', (stray) => {
    it.each<[string, (keyword: string) => string]>([
      ['search lines', search],
      ['JSON', (keyword) => JSON.stringify({ keyword, ip: '36.57.1.1' })],
      ['arrays', (keyword) => JSON.stringify([{ keyword }])],
      ['logfmt', (keyword) => `time=2020-09-01T10:00:00Z q=${keyword}`],
      ['excite', (keyword) => `2A9EABFB35F5B954\t970916105432\t${keyword}`],
    ])('counts %s, numbered alike in any commits', async (_, make) => {
      for (const commits of groupings([stray, ...thirty(make)])) {
        const { keywords, lines } = await read(commits);
        expect([keywords.slice(-30), lines.at(-1)]).toEqual([KEYWORDS, 30]);
      }
    });
  });

  it('counts what follows a header and a few of its rows', async () => {
    for (const commits of groupings(['keyword,count', 'a,1', 'b,2', ...thirty(search), 'c,3']))
      expect((await read(commits)).keywords.sort()).toEqual(['a', 'b', 'c', ...KEYWORDS].sort());
  });

  it('keeps a table, whatever comes before its header or among its rows', async () => {
    const rows = thirty((keyword) => `2020-09-01 10:00,${keyword}`);
    const strays = ['{"keyword":"x"}', search('x'), 'keyword,count', 'hello'];
    for (const stray of strays) {
      for (const values of [
        [stray, 'time,query', ...rows],
        ['time,query', stray, ...rows],
        ['time,query', ...rows.slice(0, 25), stray, ...rows.slice(25)],
        [...Array(200).fill('junk'), 'time,query', ...rows],
      ]) {
        for (const commits of groupings(values))
          expect((await read(commits)).keywords.filter((keyword) => keyword !== 'x')).toEqual(KEYWORDS);
      }
    }
  });

  it('does not take the rows of a wide table for search lines', async () => {
    const rows = thirty((keyword) => `${keyword},36.57.1.1,2020-09-01 10:00,5`);
    for (const commits of groupings([
      'keyword,ip,time,count',
      ...rows,
      'bad,36.57.1.1,2020-09-01 10:00,many',
    ]))
      expect(await read(commits)).toMatchObject({ keywords: KEYWORDS, rejects: ['31'] });
  });

  it('doubts a header that an earlier release believed', async () => {
    const { options, layout } = (await read([['keyword,count']])).detection!;
    const stored = { options, layout: { ...layout, mixed: undefined }, formatVotes: 20, encodingVotes: 0 };
    expect((await read(oneByOne(thirty(search)), {}, stored)).keywords).toEqual(KEYWORDS);
    expect((await read(oneByOne(thirty((keyword) => `${keyword},2`)), {}, stored)).keywords).toEqual(
      KEYWORDS,
    );
  });

  it('takes no line for a keyword where a table has no header', async () => {
    expect(await read([thirty(search)], { format: 'csv' })).toMatchObject({
      keywords: [],
      rejects: { length: 30 },
    });
  });

  it('reads UTF-16 messages', async () => {
    const messages = [search('热搜'), `${search('b')}\n`].map((text) => Buffer.from(text, 'utf16le'));
    expect((await read([[...messages, '']], { encoding: 'utf-16le' })).keywords).toEqual(['热搜', 'b']);
  });
});

it('gives each message its own timestamp, however its run is cut', async () => {
  const values = [
    '{"keyword":"a"}',
    '[{"keyword":"b"},{"keyword":"c"}]',
    '',
    '{"keyword":"d"}',
    '{"keyword":"e"}',
  ];
  const sent = [5, 4, 3, 2, 2].map((hours) => NOW - hours * 3_600_000);
  const batches = values.map((value, offset) => {
    const [batch] = encodeBatches([{ value }], sent[offset]);
    batch.writeBigInt64BE(BigInt(2 * offset));
    sealBatch(batch, { producerId: -1, producerEpoch: -1, first: -1 });
    return batch;
  });
  const detector = new LayoutDetector('t', resolveSettings({ ...readingOptions, ...boardOptions }));
  const { value: messages } = await joinMessages(
    { records: Buffer.concat(batches), aborted: [] },
    0,
    1 << 20,
  ).next();
  const { chunks } = new MessageChunker('t/0', detector).chunk(messages, undefined, NOW);
  const { tables } = new Etl(detector.settings).parse({
    chunks,
    now: NOW,
    places: false,
    tables: true,
    maxRejects: 0,
  });
  expect([...tables[0].times]).toEqual([0, 1, 1, 3, 4].map((index) => sent[index]));
});
