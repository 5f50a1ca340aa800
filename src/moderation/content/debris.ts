const NOTHING = String.raw`[(<["']?(?:undefined|null|nan|none)[)>\]"']?`;
const VARIABLE = String.raw`(?:search|query|key_?word|term|q\b)[\w.]{0,30}`;

const DEBRIS = new RegExp(
  [
    // A missing value, or an object that was printed. `undefined is not a function` is a person's search.
    String.raw`^${NOTHING}(?:[ ,/+_-]{0,3}${NOTHING})*$|\[object \w+\]|^object object$|\w@[\da-f]{7,8}$|object at 0x|^system\.\w+\[\]$`,
    // A template that was not filled in.
    String.raw`search_term_string|[$#%]\{|\{\{|\{%|<%|<\?php|\{(?:\d|${VARIABLE})\??\}|^\{[\w.:? -]*\}$|^[$:@<[%_]+${VARIABLE}[>\]%_]*$`,
    String.raw`^(?:%(?:\d\$)?[sd@] ?)+$|%\(\w+\)s|(?:^|[ =])%s$`,
    // Escapes that were not decoded, and a piece of a query string.
    String.raw`%[\da-f]{2}%[\da-f]{2}|\w%2[05]\w|(?:%|\\)u[\da-f]{4}|(?:\\x[\da-f]{2}){2}|&#x?[\da-f]{2,6};|&(?:amp|quot|lt|gt|nbsp);|[?&][a-z_]{1,20}=\S`,
    // Text that was decoded wrongly: lost characters, and UTF-8 or GBK read as Latin-1.
    String.raw`[\ufffd\ue000-\uf8fe]|锟斤拷|烫烫烫|屯屯屯|ï¿1⁄2|â€|ã[©¡£§±¤¶«®¢¥]|ã1⁄4|[ä-é][¡-¿†‡ˆ‰‹›•€‚„œžšÿ]{2}|[à-ÿ¡-¿]{5}|[ä-é]\S?\S? ?[\u0300-\u036f]\S{0,3}[ä-é]|(?:[ãä-éðñ][^a-z]{0,2}[¡-¿†‡‰‹›•€œžš][^a-z]{0,3}){2}`,
    // Nothing but punctuation.
    String.raw`^[\p{P}\p{Sm}\p{Sk}$ ]+$`,
  ].join('|'),
  'u',
);

const PROBES = new RegExp(
  [
    String.raw`<(?:script|iframe|svg|img)[ />]\S|javascript:\S|;\}["']?>|\bon(?:error|load)=|\.\.[/\\]\.\.|/etc/passwd$(?<=\./etc/passwd)`,
    String.raw`union (?:all )?select (?:null|\d)|\b(?:or|and) ['"]?\d+['"]? ?= ?['"]?\d|\b(?:pg_)?sleep\(\d+\)(?:\)|--|#)|waitfor delay '`,
  ].join('|'),
  'u',
);

/** The two bytes in GBK of each character that has them. */
let gbkCodes: Uint16Array | undefined;

function readGbkCodes(): Uint16Array {
  const [codes, decoder] = [new Uint16Array(0x10000), new TextDecoder('gbk')];
  const trails = Array.from({ length: 0xff - 0x80 }, (_, index) => 0x80 + index);
  for (let lead = 0x81; lead <= 0xe9; lead++) {
    const row = decoder.decode(Uint8Array.from(trails.flatMap((trail) => [lead, trail])));
    trails.forEach((trail, index) => (codes[row.charCodeAt(index)] = (lead << 8) | trail));
  }
  return codes;
}

/** Whether a text begins with Chinese in UTF-8 that was read as GBK: two characters then make three, as 你好 makes 浣犲ソ. */
function isUtf8ReadAsGbk(keyword: string): boolean {
  const start = keyword.search(/[\u4e00-\u9fff]/);
  if (start < 0) return false;
  const codes = (gbkCodes ??= readGbkCodes());
  return [0, 1, 2, 3, 4, 5].every((index) => {
    const code = codes[keyword.charCodeAt(start + (index >> 1))];
    const byte = index % 2 ? code & 0xff : code >> 8;
    return index % 3 ? byte >= 0x80 && byte <= 0xbf : byte >= 0xe4 && byte <= 0xe9;
  });
}

/** Whether a normalised keyword was written by a program's mistake, and not by a person. */
export const isDebris = (keyword: string): boolean => DEBRIS.test(keyword) || isUtf8ReadAsGbk(keyword);

/** Whether it is a scanner's attempt at an injection. On a site for programmers, people search for those too. */
export const isProbe = (keyword: string): boolean => PROBES.test(keyword);
