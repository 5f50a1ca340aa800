import fc from 'fast-check';
import { type Candidate, groupStories, type StoryOptions } from './stories.js';

/** The keywords are given commonest first. */
function group(keywords: (string | Candidate)[], rules: StoryOptions['rules'] = []) {
  const candidates = keywords.map((each, i) =>
    typeof each === 'string' ? { keyword: each, networks: i ? 50 - i : 100 } : each,
  );
  const work = groupStories(candidates, { rules, minVisitors: 5, year: '2026' });
  for (;;) {
    const { done, value } = work.next();
    if (done) return value;
  }
}

describe('stories', () => {
  it.each([
    [
      'tokyo earthquake|earthquake tokyo|tokyo earthquakes|earthquake in tokyo|tokyo earthquake today|tokyo earth quake',
      "tokyo earthqauke|tokyo eartquake|tokyo earthquake magnitude 7.1|tokyo's earthquake|tokyo earthquake tsunami warning",
      'tokyo earthquake 2026|japan tokyo earthquake|latest tokyo earthquake|tokyo earthquake trains stopped',
    ],
    [
      '汶川地震原因|汶川地震|汶川 地震|地震 汶川|汶川大地震|文川地震|汶川地震最新消息|四川汶川地震',
      '汶川8级地震|汶川地震校舍倒塌|汶川发生地震|汶川地震的视频|汶川地震+视频',
    ],
    ['iphone 17|iphone17|iphone 17 price|iphone 17 release date|ipohne 17'],
    [
      'harbor bridge collapse|collapse of harbor bridge|why did harbor bridge collapse|harbour bridge collapse',
    ],
    ['snowboard|snow board|snowboards|snowbaord'],
    ['tokyo earthquake today|tokyo earthquake news'],
  ])('join the wordings of %s', (...lines) => {
    const keywords = lines.join('|').split('|');
    expect(group(keywords)).toEqual([keywords]);
  });

  it.each([
    'earthquake|tokyo earthquake|osaka earthquake|ridgeville earthquake',
    'earthquake today|oakdale earthquake today|ridgeville earthquake today',
    '山东地震|山东平原地震|山东青州地震',
    '地震|汶川地震|青川地震|北川地震',
    '天气预报|北京天气预报|南京天气预报|北京|山西天气|陕西天气',
    'weather forecast|london weather forecast|york weather|new york weather|new york|new york times',
    'san francisco|san francisco weather',
    'iphone|iphone 16|iphone 17|iphone 17 pro|iphone 17 pro max',
    'iphone 1 6|iphone 16|iphone 1.6',
    'world cup|world cup 2022|world cup 2030',
    'iran election|iraq election|gambia election|zambia election|iceland election|ireland election',
    'london to paris|paris to london|北京到上海|上海到北京|美元兑日元|日元兑美元',
    'high school shooting|oakdale high school shooting|ridgeville high school shooting',
    'gas leak|gas leak in oakdale|gas leak near ridgeville',
    '北京大学|北京大学生|英语四级|英语六级',
    'c|c++|c#|snow|snowboard|hepatitis|hepatitis a|hepatitis b|plant|planet',
  ])('keep apart %s', (line) => {
    const keywords = line.split('|');
    expect(group(keywords)).toEqual(keywords.map((keyword) => [keyword]));
  });

  it('keep news apart from the name that is always searched', () => {
    const steady = (keyword: string): Candidate => ({ keyword, networks: 50, course: 'steady' });
    const news: Candidate = { keyword: 'ada lovelace biopic', networks: 40, course: 'rising' };
    expect(group([steady('ada lovelace'), steady('fox'), steady('fox news'), news])).toHaveLength(4);
  });

  it('are not drawn together by a keyword that one visitor searched', () => {
    expect(
      group(['red panda escapes', 'red panda census', { keyword: 'red panda', networks: 1 }]),
    ).toHaveLength(3);
  });

  it("follow a moderator's merges and splits", () => {
    const keywords = ['tokyo earthquake', 'tokyo earthquake today', 'kanto quake', 'tokyo earthquake drill'];
    const rules = [
      { keyword: 'tokyo earthquake', variants: ['kanto quake', 'not searched'] },
      { keyword: 'tokyo earthquake drill', variants: [] },
    ];
    expect(group(keywords, rules)).toEqual([keywords.slice(0, 3), keywords.slice(3)]);
    expect(group(['b', 'a'], [{ keyword: 'title', variants: ['a', 'b'] }])).toEqual([['title', 'b', 'a']]);
  });

  it('hold each keyword once, whatever its text', () => {
    const word = fc.constantFrom(
      'tokyo',
      'quake',
      'news',
      'in',
      '17',
      '地震',
      '汶川',
      '的',
      '+',
      '?',
      '🔥',
      'a',
    );
    const keyword = fc.oneof(
      fc.array(word, { minLength: 1, maxLength: 4 }).map((words) => words.join(' ')),
      fc.string({ unit: 'grapheme', minLength: 1 }),
    );
    const property = fc.property(fc.uniqueArray(keyword, { maxLength: 30 }), (keywords) => {
      expect(group(keywords).flat().sort()).toEqual(keywords.toSorted());
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
