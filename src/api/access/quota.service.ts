import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { Problem } from '../../runtime/errors/problem.js';

const DEFAULT_MAX_REQUESTS = 10_000;

const isLoopback = (address: string): boolean =>
  address === '::1' || address.startsWith('127.') || address.startsWith('::ffff:127.');

/** The limits on requests and subscribers, for each address and in all. They hold for one process. */
@Injectable()
export class QuotaService {
  subscribers = 0;
  private readonly subscribersByAddress = new Map<string, number>();
  /** Emptied every second, which bounds it. */
  private readonly requestsByAddress = new Map<string, number>();
  private second = 0;

  constructor(@Inject(SETTINGS) private readonly settings: ApiSettings) {}

  countRequest(address: string, now = Date.now()): void {
    const limit = this.settings.maxRequests ?? (isLoopback(address) ? undefined : DEFAULT_MAX_REQUESTS);
    if (limit === undefined) return;
    const second = Math.floor(now / 1000);
    if (second !== this.second) this.requestsByAddress.clear();
    this.second = second;
    const count = (this.requestsByAddress.get(address) ?? 0) + 1;
    this.requestsByAddress.set(address, count);
    if (count > limit) {
      throw new Problem(
        'too_many_requests',
        `More than ${limit} requests a second from one address (--max-requests).`,
      );
    }
  }

  /** Admits a subscriber. Call the result, once, when it leaves. */
  admit(address: string): () => void {
    const { maxSubscribers, maxAddressSubscribers } = this.settings;
    if ((this.subscribersByAddress.get(address) ?? 0) >= maxAddressSubscribers) {
      throw new Problem(
        'too_many_requests',
        `This address already has ${maxAddressSubscribers} subscribers (--max-address-subscribers).`,
      );
    }
    if (this.subscribers >= maxSubscribers) {
      throw new Problem('busy', `The service already has ${maxSubscribers} subscribers (--max-subscribers).`);
    }
    this.addSubscribers(address, 1);
    return () => this.addSubscribers(address, -1);
  }

  private addSubscribers(address: string, change: number): void {
    this.subscribers += change;
    const count = (this.subscribersByAddress.get(address) ?? 0) + change;
    if (count) this.subscribersByAddress.set(address, count);
    else this.subscribersByAddress.delete(address);
  }
}
