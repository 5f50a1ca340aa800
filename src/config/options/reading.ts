import { parseTime } from '../../runtime/time/parse-time.js';
import { localZone, Zone } from '../../runtime/time/zone.js';
import { boolean, duration, each, list, oneOf, type Options, type Settings, size, text } from '../option.js';

export const FORMAT_NAMES = [
  'search',
  'sogou',
  'excite',
  'csv',
  'json',
  'logfmt',
  'solr',
  'nginx',
  'envoy',
  'haproxy',
  'alb',
  'w3c',
  'imooc',
  'pagecounts',
  'app-usage',
] as const;

/** One `--where`: `FIELD=VALUE`, `FIELD!=VALUE`, `FIELD~PATTERN` or `FIELD!~PATTERN`. */
export interface Condition {
  field: string;
  negated: boolean;
  isPattern: boolean;
  value: string;
}

export function conditions(value: unknown): Condition[] {
  return each(value).map((written) => {
    const match = /^([^=!~]+)(!?)([=~])(.*)$/s.exec(written);
    if (!match) throw new Error('expected FIELD=VALUE, FIELD!=VALUE, FIELD~PATTERN or FIELD!~PATTERN');
    return {
      field: match[1].trim(),
      negated: match[2] === '!',
      isPattern: match[3] === '~',
      value: match[4],
    };
  });
}

/** The standard name of an encoding. GBK and GB2312 are read as GB18030, which contains them. */
export function encoding(value: unknown): string {
  try {
    const label = text(value)
      .replace(/^cp936$/i, 'gbk')
      .replace(/^utf16/i, 'utf-16')
      .replace(/^latin-1$/i, 'latin1');
    const name = new TextDecoder(label).encoding;
    return name === 'gbk' ? 'gb18030' : name;
  } catch {
    throw new Error('expected an encoding such as utf-8, gbk, big5, utf-16le or windows-1252');
  }
}

function timezone(value: unknown): string {
  try {
    return value === 'local' ? localZone() : new Zone(text(value)).name;
  } catch {
    throw new Error('expected a time zone such as Asia/Shanghai, UTC or +08:00');
  }
}

function date(value: unknown): string {
  const utc = new Zone('UTC');
  const time = parseTime(text(value), utc);
  if (time === undefined || time % 86_400_000 !== 0) throw new Error('expected a date such as 2020-09-01');
  return utc.date(time / 1000);
}

function columns(value: unknown): string[] {
  const isMapping = typeof value === 'object' && value !== null && !Array.isArray(value);
  const items = isMapping
    ? Object.entries(value).map(([field, name]) => `${field}=${text(name)}`)
    : list(value);
  if (new Set(items.map((item) => item.includes('='))).size > 1) {
    throw new Error('expected either FIELD=COLUMN pairs or the fields of all columns in order, not both');
  }
  return items;
}

export const readingOptions = {
  format: {
    help: `${FORMAT_NAMES.join(', ')} (default: detected)`,
    placeholder: 'name',
    read: oneOf(...FORMAT_NAMES),
  },
  envelope: {
    help: 'what lies around each line, from the outside in, such as shipper,syslog; or none (default: detected)',
    placeholder: 'list',
    read: list,
  },
  logFormat: {
    help: "an access log's layout: nginx's log_format or Apache's LogFormat string",
    placeholder: 'string',
    read: text,
  },
  columns: {
    help: 'which column is which: keyword=词条,time=3,count=- (none), or all in order: time,-,keyword',
    placeholder: 'list',
    read: columns,
  },
  encoding: {
    help: 'of text without a byte-order mark, such as gbk, big5 or utf-16le (default: utf-8)',
    placeholder: 'name',
    read: encoding,
  },
  timezone: {
    help: 'zone of times that name none, and of hours and days; a store keeps the one that it was made with',
    placeholder: 'zone',
    default: 'local',
    read: timezone,
  },
  logTimezone: {
    help: "zone of the log's times, where it is not --timezone (default for Solr and W3C: UTC)",
    placeholder: 'zone',
    read: timezone,
  },
  logDate: {
    help: "date of a log that has only times (default: from the file's name or Kafka's timestamp, else yesterday)",
    placeholder: 'date',
    read: date,
  },
  dateOrder: {
    help: 'how to read 01/02/2024: dmy or mdy (default: detected)',
    placeholder: 'order',
    read: oneOf('dmy', 'mdy'),
  },
  where: {
    help: 'read only records with FIELD=VALUE; also !=, and ~ or !~ for a pattern',
    placeholder: 'condition',
    repeatable: true,
    read: conditions,
  },
  exclude: {
    help: 'leave out bots, static (files) or private (addresses)',
    placeholder: 'list',
    repeatable: true,
    read: (value: unknown) => list(value).map(oneOf('bots', 'static', 'private')),
  },
  siteSearch: {
    help: "query parameter of the site's own search, such as q",
    placeholder: 'list',
    repeatable: true,
    read: list,
  },
  forwardedFor: { help: 'behind a proxy: take the client from X-Forwarded-For', read: boolean },
  simplify: { help: 'fold traditional Chinese keywords into simplified', read: boolean },
  xdb: {
    help: 'an ip2region .xdb file to use instead of the bundled addresses; one for IPv4, one for IPv6',
    placeholder: 'file',
    repeatable: true,
    read: each,
  },
  maxLineBytes: { help: 'longest line', placeholder: 'size', default: '64KiB', read: size },
  maxKeywordBytes: { help: 'longest keyword', placeholder: 'size', default: '1024', read: size },
  maxPageBytes: { help: 'longest page path', placeholder: 'size', default: '8KiB', read: size },
  maxPayloadBytes: {
    help: 'largest app-usage payload, unzipped',
    placeholder: 'size',
    default: '1MiB',
    read: size,
  },
  maxFuture: {
    help: "how far a record's time may be ahead of the clock",
    placeholder: 'duration',
    default: '5m',
    read: duration,
  },
} satisfies Options;

export type ReadingSettings = Settings<typeof readingOptions>;
