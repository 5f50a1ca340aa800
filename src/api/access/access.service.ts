import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { isIPv4 } from 'node:net';
import proxyAddress from '@fastify/proxy-addr';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { messageOf, Problem } from '../../runtime/errors/problem.js';
import type { Caller, Refusal } from './caller.js';
import { TokenKeeper } from './token-keeper.js';

const NO_TOKEN: Refusal = {
  code: 'unauthorized',
  reason: 'needs the header "Authorization: Bearer TOKEN". The command "hotsearch token" prints the token',
};
const WRONG_TOKEN: Refusal = {
  code: 'unauthorized',
  reason: 'needs another token than the one given. The command "hotsearch token" prints it',
};
/** Not a 401, which a sender takes as final. */
const NOT_YET: Refusal = { code: 'store_unavailable', reason: 'is closed until the store gives the token' };

/** Digests have one length, so comparing them tells nothing of the token, not even its length. */
const digest = (text: string, encoding: BufferEncoding): Buffer =>
  createHash('sha256').update(Buffer.from(text, encoding)).digest();

/** Decides who a request comes from, and whether it has the token. Where it comes from gives no access. */
@Injectable()
export class AccessService {
  private readonly isProxy: ((address: string, hop: number) => boolean) | undefined;

  constructor(
    @Inject(SETTINGS) settings: ApiSettings,
    private readonly keeper: TokenKeeper,
  ) {
    try {
      this.isProxy = settings.trustProxy && proxyAddress.compile(settings.trustProxy);
    } catch (error) {
      throw new Problem('invalid_option', `Bad value for --trust-proxy: ${messageOf(error)}`);
    }
  }

  /** `authorization` stands in for the header, which browsers cannot set on a WebSocket. */
  identify(request: IncomingMessage, authorization?: string): Caller {
    return {
      address: this.addressOf(request),
      refusal: this.judge(request.headers, authorization),
      connection: request.socket,
    };
  }

  private addressOf(request: IncomingMessage): string {
    const peer = request.socket.remoteAddress;
    if (!peer || !this.isProxy) return peer ?? '';
    // Some proxies append the caller's port, which would make each connection an address of its own.
    const address = proxyAddress(request, this.isProxy);
    const [host] = address.split(':');
    return isIPv4(host) ? host : address.slice(0, 45);
  }

  private judge(headers: IncomingHttpHeaders, authorization: string | undefined): Refusal | null {
    const given = /^Bearer +(.+)$/i.exec(authorization ?? headers.authorization ?? '')?.[1];
    if (given === undefined) return NO_TOKEN;
    const { token } = this.keeper;
    if (token === undefined) return NOT_YET;
    // Node.js reads the bytes of a header as Latin-1.
    const encoding = authorization === undefined ? 'latin1' : 'utf8';
    return timingSafeEqual(digest(given, encoding), digest(token, 'utf8')) ? null : WRONG_TOKEN;
  }
}
