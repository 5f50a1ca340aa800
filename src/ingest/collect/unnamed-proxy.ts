import type { IncomingMessage } from 'node:http';
import { clientOf } from '../../etl/enrich/geography/address.js';

const ONE_NETWORK = 'so all their visitors count as one network, in one place.';

/** Tells if a request seems to come through a proxy that hides its visitor. `address` is what it counts for. */
export function unnamedProxy({ headers, socket }: IncomingMessage, address: string): string | null {
  if (clientOf(address).isPrivate) {
    return (
      `Searches reach /collect from the private address ${clientOf(address).name}, ${ONE_NETWORK} ` +
      'If that is a proxy, name it with --trust-proxy, and have it send X-Forwarded-For.'
    );
  }
  // Anyone can send this header, so the sender's address is not offered as one to trust.
  if (headers['x-forwarded-for'] && address === socket.remoteAddress)
    return `Searches reach /collect through a proxy that --trust-proxy does not name, ${ONE_NETWORK}`;
  return null;
}
