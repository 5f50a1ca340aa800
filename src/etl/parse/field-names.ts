import { LRUCache } from 'lru-cache';
import type { KindName } from '../detect/layout.js';

/** Each field with the names that logs give it, the likeliest first. Its own name is first, unless it is listed. */
type Names = Record<string, string>;

const EVERY_KIND: Names = {
  time:
    'startutc edgestarttimestamp time datetime timestamp timeiso8601 timelocal msec eventtime searchtime querytime ' +
    'accesstime visittime logtime searchedat createdat createtime created occurredat dateandtime ts starttime acceptdate ' +
    'eventtimestamp originaltimestamp edgeendtimestamp sentat receivedat timeunixnano observedtimeunixnano ' +
    '时间 日期时间 访问时间 搜索时间 查询时间 时间戳 创建时间 時間',
  date: 'day dt searchdate 日期 访问日期 搜索日期',
  ip:
    'remoteaddr clientip cip clienthost ipaddress ipaddr remoteip userip requestip sourceip srcip remoteaddress ' +
    'downstreamremoteaddress clientaddr client address addr ip地址 访问ip 客户端ip 用户ip 来源ip',
  province: '省份 省',
  city: '城市 市',
};

/** Names for what was typed. They beat `keyword`, which an ad was bid on, and `query`, which an engine was sent. */
const TYPED =
  'userquery originalquery searchterm searchterms searchquery customersearchterm ' +
  '搜索词 搜索字词 搜尋字詞 搜索查询 用户搜索词 站内搜索词 客户搜索词';
const AGENT = 'httpuseragent useragent csuseragent ua';

const NAMES: Record<KindName, Names> = {
  search: {
    keyword:
      `${TYPED} keyword keywords query searchkeyword searchword searchtext searchphrase querytext queries ` +
      'topqueries organicgooglesearchquery q term search word kw wd 关键词 查询词 关键字 搜索关键词 搜索关键字 检索词 搜索内容 ' +
      '查询内容 热搜词 热门查询 热门查询数 熱門查詢項目 查询 關鍵詞 關鍵字 검색어 検索クエリ 検索語句 上位のクエリ',
    session:
      'sessionid sid userid uid user anonid visitorid visitor anonymousid userpseudoid distinctid clientid ' +
      '会话 会话id 用户id 用户 访客id',
    count:
      'searches searchcount totalsearches weight frequency freq cnt eventcount 次数 搜索次数 查询次数 搜索量 数量 频次 ' +
      '事件数 事件计数 事件計數 イベント数 이벤트수',
    results:
      'resultcount resultscount numresults numberofresults totalresults resultstotal resulttotal nbhits numfound ' +
      'totalhits hitstotal hitcount hitscount numhits estimatedtotalhits queryresponsehitids 结果数 hits',
    type: 'eventtype',
    position: 'clickposition',
    agent: AGENT,
    ...EVERY_KIND,
  },
  access: {
    request: 'requestline httprequest 请求',
    path:
      'clientrequesturi path requesturi url requesturl uri documenturi requestpath clientrequestpath csuristem urlfull ' +
      'page 页面 路径 网址',
    query: 'args querystring csuriquery',
    method: 'requestmethod httpmethod verb httpverb clientrequestmethod csmethod',
    host: 'xhostheader host httphost requesthost clientrequesthost authority servername vhost domain',
    status:
      'statuscode responsestatus httpstatus httpstatuscode response responsecode downstreamstatus edgeresponsestatus scstatus 状态码',
    bytes:
      'bodybytessent bytessent bodybytes responsesize size downstreamcontentsize edgeresponsebytes scbytes bytesread ' +
      'traffic 流量 字节数',
    referrer: 'httpreferer referer httpreferrer requestreferer clientrequestreferer csreferer 来源 来源页面',
    agent: `${AGENT} requestuseragent clientrequestuseragent`,
    forwarded: 'httpxforwardedfor xforwardedfor forwardedfor requestxforwardedfor xff fwd httpxrealip',
    siteKeyword: '',
    referrerHost: '',
    ...EVERY_KIND,
  },
  wiki: { title: 'page', count: 'hits views', ...EVERY_KIND },
  apps: { deviceId: 'device', ...EVERY_KIND },
};

/** Case, spacing, punctuation and a unit in brackets do not tell names apart. */
const squash = (name: string): string =>
  name
    .slice(0, 200)
    .normalize('NFKC')
    .toLowerCase()
    // W3C's way to name a request's header.
    .replace(/^cs(?:\((.*)\)|-(host))$/, '$1$2')
    .replace(/(?<=.)\(.*\)|[\s\p{Cf}_.$@"-]/gu, '');

export interface FieldName {
  field: string;
  /** Of two columns for one field, the one with the lower rank is read. */
  rank: number;
  known: boolean;
}

const indexes = new Map<KindName, Map<string, FieldName>>();
const squashedNames = new LRUCache<string, string>({ max: 10_000 });

/** `squash`, cached: every record of a log has the same few names. */
export function squashed(name: string): string {
  let result = squashedNames.get(name);
  if (result === undefined) {
    result = squash(name);
    // A copy, since a slice of a line would keep the whole line alive.
    if (name.length <= 200) squashedNames.set(Buffer.from(name).toString(), result);
  }
  return result;
}

/** The field that a column, a JSON key, an nginx variable or a user means. Any other name is its own field. */
export function lookUpName(kind: KindName, name: string): FieldName {
  let index = indexes.get(kind);
  if (!index) {
    const entries = Object.entries(NAMES[kind]).flatMap(([field, listed]) => {
      const others = listed.split(' ').filter(Boolean);
      const names = others.includes(field) ? others : [field, ...others];
      return names.map((each, rank) => [squash(each), { field, rank, known: true }] as const);
    });
    indexes.set(kind, (index = new Map(entries)));
  }
  const plain = squashed(name);
  return index.get(plain) ?? { field: plain, rank: 0, known: false };
}

const TYPED_NAMES = new Set(TYPED.split(' '));

export const isTypedName = (name: string): boolean => TYPED_NAMES.has(squashed(name));

export const fieldNamed = (kind: KindName, name: string): string => lookUpName(kind, name).field;

/** The field of each column. Where several could be one field, the others are left empty. */
export function fieldsOfColumns(kind: KindName, names: string[]): string[] {
  const found = names.map((name) => lookUpName(kind, name));
  const best = new Map<string, FieldName>();
  for (const each of found)
    if (each.rank < (best.get(each.field)?.rank ?? Infinity)) best.set(each.field, each);
  return found.map((each) => (best.get(each.field) === each && best.delete(each.field) ? each.field : ''));
}

/** Whether named values describe requests or searches. A search log may well note a URL too. */
export function kindOfNames(names: string[]): KindName | undefined {
  const access = new Set(names.map((name) => fieldNamed('access', name)));
  const keywords = names.filter((name) => fieldNamed('search', name) === 'keyword');
  const isRequest =
    (access.has('request') || access.has('path')) &&
    (access.has('status') || access.has('bytes') || (access.has('ip') && keywords.length === 0));
  if (isRequest && keywords.every((name) => squash(name) === 'query')) return 'access';
  return keywords.length ? 'search' : undefined;
}

export const sameName = (a: string, b: string): boolean => a.trim().toLowerCase() === b.trim().toLowerCase();
