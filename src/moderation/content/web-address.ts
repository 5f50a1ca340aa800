/** Endings that are hardly ever a file's or a word. `con` and `cmo` are slips for `com`. */
const ENDINGS =
  'com|con|cmo|ocm|c0m|comm|net|org|edu|gov|mil|biz|xyz|vip|icu|cn|tw|hk|jp|kr|ru|uk|de|fr|nl|au|ca|br|eu|tv|io|co';
/** Endings that also close a file's name, an abbreviation or a member in code, as in `main.cc` or `logger.info`. */
const DOUBTFUL_ENDINGS =
  'cc|me|us|in|it|ai|la|ly|gg|to|pw|tk|ws|app|dev|top|info|site|club|live|shop|fun|win|online';
/** Names that only look like addresses. */
const NAMES =
  /(?<![a-z\d.])(?:(?:asp|ado|vb|c#|vs|ml|json|paint|dot|java|system|studio|basic|akka|quartz)\.net|(?:socket|java|system|commons|scipy)\.io|[bm]\.com|command\.com)(?![a-z\d])/g;

/** Pinyin and its like, as in `97ai`. */
const SYLLABLES =
  'ai|av|sese|(?<=\\d{4}|111|222|333|444|555|666|777|888|999)(?<!20\\d\\d)se|ri|yin|sao|cao|gan|yao|lian|mimi|xp|ss|xx|wyt|瑟瑟';

const DOT = '[.。]';
const END = String.raw`(?![a-z\d])`;
/** The last label before a dot, unless it belongs to an e-mail address, which is personal data. */
const AFTER_LABEL = String.raw`(?<=[a-z\d]${DOT})(?<!@[a-z\d.-]{1,64})`;

const ADDRESS = new RegExp(
  [
    String.raw`\b(?:h?ttps?|htp|ftp) ?(?:[:;] ?[/\\]|//)[/\\]? ?[a-z\d]|\bhttps?:[a-z\d]+${DOT}|magnet:\?|ed2k:|thunder:/`,
    String.raw`(?<![a-z])(?:w{2,4}|3w|wap)[.。,、][ +]?[a-z\d]|(?<![a-z])www[ a-z\d-]{2,40}(?:com|net|org|cn)${END}|^www[a-z\d]{3}`,
    String.raw`${DOT}${AFTER_LABEL}(?:${ENDINGS})${END}`,
    String.raw`${DOT}${AFTER_LABEL}(?:${DOUBTFUL_ENDINGS})(?:/|${END}(?<=\d[a-z\d-]{0,20}${DOT}[a-z]+))`,
    // The dot is mistyped, spelt out, set apart or left out.
    String.raw`[a-z\d](?: ?[,、点] ?| ?${DOT} | ${DOT}|\.{2,3}| dot | ?[([](?:\.|dot)[)\]] ?)(?:com|cn)${END}(?! (?:bubble|boom|crash|era))`,
    String.raw`[a-z\d](?<!\b(?:rom|sit|dot|[bm])) com(?: cn)?$|\d\d(?:com|cn)${END}|\p{Script=Han}${DOT}(?:com|cn)${END}`,
    // The coded names of sites that keep moving: a number with a syllable, or with one letter repeated.
    String.raw`^\.?(?:\d{2,4}(?:${SYLLABLES})|\d{1,4}(?:ai|se|av)(?:yy|bb|xx|se)|(?:sao|cao|gan|sese|se(?=\d{4}))\d+|av([a-z])\1{2,}|\d{2,4}([a-z])\2{2,}|([a-z])\3{2,}\d{2,3}|(\d)\4+(?!mm|cc)([a-z])\5)(?:$|[.+]|\p{Script=Han})`,
    String.raw`^\d{1,3}(?:\.\d{1,3}){3}(?:$|[:/])`,
  ].join('|'),
  'u',
);

/** Whether a normalised keyword holds a web address, whole, bare or mistyped. */
export const holdsWebAddress = (keyword: string): boolean =>
  ADDRESS.test(keyword) && ADDRESS.test(keyword.replace(NAMES, '_'));
