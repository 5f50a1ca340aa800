/** What an event of an analytics stream is to a search log. */
export type EventType = 'search' | 'click' | 'other';

/** Keys that name the event: OpenSearch UBI's, Segment's and RudderStack's, Google Analytics', and a usual one. */
export const EVENT_KEYS = [
  'action_name',
  'event',
  'event_name',
  'eventName',
  'event_type',
  'eventType',
  'action',
  ...'事件名称 事件名 事件名稱 イベント名 Ereignisname'.split(' '),
];
const SEGMENT_IDS = ['anonymousId', 'messageId', 'anonymous_id', 'writeKey'];
const SEGMENT_CALLS = ['page', 'screen', 'identify', 'group', 'alias'];

const SEARCH = /search|query|搜索/i;
const CLICK = /click|select|点击/i;
const NOT_A_SEARCH =
  /view(ed)?$|^view_(?!search)|impression|cart|purchase|order|checkout|conver|log_?(in|out)|scroll|hover|filter|sort|suggest|autocomplete|clear/i;
/** Whole words for what a visitor does beside searching. No kind of search or of log goes by them. */
const OTHER_ACTION = new RegExp(
  '\\b((page|screen|product|item) ?view|view(?! search)(ed)?|impression|(add ?to ?|remove ?from ?)?(cart|basket|wishlist)|' +
    'purchased?|buy|order(ed)?|checkout|payment|refund(ed)?|conversion|(log|sign) ?(in|out|up)|(un)?subscribed?|' +
    'shared?|liked?|favou?rited?|scroll(ed)?|hover(ed)?|filter|sort|clear|suggest|autocomplete)\\b|购买|下单|加购|购物车|支付|浏览|曝光|收藏|分享|登录|注册',
);

/** The shapes of the events of Google Analytics, Segment, Meta's pixel, UBI and Algolia. */
const ACTION_SHAPES = [
  // Not `page`, `comment`, `group` or `track`, which are also things to search for.
  /^(download|play|pause|watch|(un)?follow|(un)?install|transaction|rate|rating|vote|bookmark|register|registration|donate|identify|alias|screen|commented|followed|downloaded|played|installed|rated)$/,
  /^(add|remove|begin|start|initiate|complete|cancel|join|earn|spend|unlock|generate|(dis)?qualify|customize|download|(un)?follow|(un)?install|rate) /,
  /(?<!^front|^back) (start|begin|end|complete|progress|pause|exit|open|download|install|remove|update|engagement)$/,
  / (started|ended|completed|paused|resumed|playing|played|watched|interrupted|exited|opened|added|removed|updated|created|deleted|cancell?ed|downloaded|(un)?installed|backgrounded|crashed|filtered|reviewed|rated|followed|converted)$/,
  /^(coupon|notification) \w|^(signed|logged) (in|out|up)$|^(video|audio|media|song) play$|convert lead$/,
  /^(first visit|level up|post (score|comment)|form submit|submit application|select promotion|working lead|find location|app exception|ad (exposure|reward))$/,
];
/** `search_completed` has the shape of another action, and is a search. */
const OF_A_SEARCH = /search|quer|keyword|lookup|request|搜索/;

/** `addToCart` and `ADD_TO_CART` are `add to cart`. */
const wordsOf = (name: string): string =>
  name
    .slice(0, 200)
    .replace(/(?<=[a-z])(?=[A-Z])|[\s_.:-]+/g, ' ')
    .trim()
    .toLowerCase();

/**
 * What a record's `type` says. That name serves many ends, such as `image` or a shipper's `log`, so only a word that
 * names an action decides. `order_search` is a search of orders, and `search_impression` is none.
 */
export function eventOfType(type: string): EventType | undefined {
  const words = wordsOf(type);
  if (/(search(ed)?|query|搜索)$/.test(words)) return 'search';
  if (OTHER_ACTION.test(words)) return 'other';
  if (/\bclick(ed)?\b|^select (item|content)$|点击/.test(words)) return 'click';
  return !OF_A_SEARCH.test(words) && ACTION_SHAPES.some((shape) => shape.test(words)) ? 'other' : undefined;
}

/** What the name of an event says. */
export function eventOfName(written: string): EventType | undefined {
  const name = written.slice(0, 200);
  if (NOT_A_SEARCH.test(name)) return 'other';
  if (/button/i.test(name)) return SEARCH.test(name) ? 'search' : 'other';
  if (CLICK.test(name)) return 'click';
  return SEARCH.test(name) ? 'search' : eventOfType(name);
}

export const isUbiEvent = (paths: string[]): boolean => paths.includes('action_name');

/** Whether the record is of a stream in which searches are only one kind of event. */
export const isAnalyticsEvent = (paths: string[]): boolean =>
  isUbiEvent(paths) ||
  (paths.includes('type') && paths.some((path) => SEGMENT_IDS.includes(path))) ||
  (paths.includes('event') && paths.some((path) => path.startsWith('properties.')));

/** Tells the type of each record that has these keys; undefined where the record does not say. */
export function eventTypeReader(paths: string[]): (values: unknown[]) => EventType | undefined {
  const isAnalytics = isAnalyticsEvent(paths);
  const nameIndex = EVENT_KEYS.map((key) => paths.indexOf(key)).find((index) => index >= 0) ?? -1;
  const typeIndex = paths.indexOf('type');
  if (nameIndex < 0 && typeIndex < 0) return () => undefined;
  return (values) => {
    const [name, type] = [values[nameIndex], values[typeIndex]];
    if (isAnalytics && SEGMENT_CALLS.includes(type as string)) return 'other';
    const named = typeof name === 'string' ? eventOfName(name) : undefined;
    // Elsewhere an unknown name may well be the log's own word for a search.
    return named ?? (isAnalytics && typeof name === 'string' ? 'other' : undefined);
  };
}
