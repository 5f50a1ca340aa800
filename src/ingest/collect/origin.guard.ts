import { type CanActivate, type ExecutionContext, Inject, Injectable } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { SETTINGS } from '../../config/config.module.js';
import type { ServeSettings } from '../../config/options/serve.js';
import { quoted } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';

/** Lets in the pages of the sites that `--collect-origin` names, and the demo's own. */
@Injectable()
export class OriginGuard implements CanActivate {
  constructor(@Inject(SETTINGS) private readonly settings: ServeSettings) {}

  canActivate(context: ExecutionContext): boolean {
    const http = context.switchToHttp();
    const { origin, host } = http.getRequest<FastifyRequest>().headers;
    const reply = http.getResponse<FastifyReply>().header('vary', 'origin');
    const { collectOrigin = [], demo } = this.settings;
    const allowed = demo ? [...collectOrigin, `http://${host}`, `https://${host}`] : collectOrigin;
    if (origin === undefined || !allowed.includes(origin)) {
      void reply.removeHeader('access-control-allow-origin');
      throw new Problem('forbidden', refusal(origin, allowed));
    }
    // sendBeacon always sends credentials, and a browser then takes no "*" for the origin.
    void reply
      .header('access-control-allow-origin', origin)
      .header('access-control-allow-credentials', 'true');
    return true;
  }
}

function refusal(origin: string | undefined, allowed: string[]): string {
  if (allowed.length === 0)
    return 'This route is off until --collect-origin names the sites that may use it.';
  if (origin === undefined)
    return 'This route is for browsers, and needs an Origin header. A server sends to /events.';
  if (origin === 'null')
    return "The browser hid the page's origin, as it does for a file, or for sendBeacon under some referrer policies.";
  return `The origin ${quoted(origin)} is not among those of --collect-origin.`;
}
