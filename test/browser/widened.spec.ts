import { startService } from '../support/service.js';
import { lists, search, useBrowser, violations } from './browser.js';

const open = useBrowser();

it('says when it shows a longer time than the one chosen', async () => {
  const service = await startService(['--min-visitors', '1']);
  try {
    const day = new Date(Date.now() - 12 * 86_400_000).toISOString().slice(0, 10);
    await search(service, 2, { keyword: 'today' });
    await search(service, 3, { keyword: 'morning', time: `${day} 08:00:00` });
    await search(service, 1, { keyword: 'noon', time: `${day} 12:01:00` });
    const page = await open(service.url);
    await lists(page, 'recent', [['today', 2]]);
    expect(await page.locator('.card[role=status]').count()).toBe(0);

    for (const view of ['', '&keyword=noon']) {
      await page.goto(`${service.url}/?window=5m&at=${day}T12:05:00${view}`);
      expect(await page.locator('.card[role=status]').textContent()).toMatch(
        new RegExp(`^${day} 00:00 – .* 00:00 · Wider than the time you chose`),
      );
      expect(await violations(page)).toEqual([]);
    }
  } finally {
    await open.closeAll().then(() => service.stop());
  }
});
