import type { IncomingMessage } from 'node:http';
import { promisify } from 'node:util';
import { brotliDecompress, gunzip, inflate, inflateRaw } from 'node:zlib';
import { quoted } from '../../runtime/errors/printable.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';

export interface BodyLimit {
  bytes: number;
  /** Where the limit comes from, for the message. */
  name: string;
}

export const maxBody = (settings: { maxBody: number }): BodyLimit => ({
  bytes: settings.maxBody,
  name: '--max-body',
});

type Decompress = (data: Buffer, options: { maxOutputLength: number }) => Promise<Buffer>;

/** Some clients leave out the zlib header that "deflate" calls for. */
const hasZlibHeader = (data: Buffer): boolean =>
  (data[0] & 0x0f) === 8 && ((data[0] << 8) | data[1]) % 31 === 0;

const CODINGS = new Map<string, Decompress>([
  ['identity', async (data) => data],
  ['gzip', promisify(gunzip)],
  ['x-gzip', promisify(gunzip)],
  ['deflate', (data, options) => promisify(hasZlibHeader(data) ? inflate : inflateRaw)(data, options)],
  ['br', promisify(brotliDecompress)],
  // Only log shippers send this, and `POST /events` opens it as it does any container.
  ['zstd', async (data) => data],
]);

/** The whole body, decompressed. A gzip file sent as it is, with no Content-Encoding, is recognised too. */
export async function readBody(request: IncomingMessage, limit: BodyLimit): Promise<Buffer> {
  const declared = request.headers['content-encoding']?.trim().toLowerCase() || undefined;
  if (declared && !CODINGS.has(declared)) {
    throw new Problem(
      'unsupported_media_type',
      `Unknown Content-Encoding ${quoted(declared)}: use gzip, deflate, br or zstd.`,
    );
  }
  const sent = await receive(request, limit);
  const coding = declared ?? (sent[0] === 0x1f && sent[1] === 0x8b ? 'gzip' : 'identity');
  try {
    return await CODINGS.get(coding)!(sent, { maxOutputLength: limit.bytes });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(limit);
    throw new Problem('unreadable_input', `The body is not valid ${coding}: ${messageOf(error)}.`);
  }
}

export async function readJson(request: IncomingMessage, limit: BodyLimit): Promise<unknown> {
  const body = await readBody(request, limit);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(body));
  } catch (error) {
    throw new Problem('unreadable_input', `The body is not JSON in UTF-8: ${messageOf(error)}.`);
  }
}

/** Past the limit the rest is discarded, not cut off: a client that is still sending would miss the answer. */
function receive(request: IncomingMessage, limit: BodyLimit): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > limit.bytes) return reject(tooLarge(limit));
    const cutShort = (): void => reject(new Problem('unreadable_input', 'The body was cut short.'));
    if (request.destroyed) return cutShort();
    const parts: Buffer[] = [];
    let bytes = 0;
    const collect = (part: Buffer): void => {
      parts.push(part);
      bytes += part.length;
      if (bytes <= limit.bytes) return;
      parts.length = 0;
      request.off('data', collect);
      reject(tooLarge(limit));
    };
    request
      .on('data', collect)
      .on('error', cutShort)
      .on('end', () => resolve(Buffer.concat(parts)));
  });
}

export function tooLarge({ bytes, name }: BodyLimit): Problem {
  return new Problem(
    'body_too_large',
    `The body, once decompressed, is over the limit of ${bytes} bytes (${name}).`,
  );
}
