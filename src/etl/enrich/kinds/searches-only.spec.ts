import { csvOf, type Flags, lines, parse } from '../../../../test/support/parsing.js';

type Row = Record<string, string>;

const cell = (value: string) => `"${value}"`;
const CONTAINERS: [string, (rows: Row[]) => string][] = [
  ['JSON', (rows) => lines(...rows.map((row) => JSON.stringify(row)))],
  [
    'CSV',
    (rows) => lines(Object.keys(rows[0]).join(), ...rows.map((row) => Object.values(row).map(cell).join())),
  ],
  [
    'logfmt',
    (rows) =>
      lines(
        ...rows.map((row) =>
          Object.entries(row)
            .map(([key, value]) => `${key}=${cell(value)}`)
            .join(' '),
        ),
      ),
  ],
];
const OTHER_EVENTS = [
  'purchase',
  'PURCHASE',
  'addToCart',
  'add_to_cart',
  'page-view',
  'pageview',
  'Order Completed',
];
const GOOGLEBOT = 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)';
const FIREFOX = 'Mozilla/5.0 (X11; Linux x86_64; rv:126.0) Gecko/20100101 Firefox/126.0';

describe.each(CONTAINERS)('in %s', (_, write) => {
  const read = (rows: Row[], flags?: Flags) => parse(write(rows), flags);

  it.each(['type', 'event', 'event_type', 'action'])('only searches count, by their %s', (key) => {
    const { counts, outcome } = read([
      { [key]: 'search', keyword: 'boots' },
      ...[...OTHER_EVENTS, 'search_impression', '购买'].map((name) => ({ [key]: name, keyword: 'tent' })),
      { [key]: 'login', keyword: '' },
      { [key]: 'result_click', keyword: 'boots' },
    ]);
    expect([counts(), counts('keywords.clicks')]).toEqual([{ boots: 1 }, { boots: 1 }]);
    expect(outcome).toMatchObject({ accepted: 2, filtered: 10, rejected: 0 });
  });

  it('the events of the usual analytics tools are no searches', () => {
    const types = [
      'download,play,follow,install,transaction,rating,identify,screen,add_to_bag,remove_from_list,add_comment',
      'session_start,first_visit,first_open,user_engagement,file_download,video_progress,level_end,tutorial_begin',
      'generate_lead,join_group,add_shipping_info,select_promotion,CompleteRegistration,StartTrial,Donate,page_exit',
      'Product Added,Coupon Applied,Video Playback Paused,Application Installed,Signed Up,Products Converted',
    ].flatMap((names) => names.split(','));
    expect(read(types.map((type) => ({ type, keyword: type }))).counts()).toEqual({});
  });

  it("--exclude bots keeps the searches of a site's own app", () => {
    const apps = [
      'okhttp/4.9.0',
      'Shop/1.2 okhttp/4.9.0',
      'Ktor client',
      'Dalvik/2.1.0',
      'Dart/3.1 (dart:io)',
    ];
    const rows = [
      ...apps.map((userAgent) => ({ keyword: 'tent', userAgent })),
      ...['PriceBot/1.0 okhttp/4.9.0', 'curl/8.5.0'].map((userAgent) => ({ keyword: 'crawled', userAgent })),
    ];
    expect(read(rows, { exclude: 'bots' }).counts()).toEqual({ tent: apps.length });
  });

  it('a type that names no action leaves the search alone', () => {
    const types = [
      'web',
      'image',
      'log',
      '_doc',
      'review',
      'cartoon',
      'conversation',
      'resort',
      'order_search',
      ...'video news product nginx page comment group track downloads google_play front-end'.split(' '),
      ...'search_completed start_search request_end transaction_log'.split(' '),
      '',
    ];
    expect(read(types.map((type) => ({ type, keyword: 'tent' }))).counts()).toEqual({ tent: types.length });
  });

  it("an event's name beats its type", () => {
    expect(read([{ event: 'search', type: 'order', keyword: 'tent' }]).counts()).toEqual({ tent: 1 });
  });

  it('other events count for whoever asks for them', () => {
    const rows = [
      { type: 'search', keyword: 'boots' },
      { type: 'purchase', keyword: 'tent' },
    ];
    expect(read(rows, { columns: 'type=-' }).counts()).toEqual({ boots: 1, tent: 1 });
    expect(read(rows, { where: 'type=purchase' }).counts()).toEqual({ tent: 1 });

    const flags = { boards: { bought: { field: 'keyword', where: 'type=purchase' } } };
    const first = read(rows, flags);
    for (const { counts } of [first, parse(csvOf(first.tables[0]), flags)])
      expect([counts(), counts('bought')]).toEqual([{ boots: 1 }, { tent: 1 }]);
  });

  it.each(['userAgent', 'user_agent', 'ua', 'agent'])('--exclude goes by the %s and the address', (key) => {
    const rows = [
      { keyword: 'crawled', ip: '66.249.66.1', [key]: GOOGLEBOT },
      { keyword: 'office', ip: '10.0.0.7', [key]: FIREFOX },
      { keyword: 'logo.png', ip: '36.57.1.1', [key]: FIREFOX },
      { keyword: 'unknown', ip: '', [key]: '' },
    ];
    const kept = (exclude: string) => Object.keys(read(rows, { exclude }).counts());
    expect(kept('bots')).toEqual(['office', 'logo.png', 'unknown']);
    expect(kept('private')).toEqual(['crawled', 'logo.png', 'unknown']);
    expect(kept('static')).toHaveLength(4);
    expect(read(rows, { exclude: 'bots,private' }).outcome).toMatchObject({ accepted: 2, filtered: 2 });
  });
});

it('leaves out an event that has no keyword at all, and the clicks of bots', () => {
  const { outcome } = parse(
    lines(
      '{"keyword": "tent"}',
      '{"type": "purchase", "sku": 7}',
      JSON.stringify({ type: 'click', keyword: 'tent', context: { userAgent: GOOGLEBOT } }),
    ),
    { exclude: 'bots' },
  );
  expect(outcome).toMatchObject({ accepted: 1, filtered: 2, rejected: 0 });
});
