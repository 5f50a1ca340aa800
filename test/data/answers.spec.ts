import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { realLog, top } from './real-logs.js';

const sogou = [realLog('sogou-2008.gbk.txt'), '--encoding', 'gbk'];
const apache = [realLog('apache-2015.log.gz')];
const imooc = [realLog('imooc-cleaned.log'), '--config', join(__dirname, '../../examples/imooc.yml')];
const wiki = readdirSync(realLog('pagecounts')).map((name) => realLog(`pagecounts/${name}`));

/** Totals and leaders as a separate script counted them. */
describe('top on real logs', () => {
  it.each<[string, string[], number | undefined, string]>([
    ['Sogou', sogou, 10_000, '汶川地震原因 335, 哄抢救灾物资 308, 封杀莎朗斯通 110'],
    [
      'Sogou from 00:05 on',
      [...sogou, '--log-date', '2008-06-01', '--from', '2008-06-01 00:05:00'],
      4713,
      '汶川地震原因 143, 哄抢救灾物资 122, 封杀莎朗斯通 47',
    ],
    ['pages', apache, 10_000, '/favicon.ico 807, / 575, /style2.css 546'],
    ['traffic', [...apache, '--board', 'traffic'], 2_747_282_740, '/misc/sample.log 1303362072'],
    [
      'ips',
      [...apache, '--board', 'ips'],
      10_000,
      '66.249.73.137 482, 46.105.14.163 364, 130.237.218.240 357',
    ],
    ['videos', [...imooc, '--board', 'videos'], 1185, '2402 32, 1309 20, 3078 19'],
    ['codes', [...imooc, '--board', 'codes'], 811, '738 21, 2053 20, 2208 19'],
    [
      'video-traffic',
      [...imooc, '--board', 'video-traffic'],
      undefined,
      '10506 3145836, 5609 1048643, 8175 1048630',
    ],
    ['wiki-pages', wiki, 13_567, 'en:Simon_Pegg 874, en:Simon_Cowell 595, en:Simon_Helberg 342'],
    ['wiki-projects', [...wiki, '--board', 'wiki-projects'], 13_567, 'en 10127, de 896, es 666'],
  ])('%s', async (_, args, expectedTotal, leaders) => {
    const { total, items, stderr } = await top(...args);
    const expected = leaders.split(', ');
    expect(items.slice(0, expected.length).map((item) => item.join(' '))).toEqual(expected);
    if (expectedTotal) expect(total).toBe(expectedTotal);
    expect(stderr).not.toContain('Rejected');
  });

  it('Excite, whose empty queries are rejected', async () => {
    const { total, items, stderr } = await top(realLog('excite-1997.log'));
    expect([total, items.slice(0, 3)]).toEqual([
      3968,
      [
        ['maytag', 41],
        ['vanderheiden', 27],
        ['change bowel habits', 24],
      ],
    ]);
    expect(stderr).toContain('empty_keyword: 533 lines');
  });
});
