import fc from 'fast-check';
import { lines, NOW, parse, rowsOf, settingsOf } from '../../../../test/support/parsing.js';
import { detectLayout, messageChunk } from '../../detect/detection.js';
import { Etl } from '../../etl.js';

const EXPORTS: Record<string, string[]> = {
  'Search Console': [
    'Top queries,Clicks,Impressions,CTR,Position',
    'tea,"1,200",2400,5%,3.1',
    'cup,3,300,1%,12',
  ],
  'Search Console in Chinese': [
    '热门查询,点击次数,展示,点击率,排名',
    'tea,1200,2400,5%,3.1',
    'cup,3,300,1%,12',
  ],
  'a GA4 report': [
    '# ----------------------------------------',
    '# Search terms, by day, 2026-03-01',
    '# ----------------------------------------',
    '',
    '# Start date: 20260301',
    'Search term,Total users,Event count',
    '(not set),4000,9000',
    'tea,800,1200',
    'cup,2,3',
    '',
    '# Start date: 20260301',
    'Nth day,Total users,Event count',
    '0000,4802,10203',
  ],
  'a GA4 exploration': [
    '# Free form 1',
    '',
    'Search term,Event count',
    ',1203,Grand total',
    'tea,1200',
    'cup,3',
  ],
  百度统计: [
    '搜索词报告',
    '时间范围,2026/03/01,2026/03/02',
    '序号,搜索词,浏览量(PV),浏览量占比,访客数(UV),IP数,平均访问时长',
    '1,tea,1200,99%,80,78,00:02:10',
    '2,cup,3,1%,3,3,00:00:20',
    ',当前汇总,1203,100%,82,80,00:02:00',
  ],
  百度推广: [
    '日期,关键词,搜索词,展现,点击,消费',
    '2020-09-01,茶,="tea",9000,1200,3.50',
    '2020-09-01,茶,="cup",90,3,0.50',
    '合计,--,--,9090,1203,4.00',
  ],
  'Google Ads': [
    'Search terms report',
    '"March 1, 2026 - March 2, 2026"',
    'Search term,Match type,Keyword,Impr.,Clicks',
    'tea,Phrase,drinks,"9,000","1,200"',
    'cup,Broad,drinks,90,3',
    'Total: Search terms, --, --,"9,090","1,203"',
    'Total: Other search terms, --, --,20,2',
  ],
  'Microsoft Advertising': [
    '"Report Name: Search terms"',
    '"Rows: 2"',
    '',
    '"Keyword","Search term","Clicks"',
    '"drinks","tea","1200"',
    '"drinks","cup","3"',
    '"Total","-","1203"',
    '',
    '"©2026 Microsoft Corporation. All rights reserved. "',
  ],
  'Magento 2': ['ID,Search Query,Store,Results,Hits', '1,tea,Main,7,1200', '2,cup,Main,900,3'],
  'Magento 1': ['Search Query,Results,Number of Uses', 'tea,7,1200', 'cup,900,3', 'Total,907,1203'],
};

describe('reports', () => {
  it.each(Object.entries(EXPORTS))('reads %s', (_, rows) => {
    const { counts, rejects } = parse(lines(...rows));
    expect([counts(), rejects]).toEqual([{ tea: 1200, cup: 3 }, []]);
  });

  it('says which column it takes for the count, and obeys --columns', () => {
    const text = lines(...EXPORTS['Search Console']);
    expect(parse(text).layout.notices).toContainEqual(
      expect.stringMatching(/"Clicks" is read as the count.*--columns/),
    );
    expect(parse(text, { columns: 'count=Impressions' }).counts()).toEqual({ tea: 2400, cup: 300 });
    expect(parse(text, { columns: 'count=-' }).counts()).toEqual({ tea: 1, cup: 1 });
  });

  it('does not take another column for counts that are spelled oddly', () => {
    const { counts, rejects } = parse(lines('Query,Clicks,Impressions', 'tea,5E+00,50', 'cup,n/a,9000'));
    expect([counts(), rejects]).toEqual([{ tea: 5 }, ['3 bad_count']]);
  });

  it.each(['Hits', 'Clicks'])(
    'takes %s for the count of a day or an hour, but not of a single search',
    (name) => {
      const table = (time: string) => parse(lines(`time,keyword,${name}`, `${time},tea,7`, `${time},cup,0`));
      for (const time of ['2020-09-01', '2020-09-01 13:00', '2020-09-01T13:00:00+05:30'])
        expect(table(time).counts().tea).toBe(7);
      const { counts, layout } = table('2020-09-01 13:00:07');
      expect([counts(), layout.notices]).toEqual([
        { tea: 1, cup: 1 },
        [expect.stringContaining('--columns count=')],
      ]);
    },
  );

  describe.each<[string, (rows: (string | number)[][], name?: string) => string]>([
    ['CSV', (rows, name = 'Anzahl') => lines(`time,keyword,${name}`, ...rows.map(String))],
    [
      'JSON',
      (rows, name = 'Anzahl') =>
        lines(...rows.map(([time, keyword, n]) => JSON.stringify({ time, keyword, [name]: n }))),
    ],
  ])('with precise times, in %s', (_, write) => {
    const at = (minute: number) => `2020-09-01 13:${10 + minute}:07`;
    const ranking = (minute: number, counts: number[]) =>
      counts.map((count, n) => [at(minute), `k${n}`, count]);

    it.each([
      ['taken once', ranking(0, [120, 30, 4])],
      ['taken again and again', [...ranking(0, [120, 30, 4]), ...ranking(5, [200, 9, 9, 1])]],
      [
        'with a time for each keyword',
        Array.from({ length: 12 }, (_, n) => [at((n * 7) % 12), `k${n}`, 90 - 7 * n]),
      ],
    ])('counts a ranking %s only by a known name or a chosen column', (_, rows) => {
      const sums = {};
      for (const [, keyword, count] of rows) sums[keyword] = (sums[keyword] ?? 0) + Number(count);
      expect(parse(write(rows, 'clicks')).counts()).toEqual(sums);
      expect(() => parse(write(rows, 'server_wait'))).toThrow(
        /--columns count=server_wait\n.*--columns count=-/,
      );
      expect(parse(write(rows), { columns: 'count=Anzahl' }).counts()).toEqual(sums);
      const once = parse(write(rows), { columns: 'count=-' }).rows.keywords;
      expect(once.map(([, , , weight]) => weight)).toEqual(rows.map(() => 1));
    });

    it.each([
      ['are in no order', ranking(0, [4, 120, 30])],
      ['may be serial', Array.from({ length: 12 }, (_, n) => [at(12 - n), `k${n}`, 12 - n])],
      ['may fall by chance', [120, 30, 4].map((count, n) => [at(n), `k${n}`, count])],
    ])('says that each row counts once if the numbers %s', (_, rows) => {
      const { counts, layout } = parse(write(rows));
      expect([counts(), layout.notices]).toEqual([
        Object.fromEntries(rows.map(([, keyword]) => [keyword, 1])),
        [expect.stringMatching(/^Each row counts once.*--columns count=Anzahl$/)],
      ]);
      expect(parse(write(rows), { columns: 'count=-' }).layout.notices).toEqual([]);
    });
  });

  it('keeps keywords that look like comments or totals', () => {
    const { counts } = parse(lines('q,count', 'total,90', '#1 dad,4', 'total war,3', 'total: recall,2'));
    expect(counts()).toEqual({ total: 90, '#1 dad': 4, 'total war': 3, 'total: recall': 2 });
  });

  it('says so when it leaves out a total that is not the sum', () => {
    const { counts, layout } = parse(lines('q,users', 'a,5', 'b,4', 'Total,7'));
    expect(counts()).toEqual({ a: 5, b: 4 });
    expect(layout.notices).toContainEqual(
      expect.stringContaining('"Total" with the count 7 is taken for a total'),
    );
  });

  it('leaves out a first or last row of totals in a table of any size, and keeps a search for "total"', () => {
    const settings = settingsOf();
    const property = fc.property(
      fc.constantFrom(3, 200, 9000),
      fc.constantFrom('Total', 'total', '合计', 'Grand total'),
      fc.boolean(),
      fc.nat(),
      (size, label, isFirst, place) => {
        const rows = Array.from({ length: size }, (_, n): [string, number] => [
          `${'keyword '.repeat(4)}${n}`,
          1 + (n % 7),
        ]);
        rows.splice(1 + (place % size), 0, ['total', 1]);
        const sum = rows.reduce((all, [, count]) => all + count, 0);
        const totals = `${label},"${sum.toLocaleString('en-US')}"`;
        const data = Buffer.from(
          lines('q,count', isFirst ? totals : '', rows.join('\n'), isFirst ? '' : totals),
        );
        const layout = detectLayout(data, { name: 'a', kind: 'file', complete: true, now: NOW }, settings);
        const request = {
          chunks: [messageChunk(data, layout, 'a')],
          now: NOW,
          places: false,
          tables: false,
          maxRejects: 0,
        };
        const read = rowsOf(new Etl(settings).parse(request)).keywords;
        expect([read.length, read.reduce((all, row) => all + row[3], 0)]).toEqual([size + 1, sum]);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 24 });
  });

  it("reads a spreadsheet's day numbers as dates", () => {
    const times = (...rows: string[]) => parse(lines(...rows)).rows.keywords.map(([, time]) => time);
    expect(times('time,q', '44075.0625,a', '44075.52152,a', '44076,a')).toEqual([
      '2020-08-31T17:30:00Z',
      '2020-09-01T04:30:59Z',
      '2020-09-01T16:00:00Z',
    ]);
    expect(times('date;time;q', '44075;0,5;a', '44075;12:30;a')).toEqual([
      '2020-09-01T04:00:00Z',
      '2020-09-01T04:30:00Z',
    ]);
  });
});
