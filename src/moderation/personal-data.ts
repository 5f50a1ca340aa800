/*
 * Recognises phone numbers, e-mail addresses, identity numbers and card numbers by their shape. Check digits are
 * mostly ignored, since a mistyped number gives away nearly as much as the right one.
 *
 * libphonenumber-js does not serve here. A search does not say its country, so each must be tried. With nine countries,
 * its text search took 24 of 81 harmless examples of the spec for phones (ISBNs, part numbers, decimals), missed
 * `138+1234+5678` and `wx13812345678`, and needed some 180 µs a text, against under 10.
 */
import { withoutPublicNumbers } from './public-numbers.js';

const PROVIDER = '(?:gmail|outlook|hotmail|yahoo|icloud|qq|163|126|sina|foxmail)';
const DOT = String.raw`(?:[.。点]| dot | ?[([]dot[)\]] ?)`;
const DOMAIN = String.raw`(?:[a-z\d-]{1,63}${DOT}){1,4}(?:com|net|org|edu|gov|io|cn|uk|de|fr|jp|tw|hk|ru|br|in|ca|au)(?![a-z\d])`;

const MAIL_ADDRESSES: RegExp[] = [
  // Also mistyped or unfinished. `react@18.2`, `vue@next` and `logo@2x.png` are none.
  /[a-z\d._+-]@(?!(?:latest|next|beta|canary)\b)[a-z]/,
  /[\p{L}\d._+-] ?(?:@|[([{]at[)\]}]) ?(?!\dx\.)(?:[\p{L}\d-]{1,63}[.。]){1,8}(?:[a-z]{2}|中国)/u,
  new RegExp(String.raw`[a-z\d._+-] ?@ ?${PROVIDER}(?![a-z\d])`),
  // With a sign or a word in place of the @.
  new RegExp(String.raw`[a-z\d._-]{3} ?(?:[#&*]|[([{<]at?[)\]}>]|[_-]at[_-]|艾特) ?${DOMAIN}`),
  // A plain `at` needs one more hint, since `jobs at example.com` is none: a name, a provider or a spelt dot.
  new RegExp(String.raw`(?:[a-z\d](?:[._]| dot )[a-z\d]{1,30}|[a-z]\d{1,12}|\d{5}) at ${DOMAIN}`),
  new RegExp(String.raw`[a-z\d] at (?:${PROVIDER}${DOT}com|(?=[a-z\d-]{1,63} dot )${DOMAIN})`),
  new RegExp(String.raw`\d{5}[^a-z\d]{0,3}(?:qq|163|126)${DOT}com`),
];

/** Numbers that their own punctuation, or a word before them, shows to be personal. */
const MARKED_NUMBERS: RegExp[] = [
  // A country code, or an area code in brackets.
  /(?<![\w+])\+[1-9](?:[^\p{L}\d]{0,3}\d){7,14}(?!\d)|(?<=[a-z]{3})\+[1-9]\d{9,13}(?!\d)/u,
  /\((?!(?:19|20)\d\d\))\d{2,5}\)[ .-]{0,3}\d{3,5}[ .-]{0,3}\d{3,4}(?!\d)/,
  // Identity numbers of the United States, Korea, Brazil and Hong Kong.
  /(?<![a-z\d])(?:\d{3}[ .-]\d\d[ .-]\d{4}|\d\d[01]\d[0-3]\d-[1-8]\d{6}|\d{3}\.\d{3}\.\d{3}-\d\d|[a-z]{1,2}\d{6}\([\da]\))(?![a-z\d])/,
];
const CALLED_PERSONAL =
  /(?:电话|手机号?|号码|微信|身份证|护照|卡号|(?<![a-z])(?:tel|phone|mobile|call|whatsapp|qq|ssn|passport))(?: number)?[ :号是]{0,3}[a-z]{0,2}(?!400|1?-?8(?:00|33|44|55|66|77|88))(?:\d{3,5}[ -]?\d{4}|\d{3}[ -]\d{3}[ -]\d{3})/;

/** People part a number's groups with any sign, so each such gap is made one space before `NUMBERS` are sought. */
const GAP = /(?<=\d)[^\p{L}\d]{1,3}(?=\d)/gu;
const digits = (...groups: (number | string)[]): string => groups.map((size) => `\\d{${size}}`).join(' ?');
/** A whole number, and not a part of a longer one. */
const number = (pattern: string): RegExp => new RegExp(String.raw`(?<!\d)(?:${pattern})(?!\d)`);
/** The same, and not inside a word such as a hash or a product code either. */
const word = (pattern: string): RegExp => number(`(?<![a-z])(?:${pattern})(?![a-z])`);

const BIRTHDAY = String.raw`\d\d ?(?:0[1-9]|1[0-2]) ?(?:0[1-9]|[12]\d|3[01])`;

const NUMBERS: RegExp[] = [
  // Mobile numbers of China, in any groups after the first three digits; several pasted together; one being typed.
  number(String.raw`(?:(?:00)?86 ?)?1[3-9]\d(?: ?\d){8}|1 [3-9](?: \d){9}|(?:1[3-9]\d{9}){2,}`),
  /^1[3-9]\d{7,8}$/,
  // With a trunk prefix, as in China, Taiwan, Japan, Korea, Australia and most of Europe.
  word(
    String.raw`0{1,2}[1-9]\d{0,3} ?${digits('3,4', 4)}|0[1-9]\d{2,3} ?${digits(3, 3)}(?<=[\d ]{10})|0[1-9]\d \d{3} \d\d \d\d`,
  ),
  number(String.raw`(?<!\b\d\d )0[1-9](?: \d\d){4}(?! \d\d\b)`),
  // North America, India, Brazil and Russia.
  word(
    String.raw`(?:1 ?)?[2-9]\d\d ${digits(3, 4)}|1?[2-9]\d\d[2-9]\d\d ?\d{4}|(?:91 ?)?[6-9]${digits(4, 5)}`,
  ),
  word(String.raw`(?:55 ?)?[1-9]{2} 9${digits(4, 4)}|[78] ?9${digits(2, 3, 2, 2)}`),

  // Resident identity cards of China, in 18 and 15 digits, whole or being typed.
  number(String.raw`[1-8]\d{5} ?(?:19|20)${BIRTHDAY} ?\d{0,4}|[1-8]\d{5}${BIRTHDAY}\d{3}`),
  number(String.raw`[1-8]\d{3} \d\d(?:19|20) \d\d[01]\d [0-3]\d{3} \d[\dx]`),
  // Those of Taiwan and Britain, and Chinese passports.
  word(String.raw`[a-z][12]\d{8}|[a-z]{2}(?: ?\d\d){3} ?[a-d]|[eg]\d{8}`),

  // Cards and IBANs. One in groups must also pass the Luhn check, or it might be a list of models.
  number(String.raw`[3-6]\d{14,18}|62${digits(2, 4, 4, 4)}`),
  word(String.raw`[a-z]{2}\d\d ?(?:[a-z]{4}|\d{4})(?: ?\d{4}){2,6}(?: ?\d{1,3})?`),
];

const CARD =
  /(?=((?<!\d)(?:2[2-7]|[3-6]\d)\d\d(?: ?\d{4} ?\d{4} ?\d{1,4}(?: ?\d{3})??| \d{6} \d{4,5})(?!\d)))/g;

const CHINESE_DIGITS = '零一二三四五六七八九';
const SPELT_NUMBER = /[〇幺零一二三四五六七八九]{7,}/g;
const MAY_HOLD_ANY =
  /(?:\p{N}[^\p{L}\p{N}]{0,3}){5}|[@＠#&*]|(?<![a-z])at?[^a-z]|艾特|%40|[〇幺零一二三四五六七八九]{7}/iu;

/** Boards of pages and referrers keep their capitals and percent-encoding. */
function plainOf(keyword: string): string {
  return keyword
    .normalize('NFKC')
    .toLowerCase()
    .replace(/%([2-4][\da-f])/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/[\p{Pd}−]/gu, '-')
    .replace(SPELT_NUMBER, (spelt) =>
      [...spelt]
        .map((digit) => CHINESE_DIGITS.indexOf(digit.replace('〇', '零').replace('幺', '一')))
        .join(''),
    );
}

export function holdsPersonalData(keyword: string): boolean {
  if (!MAY_HOLD_ANY.test(keyword)) return false;
  const plain = plainOf(keyword);
  if (CALLED_PERSONAL.test(plain) || MAIL_ADDRESSES.some((shape) => shape.test(plain))) return true;
  const marked = withoutPublicNumbers(plain);
  if (MARKED_NUMBERS.some((shape) => shape.test(marked))) return true;
  const spaced = marked.replace(GAP, ' ');
  return (
    NUMBERS.some((shape) => shape.test(spaced)) ||
    [...spaced.matchAll(CARD)].some(([, card]) => passesLuhn(card))
  );
}

function passesLuhn(card: string): boolean {
  const values = [...card.replace(/\D/g, '')].reverse().map(Number);
  // Of the numbers with 13 digits, all but Visa's are barcodes.
  if (values.length === 13 && card[0] !== '4') return false;
  const sum = values.reduce(
    (total, value, index) => total + (index % 2 ? ((value * 2) % 10) + Number(value > 4) : value),
    0,
  );
  return sum % 10 === 0;
}
