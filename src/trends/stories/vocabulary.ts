import { ABROAD, PRIVATE, PROVINCES, UNKNOWN } from '../../etl/enrich/geography/names.js';

/* The few words that tell whether two keywords are one story. English ones are in the singular. */

const list = (words: string): string[] => words.trim().split(/\s+/);
const anyOf = (words: string[]): string => words.sort((a, b) => b.length - a.length).join('|');

/** Words that change nothing. */
export const STOP_WORDS = new Set(
  list('a an the of in on at near for to from and is was are were did does www com 的 了 吗'),
);

/** The order of the words around these matters: a flight there is not a flight back. */
export const DIRECTION = /\b(to|from|into|beats?)\b|[到至飞往转兑换译]/;

/** Words that ask about a side of an event, and name no other one. */
export const ASPECTS = new RegExp(
  `\\b(${anyOf([
    ...list(`news latest today tonight now live breaking updates? videos? photos? pictures? pics footage details
      causes? reasons? why what when where how happened explained reports? results? casualties victims damage
      big major huge massive recent official`),
    'death toll',
    'right now',
    'magnitude( [\\d.]+)?',
  ])})\\b|[\\d.]+级(?=大?地震)|大(?=地震|爆炸)|${anyOf(
    list(`最新 消息 新闻 今天 今日 刚刚 突发 现场 直播 实时 视频 图片 照片 原因 真相 详情 情况 进展 动态 报道 事件 结果
      伤亡 死亡人数 遇难人数 人数 震级 最新情况 怎么回事 为什么 是什么 怎么样 发生 查询 哪里 几级 多少级 官网`),
  )}`,
  'g',
);

/** Things that happen anywhere, so that they name no story without a place or a name. */
export const EVENTS =
  list(`earthquake quake aftershock tsunami flood flooding fire wildfire storm hurricane typhoon
  tornado explosion crash accident collapse shooting attack strike protest power outage election warning alert
  地震 余震 海啸 洪水 暴雨 暴雪 台风 火灾 大火 山火 爆炸 车祸 事故 坠机 坍塌 停电 停水 疫情 预警 选举`);

/** Things that people look up every day about any place or name. */
export const TOPICS =
  list(`weather forecast temperature traffic map hotel flight train restaurant job time tomorrow
  movie song game download
  天气 预报 气温 路况 地图 酒店 机票 火车票 旅游 美食 招聘 房价 租房 公交 地铁 大学 银行 明天 电影 歌曲 游戏 小说 下载`);

/** Added to a product's name, they make it another product. */
export const MODELS = list('pro max plus mini ultra air lite se ti xl ii iii iv 续集 第 二 三');

export interface PlaceNames {
  /** Provinces and countries. */
  regions: string[];
  cities: string[];
}

/** The places of the address data, and the English names of countries and large cities that Node.js knows. */
export function placeNames(): PlaceNames {
  const provinces = PROVINCES.filter(({ short }) => ![ABROAD, PRIVATE, UNKNOWN].includes(short));
  const abroad = PROVINCES.find(({ short }) => short === ABROAD)!.cities;
  const english = new Intl.DisplayNames('en', { type: 'region', fallback: 'none' });
  const letters = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];
  const countries = letters.flatMap((first) => letters.flatMap((second) => english.of(first + second) ?? []));
  const zones = Intl.supportedValuesOf('timeZone').map((zone) =>
    zone.split('/').at(-1)!.replaceAll('_', ' '),
  );
  return {
    regions: [
      ...[...provinces, ...abroad].map(({ short }) => short),
      ...provinces.flatMap(({ latin }) => latin.slice(1)),
      ...[...countries, 'usa', 'uk'].map((name) => name.toLowerCase()),
      '中国',
    ],
    cities: [
      ...provinces.flatMap(({ cities }) => cities.map(({ short }) => short)),
      ...zones.map((name) => name.toLowerCase()),
    ],
  };
}
