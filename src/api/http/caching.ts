import { hash } from 'node:crypto';
import type { RouteOptions } from 'fastify';
import { memoise } from './answer-formats.js';

/** Short, since a keyword that is blocked stays in a cache for this long. */
const PUBLIC = 'public, max-age=1';

const tagOf = (body: Buffer | string): string => `"${hash('sha1', body, 'base64url')}"`;
/** A list that is ready keeps its bytes, and so is hashed once. */
const tagOfBytes = memoise<Buffer, string>(tagOf);

/**
 * Lets browsers and CDNs keep the answers of a route whose `@Endpoint` is `cacheable`, and ask for them by ETag.
 * Whatever is asked with an Authorization header stays `no-store`, as do failures.
 */
export function allowCaching(route: RouteOptions): void {
  if (!(route.config as { cacheable?: boolean } | undefined)?.cacheable) return;
  const others = [route.onSend ?? []].flat();
  route.onSend = [
    ({ headers }, reply, body, done) => {
      void reply.header('vary', 'authorization');
      if (reply.statusCode !== 200 || headers.authorization !== undefined) return done(null, body);
      const tag = Buffer.isBuffer(body) ? tagOfBytes(body) : tagOf(String(body));
      void reply.header('cache-control', PUBLIC).header('etag', tag);
      // A proxy that compresses sends the tag back as a weak one, W/"…".
      if (!headers['if-none-match']?.includes(tag)) return done(null, body);
      void reply.code(304);
      done(null, '');
    },
    ...others,
  ];
}
