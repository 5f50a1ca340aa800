import type { HotItem } from '../../src/client/hot-answers.js';
import { QUERY_ATTRIBUTES, warnOfUnknownAttributes } from './attributes.js';
import { watchHot } from './live-board.js';
import { reportSearch } from './tracking.js';
import { attachShadow, cellsOf, create, textsFor } from './view.js';

const REFRESH_MS = 3000;

/** `<hotsearch-list>`: the live board. Its children show until there is one. */
export class HotsearchList extends HTMLElement {
  static readonly observedAttributes = [...QUERY_ATTRIBUTES, 'link', 'lang'];

  readonly #root = attachShadow(this, create('slot', {}));
  #watching?: AbortController;
  #drawn = '';

  connectedCallback(): void {
    warnOfUnknownAttributes(this, 'link');
    this.#restart();
  }

  disconnectedCallback(): void {
    this.#restart();
  }

  attributeChangedCallback(): void {
    this.#restart();
  }

  /** While the service is away, the last board stays. */
  #restart(): void {
    this.#watching?.abort();
    const { signal } = (this.#watching = new AbortController());
    if (this.isConnected) void watchHot(this, REFRESH_MS, signal, (items) => this.#draw(items));
  }

  #draw(items: HotItem[]): void {
    const texts = textsFor(this);
    const link = this.getAttribute('link');
    // Drawing anew would lose a click that is half made, so it is done only for a visible change.
    const shown = items.map(({ keyword, label, pinned, title, url }) => [keyword, label, pinned, title, url]);
    const state = JSON.stringify([link, texts.board, shown]);
    if (state === this.#drawn) return;
    this.#drawn = state;

    const rows = items.map((item) => {
      const href = item.url ?? link?.replaceAll('{keyword}', encodeURIComponent(item.keyword));
      const cells = cellsOf(item, item.title ?? item.keyword, texts);
      if (!href) return create('div', { part: 'row' }, ...cells);
      const row = create('a', { part: 'row', href }, ...cells);
      row.addEventListener('click', ({ ctrlKey, metaKey, shiftKey }) => {
        // Another tab would know nothing of this record, and make a second one. There it counts as typed.
        if (!(ctrlKey || metaKey || shiftKey)) reportSearch(this, item.keyword, 'hot');
      });
      return row;
    });
    const focused = this.#root.activeElement?.getAttribute('href');
    this.#root.replaceChildren(
      rows.length
        ? create(
            'ol',
            { part: 'list', 'aria-label': texts.board },
            ...rows.map((row) => create('li', {}, row)),
          )
        : create('div', { part: 'empty' }, texts.empty),
    );
    if (focused)
      (rows.find((row) => row.getAttribute('href') === focused) ?? rows[0])?.focus({ preventScroll: true });
  }
}
