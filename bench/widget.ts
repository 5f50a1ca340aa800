import { LAUNCHERS } from '../test/browser/browser.js';
import { startSite } from '../test/browser/site.js';

/** Puts a list on the page, or types into the box. It resolves at the first frame after the service's answer. */
const ASK = `async function ask({ q, ...attributes }) {
  const [route, input] = [q ? '/complete?' : '/hot?', document.querySelector('input')];
  const answered = new Promise((resolve) =>
    new PerformanceObserver((entries) => {
      const entry = entries.getEntries().find(({ name }) => name.includes(route));
      if (entry) resolve(entry.responseStatus);
    }).observe({ type: 'resource' }));
  const [list, began] = [document.createElement('hotsearch-list'), performance.now()];
  if (q) {
    input.focus();
    input.value = q;
    input.dispatchEvent(new InputEvent('input', { bubbles: true }));
  } else {
    for (const name in attributes) list.setAttribute(name, attributes[name]);
    document.body.append(list);
  }
  if ((await answered) !== 200) throw new Error('The service refused ' + route);
  await new Promise(requestAnimationFrame);
  list.remove();
  return performance.now() - began;
}`;

/** A page of another site in Chromium, with the search box. `time` gives the milliseconds that a visitor waits. */
export async function openWidget(serviceUrl: string) {
  const [site, browser] = await Promise.all([startSite(() => serviceUrl), LAUNCHERS.chromium()]);
  site.files.set(
    '/box',
    '<input id="q"><hotsearch-box for="q"></hotsearch-box><script src="../widget.js"></script>',
  );
  const page = await browser.newPage();
  await page.goto(`${site.url}/box`);
  return {
    time: (query: object) => page.evaluate<number>(`(${ASK})(${JSON.stringify(query)})`),
    close: () => browser.close().then(site.stop),
  };
}
