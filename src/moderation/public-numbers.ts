/* The numbers that belong to nobody, though their digits could be those of a phone. */

/** A word, so that the numbers on its two sides are not read as one. */
const BLANK = ' number ';

const START = String.raw`(?<!\d)`;
const END = String.raw`(?!\d)`;
const BYTE = String.raw`(?:25[0-5]|2[0-4]\d|1?\d?\d)`;

const BY_SHAPE = new RegExp(
  [
    // Hotlines.
    String.raw`${START}(?:\+1|\+?1[ .-])?\(?(?:400|8(?:00|33|44|55|66|77|88))\)?[ .-]?(?:\d{3}[ .-]?\d{4}|\d{4}[ .-]?\d{3})(?![ .-]\d{3})${END}`,
    // Dates, decimals, addresses of computers, and the sizes of screens.
    String.raw`(?<![\d/.-])(?:(?:19|20)\d\d[/.-][01]?\d[/.-][0-3]?\d|[0-3]?\d[/.-][0-3]?\d[/.-](?:19|20)\d\d)${END}`,
    String.raw`(?<![\d.])(?:\d{1,2}\.\d{5,}|${BYTE}(?:\.${BYTE}){3})(?!\.?\d)`,
    String.raw`${START}(?:1920\D(?:1080|1200)|1366\D768|1440\D900|1600\D(?:900|1200)|1680\D1050)${END}`,
    // Part numbers: those that are called so, and the two fives that makers of cars use.
    String.raw`(?:(?<![a-z])(?:part|p/?n|mpn|oem|sku|model|item|isbn|upc|ean|gtin)(?: ?(?:number|no\.?))?|型号|货号|料号|零件号|件号|书号|条形?码)[ :#]{0,3}[a-z]{0,3}(?!1[3-9]\d{9}${END})(?:\d{1,14}|\d{1,6}(?:[.-]\d{1,7}){1,2}|\d(?: \d{3}){3})(?![ .-]?\d)`,
    String.raw`(?<![\d-])\d{5}-\d{5}(?!-?\d)`,
  ].join('|'),
  'g',
);

/** A barcode or an ISBN as it is printed: in one piece, or with the first or last digit apart. */
const CODE =
  /(?<![\d+])(?:\d{9}[\dx]|\d{12,14}|97[89](?:[ -]?\d){10}|\d{1,5}([ -])\d{1,7}\1\d{1,7}\1[\dx]|\d[ -]\d{6}[ -]\d{6})(?!\d)/g;

const weighedSum = (code: string, weightOf: (fromEnd: number) => number): number =>
  [...code]
    .reverse()
    .reduce((sum, digit, at) => sum + (digit === 'x' ? 10 : Number(digit)) * weightOf(at), 0);

function isProductCode(written: string): boolean {
  const code = written.replace(/[ -]/g, '');
  // One phone number in ten has a right check digit by chance. Where the two are easily confused, it stays a phone:
  // a Chinese mobile with its country code, a Taiwanese one, and a North American number outside China's ISBNs.
  if (/^(?:861[3-9]\d{9}|09\d{8}|[2-689]\d\d[2-9]\d{6})$/.test(written)) return false;
  if (code.length === 10) return weighedSum(code, (at) => at + 1) % 11 === 0;
  return code.length >= 12 && code.length <= 14 && weighedSum(code, (at) => (at % 2 ? 3 : 1)) % 10 === 0;
}

export function withoutPublicNumbers(text: string): string {
  return text.replace(CODE, (code) => (isProductCode(code) ? BLANK : code)).replace(BY_SHAPE, BLANK);
}
