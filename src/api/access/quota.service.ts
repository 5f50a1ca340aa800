import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { Problem } from '../../runtime/errors/problem.js';
import { isLoopback, prefixesOf, RateLimiter } from './rate-limiter.js';

const DEFAULT_MAX_REQUESTS = 10_000;

/** The limits on requests and subscribers, for each address and in all. An IPv6 /64 is one address. They hold for one process. */
@Injectable()
export class QuotaService {
  subscribers = 0;
  private readonly subscribersByHost = new Map<string, number>();
  private readonly requests: RateLimiter;

  constructor(@Inject(SETTINGS) private readonly settings: ApiSettings) {
    const perSecond = settings.maxRequests ?? DEFAULT_MAX_REQUESTS;
    this.requests = new RateLimiter({ perSecond, seconds: 1, unit: 'requests', flag: '--max-requests' });
  }

  countRequest(address: string, now?: number): void {
    if (this.settings.maxRequests !== undefined || !isLoopback(address)) this.requests.take(address, 1, now);
  }

  /** Admits a subscriber. Call the result, once, when it leaves. */
  admit(address: string): () => void {
    const { maxSubscribers, maxAddressSubscribers } = this.settings;
    const { host } = prefixesOf(address);
    if ((this.subscribersByHost.get(host) ?? 0) >= maxAddressSubscribers) {
      throw new Problem(
        'too_many_requests',
        `This address already has ${maxAddressSubscribers} subscribers (--max-address-subscribers).`,
      );
    }
    if (this.subscribers >= maxSubscribers) {
      throw new Problem('busy', `The service already has ${maxSubscribers} subscribers (--max-subscribers).`);
    }
    this.addSubscribers(host, 1);
    return () => this.addSubscribers(host, -1);
  }

  private addSubscribers(host: string, change: number): void {
    this.subscribers += change;
    const count = (this.subscribersByHost.get(host) ?? 0) + change;
    if (count) this.subscribersByHost.set(host, count);
    else this.subscribersByHost.delete(host);
  }
}
