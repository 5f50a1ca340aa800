import type { RouteOptions } from 'fastify';
import type { ApiSettings } from '../../config/options/api.js';
import { type Parameter, type RawParameters, readParameters } from '../../config/parameters.js';

export const MEDIA_TYPES = { json: 'application/json', csv: 'text/csv', rss: 'application/rss+xml' };

/** How a route's answer is written when `?format=` asks for other than JSON. `origin` is the service's own. */
export type Formats<Answer> = {
  [Name in 'csv' | 'rss']?: (answer: Answer, origin: string) => string | Buffer;
};

/** Remembers what was made of an answer for as long as the ranking service keeps that same object. */
export function memoise<Answer extends object, Made>(
  make: (answer: Answer) => Made,
): (answer: Answer) => Made {
  const made = new WeakMap<Answer, Made>();
  return (answer) => {
    if (!made.has(answer)) made.set(answer, make(answer));
    return made.get(answer) as Made;
  };
}

export const serialise = memoise((answer: object) => Buffer.from(JSON.stringify(answer)));

export function formatParameter(formats: Formats<never>): { format: Parameter } {
  return { format: { type: 'string', help: 'json by default', choices: ['json', ...Object.keys(formats)] } };
}

/**
 * Lets a route whose `@Endpoint` has `formats` take `?format=`, while its handler just returns the answer.
 * It swaps Fastify's serialiser, so a request for JSON passes no interceptor.
 */
export function offerFormats(route: RouteOptions, { trustProxy }: ApiSettings): void {
  const { formats } = (route.config ?? {}) as { formats?: Formats<unknown> };
  if (!formats) return;
  const declared = formatParameter(formats);
  route.preHandler = (request, reply, done) => {
    const query = request.query as RawParameters;
    if (query.format === undefined) return done();
    const format = readParameters(declared, { format: query.format }).format as keyof typeof MEDIA_TYPES;
    delete query.format;
    const secure = trustProxy && request.headers['x-forwarded-proto'] === 'https';
    const origin = `${secure ? 'https' : 'http'}://${request.host}`;
    if (format !== 'json') {
      void reply
        .type(`${MEDIA_TYPES[format]}; charset=utf-8`)
        .serializer((answer) => formats[format]!(answer, origin) as string);
    }
    done();
  };
}
