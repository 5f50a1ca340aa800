import { EXAMPLES, request, search } from '../../../test/support/log-lines.js';
import { lines, parse, settingsOf } from '../../../test/support/parsing.js';
import { boardsOf, isPrivateBoard, keywordNormaliser, knownBoards } from './catalog.js';

const requests = lines(
  request({ line: 'GET /shop/7 HTTP/1.1', bytes: '5' }),
  request({ line: 'GET /shop/7 HTTP/1.1', bytes: '6', status: '404' }),
  request({ line: 'POST /blog/8 HTTP/1.1', status: '500', ip: '117.35.88.208' }),
);

describe('boards of the config', () => {
  it('rank a capture, under a filter, by a weight', () => {
    const boards = {
      sections: { field: 'path', pattern: '^/(\\w+)/' },
      errors: { field: 'url', where: ['status~^[45]', 'method!=POST'] },
      items: { field: 'id', where: 'type=shop', weight: 'bytes' },
    };
    const { counts } = parse(requests, { boards, captures: { path: '^/(?<type>\\w+)/(?<id>\\d+)' } });
    expect([counts('sections'), counts('errors'), counts('items')]).toEqual([
      { shop: 2, blog: 1 },
      { '/shop/7': 1 },
      { 7: 11 },
    ]);
  });

  it('rank any column, key or variable', () => {
    const boards = {
      channels: { field: 'Channel' },
      upstreams: { field: 'upstream_addr', pattern: '[\\d.]+' },
    };
    expect(parse(lines('q,channel,count', 'a,app,2', 'b,app,3'), { boards }).counts('channels')).toEqual({
      app: 5,
    });
    expect(parse(lines('{"q":"a","channel":"web"}'), { boards }).counts('channels')).toEqual({ web: 1 });
    expect(
      parse(EXAMPLES.logFormat.text, { ...EXAMPLES.logFormat.flags, boards }).counts('upstreams'),
    ).toEqual({ '10.0.0.1': 1 });
  });

  it('cannot be hung by a pattern', () => {
    const boards = { slow: { field: 'keyword', pattern: '^(a+)+$' } };
    expect(parse(lines(search(`${'a'.repeat(900)}!`), search('aa')), { boards }).counts('slow')).toEqual({
      aa: 1,
    });
  });

  it('note the visitor of each row for `once`: the session, else the address', () => {
    const text = lines(
      '{"q":"a","sessionId":"s","ip":"1.2.3.4"}',
      '{"q":"a"}',
      '{"q":"a","ip":"::ffff:1.2.3.4"}',
    );
    const visits = (once: string) =>
      parse(text, { boards: { keywords: { once } } }).boards.get('keywords')!.visits;
    expect(visits('session')).toEqual([
      { row: 0, line: 0, visitor: 's' },
      { row: 2, line: 2, visitor: '1.2.3.4' },
    ]);
    expect(visits('address').map(({ visitor }) => visitor)).toEqual(['1.2.3.4', '1.2.3.4']);
  });

  it.each([
    [{ boards: { keyword: { once: 'session' } } }, 'needs a field to rank. Did you mean keywords?'],
    [{ boards: { pages: { field: 'host' } } }, 'is built in'],
    [{ boards: { a: { field: 'path', pattern: '(?=a)' } } }, 'no look-around'],
    [{ captures: { path: '(\\d+)' } }, 'needs a named group'],
    [{ captures: { path: '(?<status>\\d+)' } }, 'already have'],
  ])('are refused when they cannot work: %j', (flags, message) => {
    expect(() => knownBoards(settingsOf(flags))).toThrow(message);
  });
});

describe('--where', () => {
  it.each([
    [['status=200', 'status=500'], 2],
    [['status=200', 'method=POST'], 0],
    [['province=shaanxi'], 1],
    [['city!=西安'], 2],
    [['path!~^/shop'], 1],
  ])('%j keeps %i', (where, accepted) => {
    expect(parse(requests, { where }).outcome).toMatchObject({ accepted, filtered: 3 - accepted });
  });

  it('refuses a field that the file lacks', () => {
    expect(() => parse(requests, { where: 'statsu=200' })).toThrow('Did you mean status?');
  });
});

describe('the catalog', () => {
  const settings = settingsOf({
    captures: { ip: '^(?<network>\\d+\\.\\d+)' },
    boards: {
      visitors: { field: 'sessionId' },
      clients: { field: 'remote_addr' },
      networks: { field: 'network' },
      open: { field: 'ip', private: false },
      pages: { private: true },
      hosts: { field: 'host' },
    },
  });

  it('keeps every board private whose field is not keyword, unless told otherwise', () => {
    const publicOf = (given: typeof settings) =>
      knownBoards(given).filter((board) => !isPrivateBoard(board, given));
    expect(publicOf(settings)).toEqual(['keywords', 'wiki-pages', 'open']);
    const boards = { keywords: { private: true }, pages: { private: false }, clicked: { field: 'keyword' } };
    expect(publicOf(settingsOf({ boards }))).toEqual(['pages', 'wiki-pages', 'clicked']);
    expect(isPrivateBoard('of-another-config', settings)).toBe(true);
  });

  it('lists only the boards that an input can fill', () => {
    expect(boardsOf(parse(search('a')).layout, settings)).toEqual([
      'keywords',
      'visitors',
      'clients',
      'networks',
      'open',
    ]);
    expect(boardsOf(parse(EXAMPLES.imoocCleaned.text).layout, settingsOf())).toEqual([
      'ips',
      'engines',
      'keywords',
      'referrers',
    ]);
  });

  it('spells a typed keyword as its board does', () => {
    expect(
      ['keywords', 'pages', 'ips'].map((board) => keywordNormaliser(board, settings)('FE80::0:1')),
    ).toEqual(['fe80::0:1', 'FE80::0:1', 'fe80::1']);
  });
});
