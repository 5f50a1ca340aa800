import { NO_BYTES } from '../../../runtime/bytes/buffer.js';
import { findByte } from '../../../runtime/bytes/heap.js';
import { FieldCache, internedName } from '../../parse/field-cache.js';
import { Field } from '../../parse/record.js';
import { ENGINES, NOT_SEARCH_PATH } from './engines.js';
import { searchedIn } from './query-string.js';

/** Not the URL class: it refuses or rewrites much of what browsers have really sent. */
const URL_PARTS =
  /^(?:[a-z][a-z\d+.-]{0,30}:\/\/(?:[^/?#@]{0,200}@)?|(?=[\w-]+\.))([^\s/?#:@"\\[]{1,253}|\[[\da-f:.]{2,45}\])(?::\d*)?([/?#].*)?$/is;

/** Each is empty where the referrer has none. */
export interface Referrer {
  host: Buffer;
  engine: Buffer;
  /** Not yet normalised. */
  searched: Buffer;
}

export function describeReferrer(url: string): Referrer {
  const [, written = '', rest = ''] = URL_PARTS.exec(url.trim()) ?? [];
  const host = written.toLowerCase().replace(/\.$/, '');
  const engine = NOT_SEARCH_PATH.test(rest) ? undefined : ENGINES.find(({ hosts }) => hosts.test(host));
  if (!engine) return { host: internedName(host), engine: NO_BYTES, searched: NO_BYTES };
  const [path] = /^[^?#]*/.exec(rest)!;
  const inPath = engine.inPath?.exec(path)?.[1];
  const query = rest.slice(path.length) + (inPath ? `&${engine.parameters.at(-1)}=${inPath}` : '');
  const searched = searchedIn(query, engine.parameters, Boolean(engine.chinese));
  // A redirect page may carry its destination where the words would be.
  const isDestination = rest.startsWith('/url') && /^https?:\/\//.test(searched);
  return {
    host: internedName(host),
    engine: internedName(engine.name),
    searched: isDestination || !searched ? NO_BYTES : Buffer.from(searched),
  };
}

const SLASH = 0x2f;
const site = new Field();
const sites = new FieldCache(describeReferrer);
const searches = new FieldCache(describeReferrer);

/** `describeReferrer`, cached. Only a search engine's URLs matter past the host, so others are cached by site. */
export function referrerOf(url: Field): Referrer {
  const { bytes, start, end } = url;
  let slash = findByte(bytes, SLASH, start, end);
  if (slash + 1 < end && bytes[slash + 1] === SLASH) slash = findByte(bytes, SLASH, slash + 2, end);
  site.set(bytes, start, Math.min(slash + 1, end));
  const described = sites.get(site);
  return described.engine === NO_BYTES ? described : searches.get(url);
}
