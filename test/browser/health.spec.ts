import { startService } from '../support/service.js';
import { TOKEN } from '../support/token.js';
import { search, shows, useBrowser, violations } from './browser.js';

const open = useBrowser();

it('does not say that all is well while records come in the wrong zone', async () => {
  const service = await startService(['--timezone', 'UTC']);
  try {
    const page = await open(`${service.url}/?view=health#token=${TOKEN}`);
    await shows(page, 'h1', ['All is well']);
    const time = new Date(Date.now() + 8 * 3_600_000).toISOString().slice(0, 19);
    await search(service, 40, { keyword: 'tent', time });
    await shows(page, 'h1', ['Needs attention']);
    expect(await page.locator('.stack .notice').first().textContent()).toContain('--log-timezone');
    expect(await violations(page)).toEqual([]);
  } finally {
    await open.closeAll().then(() => service.stop());
  }
});
