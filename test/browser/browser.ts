// To run a spec in both browsers, with 150 ms of latency:
//
//   beforeAll(async () => (relay = await startRelay(() => service.url)));    // and relay.stop() after all
//   describe.each(BROWSERS)('in %s', (name) => {
//     const open = useBrowser(name);
//     it('…', async () => { const page = await open(relay.url); … });
//   });
//
// Watch, hold up and cut requests through the relay, which works alike in both. Firefox is a stock one, driven over
// WebDriver BiDi: it has no CDP session, touch or `colorScheme`. HOTSEARCH_BROWSERS=firefox runs one browser alone.
// playwright-core stays at 1.64, since later ones send a command that Firefox 153 does not know.
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, firefox, type Page } from 'playwright-core';
import { eventually } from '../support/eventually.js';
import type { Service } from '../support/service.js';
import { TOKEN } from '../support/token.js';

/** Neither browser can look up a name or use a proxy, so neither reaches beyond 127.0.0.1. */
export const LAUNCHERS = {
  chromium: () =>
    chromium.launch({
      executablePath: find('HOTSEARCH_CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--no-proxy-server',
        '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
      ],
    }),
  firefox: () =>
    firefox.launch({
      channel: 'moz-firefox',
      executablePath: find('HOTSEARCH_FIREFOX', ['firefox-esr', 'firefox']),
      firefoxUserPrefs: {
        'network.dns.disabled': true,
        'network.proxy.type': 0,
        'ui.prefersReducedMotion': 1,
        // Fewer processes to start for each page.
        'fission.autostart': false,
        'dom.ipc.processCount': 1,
        'dom.ipc.keepProcessesAlive.web': 1,
        'dom.ipc.processPrelaunch.enabled': false,
      },
    }),
};

export type BrowserName = keyof typeof LAUNCHERS;
export const BROWSERS = (process.env.HOTSEARCH_BROWSERS?.split(',') ??
  Object.keys(LAUNCHERS)) as BrowserName[];

export interface PageOptions extends BrowserContextOptions {
  /** Errors that the page may log. */
  expected?: RegExp;
  /** The one origin that the page may ask beside its own. */
  otherOrigin?: string;
  initScript?: string;
}

function find(variable: string, names: string[]) {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const path = process.env[variable] ?? onPath.find(existsSync);
  if (!path) throw new Error(`No ${names[0]} on the PATH. Install it, or set ${variable} to its path.`);
  return path;
}

/** Starts a browser for one file or `describe`. A test fails if a page logs an error or asks another host for anything. */
export function useBrowser(name: BrowserName = 'chromium') {
  let browser: Browser;
  const faults: string[] = [];
  beforeAll(async () => {
    browser = await LAUNCHERS[name]();
  });
  /** What a page logs while it is being closed is no fault. */
  const closeAll = async () => {
    const found = faults.length;
    await Promise.all(browser.contexts().map((context) => context.close()));
    faults.length = found;
  };
  afterEach(async () => {
    await closeAll();
    expect(faults.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());

  const open = async (url: string, { expected, otherOrigin, initScript, ...options }: PageOptions = {}) => {
    const context = await browser.newContext({
      locale: 'en-US',
      viewport: { width: 1360, height: 900 },
      reducedMotion: 'reduce',
      ...options,
    });
    context.on('request', (request) => {
      if (![new URL(url).origin, otherOrigin].includes(new URL(request.url()).origin))
        faults.push(`Asked for ${request.url()}`);
    });
    context.on('console', (message) => {
      if (message.type() === 'error' && !expected?.test(message.text()))
        faults.push(`${message.text()} (${message.location().url})`);
    });
    context.on('weberror', (error) => faults.push(String(error.error().stack)));
    context.on('dialog', (dialog) => faults.push(`Opened a dialog: ${dialog.message()}`));
    if (initScript) await context.addInitScript(initScript);
    const page = await context.newPage();
    await page.goto(url);
    return page;
  };
  return Object.assign(open, { closeAll });
}

export async function post(service: Service, body: string) {
  const response = await service.fetch('/events', { method: 'POST', body });
  expect(response.status).toBe(200);
}

export function search(service: Service, times: number, record: Record<string, unknown>) {
  return post(service, `${JSON.stringify(record)}\n`.repeat(times));
}

let networks = 0;

/** One search from each of `visitors` people, all on different networks. */
export function crowd(
  service: Service,
  visitors: number,
  keyword: string,
  more: Record<string, unknown> = {},
) {
  const lines = Array.from({ length: visitors }, () => {
    const ip = `36.${56 + (++networks >> 8)}.${networks & 255}.9`;
    return `${JSON.stringify({ keyword, ip, sessionId: `visitor-${networks}`, ...more })}\n`;
  });
  return post(service, lines.join(''));
}

/** What axe finds wrong with the page as it stands. */
export async function violations(page: Page): Promise<string[]> {
  await page.evaluate(readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8'));
  return page.evaluate(`axe.run({ preload: false }).then(({ violations }) =>
    violations.flatMap(({ id, nodes }) => nodes.map((node) => [id, node.target, node.failureSummary].join(' '))))`);
}

export const shows = (page: Page, selector: string, texts: string[]) =>
  eventually(async () => expect(await page.locator(selector).allTextContents()).toEqual(texts), 30_000);

/** Waits until a list holds exactly these keywords and counts, in this order. */
export async function lists(page: Page, list: 'recent' | 'all', items: [string, number][]) {
  await shows(page, `.list-${list} :is(.keyword, .count)`, items.flat().map(String));
}

export async function signIn(page: Page, token = TOKEN) {
  await page.getByRole('link', { name: 'Moderation' }).click();
  await page.getByLabel('Token').fill(token);
  await page.keyboard.press('Enter');
}
