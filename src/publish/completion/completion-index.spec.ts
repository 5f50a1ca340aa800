import fc from 'fast-check';
import { Pacer } from '../../runtime/threads/pacer.js';
import { CompletionIndex, tierOf } from './completion-index.js';
import { TypedText, wordStarts } from './matching.js';
import { readingsOf } from './pinyin.js';

const entriesOf = (keywords: string[]) =>
  keywords.map((keyword, rank) => ({
    keyword,
    heat: -rank,
    visitors: 5,
    readings: readingsOf(keyword),
    starts: wordStarts(keyword),
  }));

async function complete(keywords: string[], text: string, limit = 10) {
  const index = await CompletionIndex.build(entriesOf(keywords), new Pacer());
  return index
    .search({ typed: new TypedText(text), limit, admits: () => true })
    .sort((a, b) => tierOf(a.completion) - tierOf(b.completion) || b.heat - a.heat)
    .slice(0, limit)
    .map(
      ({ completion: { keyword, match, start, end } }) =>
        `${match} ${keyword.slice(0, start)}[${keyword.slice(start, end)}]${keyword.slice(end)}`,
    );
}

const KEYWORDS = [
  ...[
    'nike running shoes',
    'running shorts',
    'pruning shears',
    'snowboard',
    'snow',
    'iphone 16',
    'iphone 17',
    'café crème',
  ],
  ...[
    '夏季连衣裙',
    '连衣裙',
    '重庆火锅',
    '重量',
    '招商银行',
    '行李箱',
    '西安',
    'iphone手机壳',
    '攻略',
    '绿茶',
    '😀 表情',
    'кроссовки',
  ],
];

test.each<[string, string[]]>([
  ['running', ['prefix [running] shorts', 'infix nike [running] shoes']],
  ['unning', ['typo nike [running] shoes', 'typo [running] shorts']],
  ['board', []],
  ['s', ['prefix [s]nowboard', 'prefix [s]now']],
  ['衣裙', ['infix 夏季连[衣裙]', 'infix 连[衣裙]']],
  ['lianyi', ['pinyin [连衣]裙', 'pinyin 夏季[连衣]裙']],
  ["lian'yi q", ['pinyin [连衣裙]', 'pinyin 夏季[连衣裙]']],
  ['lyq', ['pinyin [连衣裙]', 'pinyin 夏季[连衣裙]']],
  ['ly', ['pinyin [连衣]裙']],
  ['连yi', ['pinyin [连衣]裙', 'pinyin 夏季[连衣]裙']],
  ['lian衣', ['pinyin [连衣]裙', 'pinyin 夏季[连衣]裙']],
  ['连衣群', ['typo 夏季[连衣裙]', 'typo [连衣裙]']],
  ['chongq', ['pinyin [重庆]火锅']],
  ['chqhg', ['pinyin [重庆火锅]']],
  ['zhongqing', []],
  ['zhong', ['pinyin [重]量']],
  ['yinhang', ['pinyin 招商[银行]']],
  ['yinxing', []],
  ['xingli', ['pinyin [行李]箱']],
  ['xian', ['pinyin [西安]']],
  ['iphonesjk', ['pinyin [iphone手机壳]']],
  ['gonglue', ['pinyin [攻略]']],
  ['lvcha', ['pinyin [绿茶]']],
  ['表', ['infix 😀 [表]情']],
  ['crè', ['infix café [crè]me']],
  ['snwob', ['typo [snowb]oard']],
  ['snowbord', ['typo [snowboard]']],
  ['snowbooard', ['typo [snowboard]']],
  ['znowboard', ['typo [snowboard]']],
  ['snowboardd', ['typo [snowboard]']],
  ['кроссовкм', ['typo [кроссовки]']],
  ['snwobaord', []],
  ['show', []],
  ['iphone 16', ['prefix [iphone 16]']],
  ['iphnoe 17', ['typo [iphone 17]']],
  ['iphone 18', []],
])('%s', async (text, expected) => expect(await complete(KEYWORDS, text)).toEqual(expected));

test('the index finds what trying every keyword finds', async () => {
  const part = fc.constantFrom(
    'banana',
    'bandana',
    'cabana',
    'ban',
    'an',
    ' ',
    ' ',
    '12',
    '西',
    '安',
    '先',
    '长',
    '城',
    '大',
  );
  const keyword = fc
    .array(part, { minLength: 1, maxLength: 3 })
    .map((parts) => parts.join('').replace(/ +/g, ' ').trim() || 'a');
  const piece = fc.constantFrom(
    'banan',
    'bnana',
    'badnana',
    'cabanna',
    'b',
    'a',
    'n',
    'xi',
    'an',
    'x',
    'chang',
    'zh',
    'c',
    '西',
    '现',
    '1',
    ' a',
  );
  const text = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join('').trim());
  await fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(keyword, { minLength: 20, maxLength: 60 }),
      text,
      fc.integer({ min: 1, max: 8 }),
      async (keywords, text, limit) => {
        const entries = entriesOf(keywords);
        const typed = new TypedText(text);
        const expected = entries
          .flatMap((entry) => typed.literally(entry) ?? typed.bySound(entry) ?? typed.withTypo(entry) ?? [])
          .sort((a, b) => tierOf(a) - tierOf(b))
          .slice(0, limit);
        const found = await complete(keywords, text, limit);
        expect(found.map((line) => line.replace(/[[\]]/g, ''))).toEqual(
          expected.map(({ match, keyword }) => `${match} ${keyword}`),
        );
      },
    ),
    { seed: 7, numRuns: 600 },
  );
});
