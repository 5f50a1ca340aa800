import { createHash, randomUUID } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import type { HotItem } from '../../client/hot-answers.js';
import { Problem } from '../../runtime/errors/problem.js';
import type { Documents } from '../../state/store.js';
import { ALL_TIME } from '../../state/tally/slicer.js';
import { updateDocument } from '../../state/update-document.js';
import { type Listing, withMinute } from './listing.js';

const FORMAT = 1;
/** Of each board's stays that have ended, the latest so many are kept. */
export const LISTINGS_KEPT = 2000;

/** It names both the document of a board's open stays and the log of those that have ended. A board's name may be users' text. */
export const listingsName = (board: string): string =>
  `listings:${createHash('sha256').update(board).digest('hex').slice(0, 32)}`;

export interface OpenListings {
  /** The last minute that was stored, and the one before it. 0 if there was none. */
  at: number;
  before: number;
  listings: Listing[];
}

/** What a board's hot list has shown. */
export class ListingStore {
  private readonly name: string;

  constructor(
    private readonly documents: Documents,
    board: string,
  ) {
    this.name = listingsName(board);
  }

  async open(): Promise<OpenListings> {
    return decodeOpen(await this.documents.get(this.name));
  }

  /** The latest first. */
  async ended(): Promise<Listing[]> {
    return (await this.documents.tail(this.name, LISTINGS_KEPT)).map((entry) => decode<Listing>(entry));
  }

  /**
   * Stores a minute's rows, unless another process has, and tells whether that minute is stored now. The rows are asked
   * for after the document is read, so that an erasure in between makes the write fail.
   */
  async record(at: number, rowsOf: () => Promise<HotItem[]>): Promise<boolean> {
    const text = await this.documents.get(this.name);
    const last = decodeOpen(text);
    if (last.at >= at) return true;
    const rows = await rowsOf();
    const { open, ended } = withMinute(last.listings, rows, at);
    if (rows.length === 0 && ended.length === 0) return false;
    // A crash between the two writes leaves a stay in both places, and readers take each minute once.
    const by = randomUUID().slice(0, 8);
    const entries = ended.toReversed().map((listing) => encode({ ...listing, by }));
    if (entries.length > 0) await this.documents.append(this.name, entries, LISTINGS_KEPT);
    const isStored = await this.documents.swap(
      this.name,
      text,
      encode({ at, before: last.at, listings: open }),
    );
    if (!isStored && entries.length > 0) await this.documents.remove(this.name, entries);
    return isStored;
  }

  /** Takes out some wordings, or all, within an interval or at any time. */
  erase(keywords?: string[], { from, to } = ALL_TIME): Promise<void> {
    return this.revise(({ wordings, points }) => {
      const rest = points.filter(([at]) => at < from || at >= to);
      if (!keywords) return { wordings, points: rest };
      return {
        wordings: wordings.filter((text) => rest.length === points.length || !keywords.includes(text)),
        points,
      };
    });
  }

  /** Changes every stay. One that is left without wordings or points goes. */
  private async revise(change: (listing: Listing) => Listing): Promise<void> {
    const { documents, name } = this;
    const revised = (listings: Listing[]): Listing[] =>
      listings.map(change).filter(({ wordings, points }) => wordings.length > 0 && points.length > 0);
    await updateDocument(documents, name, (text) => {
      const open = decodeOpen(text);
      return encode({ ...open, listings: revised(open.listings), revision: randomUUID() });
    });
    const entries = await documents.tail(name, LISTINGS_KEPT);
    const changed = entries.filter((entry) => {
      const { wordings, points } = decode<Listing>(entry);
      return !isDeepStrictEqual(change({ wordings, points }), { wordings, points });
    });
    const rest = revised(changed.toReversed().map((entry) => decode<Listing>(entry)));
    await documents.remove(name, changed);
    if (rest.length > 0) await documents.append(name, rest.map(encode), LISTINGS_KEPT);
  }
}

const encode = (value: object): string => JSON.stringify({ format: FORMAT, ...value });

function decode<Value>(text: string): Value {
  const { format, ...value } = JSON.parse(text) as { format: number };
  if (format > FORMAT)
    throw new Problem('store_unavailable', "A newer Hotsearch has stored the hot lists' past.");
  return value as Value;
}

function decodeOpen(text: string | null): OpenListings {
  const { at = 0, before = 0, listings = [] } = text ? decode<OpenListings>(text) : {};
  return { at, before, listings };
}
