import type { Zone } from '../src/runtime/time/zone.js';
import { drawAddress, formatAddress } from './addresses.js';
import { drawAgent } from './agents.js';
import type { LineBuffer, LineGenerator } from './line-buffer.js';
import { type Random, Weighted } from './random.js';
import { LINKING_SITES, searchReferrer } from './referrers.js';
import { queryOf } from './vocabulary.js';
import { Zipf } from './zipf.js';

const PAGES = 8000;
const CLIENTS = 20_000;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const SECTIONS = ['article', 'video', 'learn', 'code', 'topic'];
const FRONT_PAGES = [
  '/',
  '/static/app.js',
  '/static/site.css',
  '/courses',
  '/favicon.ico',
  '/login',
  '/about',
];
const STATUSES = new Weighted([
  [200, 880],
  [304, 60],
  [302, 20],
  [404, 30],
  [403, 5],
  [500, 3],
  [502, 2],
]);

/** nginx's combined format, for a site with thousands of pages and clients. */
export class NginxGenerator implements LineGenerator {
  private readonly pages: { path: string; bytes: number }[];
  private readonly clients: { address: string; agent: string }[];
  private readonly pageRanks = new Zipf(PAGES);
  private readonly queryRanks: Zipf;
  private second = NaN;
  private secondText = '';

  constructor(
    private readonly random: Random,
    private readonly zone: Zone,
    vocabulary = 5000,
    addressOf: (random: Random) => number = drawAddress,
  ) {
    this.queryRanks = new Zipf(vocabulary);
    this.pages = Array.from({ length: PAGES }, (_, rank) => ({
      path: FRONT_PAGES[rank] ?? `/${random.pick(SECTIONS)}/${100 + ((rank * 7919) % 20_011)}`,
      bytes: Math.round(2000 * 100 ** random.fraction()),
    }));
    this.clients = Array.from({ length: CLIENTS }, () => ({
      address: formatAddress(addressOf(random)),
      agent: drawAgent(random),
    }));
  }

  write(buffer: LineBuffer, time: number): void {
    const { random } = this;
    // Squaring favours some clients, but less than Zipf's law, under which one would send a tenth of it all.
    const { address, agent } = this.clients[Math.floor(random.fraction() ** 2 * CLIENTS)];
    const page = this.pages[this.pageRanks.draw(random)];
    const method = page.path === '/login' && random.below(2) ? 'POST' : 'GET';
    const query = random.below(10) ? '' : `?page=${2 + random.below(8)}`;
    const status = STATUSES.draw(random);
    const bytes = status === 200 ? page.bytes : status === 304 ? 0 : 153;
    const request = `"${method} ${page.path}${query} HTTP/1.1" ${status} ${bytes}`;
    buffer.text(`${address} - - [${this.timeText(time)}] ${request} "${this.referrer()}" "${agent}"`);
    buffer.endLine();
  }

  private referrer(): string {
    const { random } = this;
    const share = random.fraction();
    if (share < 0.2) return searchReferrer(random, queryOf(this.queryRanks.draw(random)));
    if (share < 0.27) return random.pick(LINKING_SITES);
    if (share < 0.6) return '-';
    const { path } = this.pages[this.pageRanks.draw(random)];
    return `https://www.example.com${path.includes('.') ? '/' : path}`;
  }

  private timeText(time: number): string {
    const second = Math.floor(time / 1000);
    if (second !== this.second) {
      const iso = this.zone.format(second);
      const date = `${iso.slice(8, 10)}/${MONTHS[Number(iso.slice(5, 7)) - 1]}/${iso.slice(0, 4)}`;
      this.second = second;
      this.secondText = `${date}:${iso.slice(11, 19)} ${iso.slice(19).replace(':', '')}`;
    }
    return this.secondText;
  }
}
