import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import type { Service } from './service.js';

/** A few lines of one format, and the boards that they give, counted from the lines below. */
export interface Sample {
  name: string;
  content: string | Buffer;
  /** Each sample has a day of its own, so that all can share a store. */
  date: string;
  records: number;
  /** The format's first board comes first. */
  boards: Record<string, Record<string, number>>;
}

const lines = (...rows: string[]) => rows.map((row) => `${row}\n`).join('');
const IPHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 16_0 like Mac OS X) AppleWebKit/605.1.15 Version/16.0 Safari/604.1';
const BAIDU = 'http://www.baidu.com/s?wd=%C8%C8%CB%D1';
const GBK_MARK = '\x84\x31\x95\x33';
/** 热搜 in GBK. */
const GBK = '\xc8\xc8\xcb\xd1';

/** A zip of one entry whose sizes follow its data. */
function payload(text: string) {
  const data = deflateRawSync(text);
  const header = Buffer.from('504b0304140008000800' + '00'.repeat(16) + '0100000030', 'hex');
  const sizes = Buffer.alloc(16);
  [0x08074b50, crc32(text), data.length, text.length].forEach((value, at) =>
    sizes.writeUInt32LE(value, at * 4),
  );
  return Buffer.concat([header, data, sizes]).toString('base64').replaceAll('/', '*');
}

export const SAMPLES: Sample[] = [
  {
    name: 'search.log',
    content: lines(
      '9f1c07be55d2a3e4,36.57.1.1,20200901123059123,裸海蝶',
      '9f1c07be55d2a3e4,36.57.1.1,20200901123059123,裸海蝶',
      '0f1c07be55d2a3e4,2409:8a00::1,20200901123100000,a,"b"',
      '1f1c07be55d2a3e4,10.0.0.1,20200901123101000,=1+1',
      '2f1c07be55d2a3e4,36.57.1.1,20200901123102000,ｉＰｈｏｎｅ　１５',
    ),
    date: '2020-09-01',
    records: 5,
    boards: { keywords: { 裸海蝶: 2, 'a,"b"': 1, '=1+1': 1, 'iphone 15': 1 } },
  },
  {
    name: 'sogou-20080601.txt',
    content: Buffer.from(
      lines(
        `${GBK_MARK}00:00:07\t2982199073774412\t[${GBK}]\t8 3\twww.example.com/a`,
        `00:00:08\t2982199073774413\t[${GBK}]\t1 1\twww.example.com/b`,
        '00:00:09\t2982199073774414\t[c+java]\t2 1\twww.example.com/c',
      ),
      'latin1',
    ),
    date: '2008-06-01',
    records: 3,
    boards: { keywords: { 热搜: 2, 'c+java': 1 } },
  },
  {
    name: 'sogou-2011.txt',
    content: lines(
      '20111230000005\t57375476989eea12893c0c3811607bcf\t天气\t1\t1\thttp://www.example.com/',
      '20111230000006\t66c5bb7774e31d0a22278249b26bc83a\t天气\t3\t1\thttp://www.example.com/b',
    ),
    date: '2011-12-30',
    records: 2,
    boards: { keywords: { 天气: 2 } },
  },
  {
    name: 'excite.log',
    content: lines(
      '2A9EABFB35F5B954\t970916105432\tGarden Tools',
      'BED75271605EBD0C\t970916001949\tgarden  tools',
      'BED75271605EBD0C\t970916001954\t007',
    ),
    date: '1997-09-16',
    records: 3,
    boards: { keywords: { 'garden tools': 2, '007': 1 } },
  },
  {
    name: 'table.csv',
    content: lines(
      '搜索词,时间,count',
      '"tea, green",2020/9/2 12:30,5',
      '咖啡,2020/9/2 12:31,2',
      '咖啡,2020/9/2 12:32,4',
    ),
    date: '2020-09-02',
    records: 3,
    boards: { keywords: { 咖啡: 6, 'tea, green': 5 } },
  },
  {
    name: 'events.json',
    content: lines(
      '{"query":"__proto__","timestamp":"2020-09-03T10:00:00+08:00","ip":"36.57.1.1"}',
      '{"query":"__proto__","timestamp":"2020-09-03T10:00:01+08:00"}',
      '{"query":"𠮷野家","timestamp":"2020-09-03T10:00:02+08:00"}',
    ),
    date: '2020-09-03',
    records: 3,
    boards: { keywords: { ['__proto__']: 2, 𠮷野家: 1 } },
  },
  {
    name: 'access.log',
    content: lines(
      `36.57.1.1 - - [04/Sep/2020:10:00:00 +0800] "GET /Docs?page=2 HTTP/1.1" 200 100 "${BAIDU}" "${IPHONE}"`,
      `36.57.1.1 - - [04/Sep/2020:10:00:01 +0800] "GET /Docs HTTP/1.1" 200 250 "-" "${IPHONE}"`,
      `61.232.0.9 - - [04/Sep/2020:10:00:02 +0800] "GET /gone HTTP/1.1" 404 7 "https://www.google.com/" "${IPHONE}"`,
      `61.232.0.9 - - [04/Sep/2020:10:00:03 +0800] "-" 400 - "-" "${IPHONE}"`,
    ),
    date: '2020-09-04',
    records: 4,
    boards: {
      pages: { '/Docs': 2, '/gone': 1 },
      traffic: { '/Docs': 350, '/gone': 7 },
      ips: { '36.57.1.1': 2, '61.232.0.9': 2 },
      engines: { Baidu: 1, Google: 1 },
      keywords: { 热搜: 1 },
      referrers: { 'www.baidu.com': 1, 'www.google.com': 1 },
      statuses: { 200: 2, 400: 1, 404: 1 },
      devices: { iPhone: 4 },
    },
  },
  {
    name: 'access.json',
    content: lines(
      '{"remote_addr":"36.57.1.1","time_iso8601":"2020-09-05T10:00:00+08:00","request":"GET /a HTTP/1.1","status":200,"body_bytes_sent":11}',
      '{"remote_addr":"36.57.1.2","time_iso8601":"2020-09-05T10:00:01+08:00","request":"GET /a HTTP/1.1","status":200,"body_bytes_sent":12}',
    ),
    date: '2020-09-05',
    records: 2,
    boards: { pages: { '/a': 2 }, traffic: { '/a': 23 } },
  },
  {
    name: 'imooc.log',
    content: lines(
      `36.57.1.1 - - [10/Nov/2016:00:01:53 +0800] "POST /course/ajaxmediauser HTTP/1.1" 200 54 "www.imooc.com" "http://www.imooc.com/video/678" mid=678&note=a b "${IPHONE}" "-" 10.100.136.65:80 200 0.010 0.011`,
      `36.57.1.2 - - [10/Nov/2016:00:01:54 +0800] "GET /u/card HTTP/1.1" 200 331 "www.imooc.com" "http://www.imooc.com/code/2053" - "${IPHONE}" "-" 10.100.136.65:80 200 0.371 0.371`,
    ),
    date: '2016-11-10',
    records: 2,
    boards: { pages: { '/course/ajaxmediauser': 1, '/u/card': 1 }, referrers: { 'www.imooc.com': 2 } },
  },
  {
    name: 'imooc-cleaned.log',
    content: lines(
      '2017-05-11 14:09:14\thttp://www.imooc.com/video/4500\t304\t36.57.1.1',
      '2017-05-11 15:25:05\thttp://www.imooc.com/video/14623\t69\t36.57.1.1',
    ),
    date: '2017-05-11',
    records: 2,
    boards: { ips: { '36.57.1.1': 2 }, referrers: { 'www.imooc.com': 2 } },
  },
  {
    name: 'pagecounts-20160801-010000',
    content: lines('de K%C3%B6ln 3 900', 'en Main_Page 7 51309', 'en C++ 2 100'),
    date: '2016-08-01',
    records: 3,
    boards: {
      'wiki-pages': { 'en:Main_Page': 7, 'de:Köln': 3, 'en:C++': 2 },
      'wiki-projects': { en: 9, de: 3 },
    },
  },
  {
    name: 'apps.log',
    content: lines(
      `36.57.1.1|1495608541.238|${payload('d1&Acme&A1|com.example.mail&f3&1495600000000,1495600005000;com.example.maps&a1&1495600009000;')}`,
      `36.57.1.2|1495608542.000|${payload('d2&Acme&A2|com.example.mail&f3&1495600001000;')}`,
    ),
    date: '2017-05-24',
    records: 2,
    boards: { apps: { 'com.example.mail': 3, 'com.example.maps': 1 } },
  },
];

export const SAMPLE_RECORDS = SAMPLES.reduce((sum, { records }) => sum + records, 0);

export function writeSamples(folder: string) {
  for (const { name, content } of SAMPLES) writeFileSync(join(folder, name), content);
  return SAMPLES.map(({ name }) => join(folder, name));
}

export const countsOf = (ranking: { items: { keyword: string; count: number }[] }) =>
  Object.fromEntries(ranking.items.map(({ keyword, count }) => [keyword, count]));

export const EXPECTED_BOARDS = Object.fromEntries(SAMPLES.map(({ name, boards }) => [name, boards]));

/** What a service has for each sample's day, in the shape of `EXPECTED_BOARDS`. */
export async function servedBoards(service: Service) {
  const served: typeof EXPECTED_BOARDS = {};
  for (const { name, date, boards } of SAMPLES) {
    served[name] = {};
    for (const board of Object.keys(boards)) {
      served[name][board] = countsOf(await service.get(`/boards/${board}/top?date=${date}`));
    }
  }
  return served;
}
