import fc from 'fast-check';
import { holdsPersonalData } from './personal-data.js';

const lines = (text: string) => text.trim().split(/\s*[|\n]\s*/);

// All are made up, or are the examples that their issuers publish.
const PERSONAL = lines(`
  13812345678 | 138 1234 5678 | 138-1234-5678 | 138.1234.5678 | +86 138 1234 5678 | 8613812345678 | 008613812345678
  １３８１２３４５６７８ | 张三13812345678是谁的 | wx13812345678 | iphone 16 13812345678 | 1381234567 | 138 123 45678
  010-12345678 | (010) 1234 5678 | 0755 8765432 | 02112345678 | 090-1234-5678 | 010-1234-5678 | 电话 2345 6789
  415-555-2671 | (415) 555-2671 | 415.555.2671 | 4155552671 | +1 415 555 2671 | 1-415-555-2671 | who called 212 555 0147
  +44 20 7946 0958 | 020 7946 0958 | 07700 900123 | 06 12 34 56 78 | 0412 345 678 | +4915112345678 | 98765 43210
  john.doe@example.com | 张三@example.cn | 123456@qq.com | John@Example.CO.UK | a@b.io 登录 | john@gmail
  jane@example.c | jane@example,com | jane@ex | 1381234567813912345678
  john＠example.com | john (at) example.com | john at gmail dot com | /reset?email=john%40example.com
  11010519491231002X | 110105194912310021 | 110105 19491231 002x | 1101 0519 4912 3100 2x | 110105491231002
  身份证11010519491231 | 078-05-1120 | ssn 078051120 | 900101-1234567 | A123456789 | A123456(3) | QQ 12 34 56 C
  4111111111111111 | 4111 1111 1111 1111 | 5555-5555-5555-4444 | 3782 822463 10005 | 378282246310005
  6222021234567890123 | 6212 3456 7890 0000 003 | 2223003122003222 | card 2024 4111 1111 1111 1111 | 4222222222222
  DE89 3704 0044 0532 0130 00 | gb82west12345698765432
  4111–1111–1111–1111 | 4111 — 1111 — 1111 — 1111 | 138 123 456 78 | 138+1234+5678 | 1381 2345 678 | 1 3 8 1 2 3 4 5 6 7 8
  幺三八一二三四五六七八 | 0912-345-678 | 0912345678 | (02) 2345-6789 | (11) 91234-5678 | 11 91234-5678 | (415)-555-2671
  18881234567 | 18001234567 | 415+555+2671 | 079 123 45 67 | 8 916 123-45-67 | phone 0306406152 | whatsapp 612 345 678 | 078–05–1120 | 型号 13812345678
  12345678#qq.com | jane#example.org | jane.doe at example.com | jane at example dot com | jane[at]example[dot]com
  jane_at_example.com | 12345678 qq.com | jane艾特163点com | jane @ gmail
`);

const HARMLESS = lines(`
  2026考研 | rtx 5090 | 12306 | 10086 | 95588 | 110 | 12345 | 400-820-8820 | 客服电话4008208820 | 1-800-555-0199
  iphone 17 pro 256gb | 2026-12-24 | 20261224 | 2026-12-24 12:30:59 | 20261224123059 | 01/02/2026 | 2025-2026赛季
  2023 2024 2025 2026 | 1920x1080 144hz | 1920 1080 144 | 3.1415926535 | 0.5772156649 | 1000000000 | 192.168.100.200
  9787111213826 | isbn 978-7-111-21382-6 | 6901234567892 | 0x80070005 | kb5034441 | cve-2024-12345 | 600519 | 000001
  react@18.2.0 | vue@next | 转发@人民日报 | logo@2x.png | @人民日报 | eat at home | c++20 | 1+1=2 | 100+200+300+400 | g1234 | i9-14900k | 163.com
  windows 10.0.19045.3803 | gb/t 19001-2016 | 双色球2026123 | 01 05 12 23 28 33 | 205/55 r16 | /2015/05/17/page-100200
  /static/app.3f4155552671b.js | 100000 | 94103-1234 | rtx 4060 4070 4080 4091
  0306406152 | 0-306-40615-2 | 080442957x | 1593275846 | 702000220x | 036000291452 | 0 36000 29145 2 | 4006381333931
  04465-33450 | 90919-01253 | 11427953129 | a2761800009 | w10295370a | da29-00020b | 15400-plm-a02 | 0 986 452 041
  part 5304506469 | p/n 415-555-2671 | 货号 0986452041 | iphone 15 128 256 512 | 192.168.100.20 | blade runner (1982) 2160 1080
  jobs at example.com | c#asp.net | index.html#top | 01/02/2026 1230 | 一二三四五六七
`);

test.each(PERSONAL)('%s is personal', (keyword) => expect(holdsPersonalData(keyword)).toBe(true));
test.each(HARMLESS)('%s is not', (keyword) => expect(holdsPersonalData(keyword)).toBe(false));

test('no words around personal data hide it', () => {
  const words = fc.array(fc.constantFrom('查询', 'who is', '2026', 'rtx 5090', '12306', '的'), {
    maxLength: 2,
  });
  const whole = PERSONAL.filter((keyword) => keyword !== '1381234567');
  fc.assert(
    fc.property(words, fc.constantFrom(...whole), words, (before, keyword, after) =>
      holdsPersonalData([...before, keyword, ...after].join(' ')),
    ),
    { seed: 1, numRuns: 3000 },
  );
});

const digitsOf = (length: number) =>
  fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: length, maxLength: length });
const gap = fc.constantFrom(' ', '-', '–', '—', '－', ' - ', '+', '_', '/', '·', '*', ',', '~');
const always = (texts: fc.Arbitrary<string>, isPersonal: boolean) =>
  fc.assert(
    fc.property(texts, (text) => expect([text, holdsPersonalData(text)]).toEqual([text, isPersonal])),
    { seed: 1, numRuns: 1000 },
  );

/** A number in the form's groups, with random digits for each `#` and a random sign for each space. */
const written = (form: string, gaps: fc.Arbitrary<string> = gap) =>
  fc
    .tuple(digitsOf(form.length), gaps)
    .map(([digits, sign]) => form.replace(/[# ]/g, (mark, at: number) => (mark === '#' ? digits[at] : sign)));

/** Appends the digit that makes the weighed sum of all a multiple of `modulus`. */
const checked = (body: string, modulus: number, valueOf: (digit: number, fromEnd: number) => number) => {
  const sum = [...body].reverse().reduce((total, digit, at) => total + valueOf(Number(digit), at + 1), 0);
  return body + '0123456789x'[(modulus - (sum % modulus)) % modulus];
};

test.each([
  '13# #### ####',
  '15# ### ### ##',
  '18## #### ###',
  '86 17# ### #####',
  '09## ### ###',
  '07## #### ####',
  '(21) 9#### ####',
  '(41#) 5## ####',
  '21# 3## ####',
  '+44 2# #### ####',
])('a phone number like %s is personal, whatever parts its groups', (form) => always(written(form), true));

test('a card number is personal, whatever parts its groups', () => {
  const doubled = (digit: number, at: number) => (at % 2 ? [0, 2, 4, 6, 8, 1, 3, 5, 7, 9][digit] : digit);
  const cards = fc.tuple(fc.constantFrom('4', '5'), digitsOf(14), gap);
  always(
    cards.map(([first, rest, sign]) =>
      checked(first + rest, 10, doubled)
        .match(/.{4}/g)!
        .join(sign),
    ),
    true,
  );
});

test('an e-mail address is personal, whatever stands for its @', () => {
  const parts = fc.tuple(
    fc.stringMatching(/^(?:[a-z]{2,8}[._][a-z]{2,8}|[1-9]\d{5,9})$/),
    fc.constantFrom('@', ' @ ', '＠', '#', ' at ', '(at)', ' [at] ', '_at_', '艾特'),
    fc.stringMatching(/^[a-z]{2,10}\.(?:com|org|com\.cn|co\.uk)$/),
  );
  always(
    parts.map((each) => each.join('')),
    true,
  );
});

test('an English or Chinese ISBN-10 shows, and so does any with its hyphens', () => {
  const isbn = (form: string) =>
    written(form).map((body) => checked(body, 11, (digit, at) => digit * (at + 1)));
  always(fc.oneof(...['03#######', '1########', '7########'].map(isbn)), false);
  always(
    isbn('#########').map((code) => code.replace(/(.)(...)(.{5})/, '$1-$2-$3-')),
    false,
  );
});

test.each(['###########', '4###########', '69##########', '978#########', '0###########'])(
  'a barcode like %s and a check digit shows',
  (form) =>
    always(
      written(form).map((body) => checked(body, 10, (digit, at) => digit * (at % 2 ? 3 : 1))),
      false,
    ),
);

test.each(['#####-#####', 'part no. 5#########', 'sku:0##-###-####', 'a##########', 'wp########'])(
  'a part number like %s shows',
  (form) => always(written(form, fc.constant(' ')), false),
);
