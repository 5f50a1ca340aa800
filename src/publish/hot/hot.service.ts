import type { HotBoard, HotItem } from '../../client/hot-answers.js';
import type { HotSettings } from '../../config/options/ranking.js';
import { DEFAULT_LIMIT } from '../../ranking/resolved-query.js';
import type { RankedStories, Story } from '../../trends/hot-ranking.js';
import { storiesNeededFor, type TrendsService } from '../../trends/trends.service.js';
import { yieldsToApproval } from '../gate/checks.js';
import type { Gate } from '../gate/gate.js';
import type { Asker, ReadyLists } from '../ready/ready-lists.js';
import type { HotQuery } from './parameters.js';

export interface HotParts {
  trends: TrendsService;
  gate: Gate;
  ready: ReadyLists;
  settings: HotSettings;
}

/** Boards up to this length are kept with their stories, so that each is written as JSON once. */
const MOST_ROWS_KEPT = 50;

/** The board that is fit for the public: stories, ranked by their recent visitors. */
export class HotService {
  private readonly boards = new WeakMap<RankedStories, HotBoard[]>();

  constructor(private readonly parts: HotParts) {}

  async hot({ explain = false, ...query }: HotQuery, asker?: Asker): Promise<HotBoard> {
    const { limit = DEFAULT_LIMIT } = query;
    const ranked = await this.stories(query, asker);
    if (explain && !asker?.refusal) {
      // A backend may publish this answer as it is.
      const held = ranked.held.filter(({ heldBy }) => heldBy !== 'personal');
      return { ...this.boardOf(ranked, limit, true), ...(asker && { held: itemsOf(held, limit) }) };
    }
    if (explain || limit > MOST_ROWS_KEPT) return this.boardOf(ranked, limit, explain);
    const byLimit = this.boards.get(ranked) ?? this.boards.set(ranked, []).get(ranked)!;
    return (byLimit[limit] ??= this.boardOf(ranked, limit, false));
  }

  /** The stories as the gate has sorted them, before the pins and the limit. */
  stories(
    { province, city, category, at, limit = DEFAULT_LIMIT }: HotQuery,
    asker?: Asker,
  ): Promise<RankedStories> {
    const { trends, gate, ready } = this.parts;
    const query = { province, city, category, at, limit: storiesNeededFor(limit) };
    return ready.get('hot', query, asker, async (signal) =>
      trends.stories(await gate.screened({ ...query, signal })),
    );
  }

  private boardOf({ scope, stories, held, pins }: RankedStories, limit: number, explain: boolean): HotBoard {
    const rows: { story: Story; pinned?: true }[] = stories
      .filter(({ wordings }) => !pins.some(({ story }) => wordings.includes(story.keyword)))
      .map((story) => ({ story }));
    for (const { rank, story } of pins) if (rank <= limit) rows.splice(rank - 1, 0, { story, pinned: true });
    const items = rows
      .slice(0, limit)
      .map(({ story, ...pin }, index) => ({ ...itemOf(story, index + 1, explain), ...pin }));
    const waiting = held.filter(({ heldBy }) => yieldsToApproval(heldBy)).length;
    return { ...scope, ...(this.parts.settings.review && { waiting }), items };
  }
}

export function itemOf(story: Story, rank: number, explain: boolean): HotItem {
  const { keyword, heat, visitors, label, variants, explanation, heldBy } = story;
  return {
    rank,
    keyword,
    heat,
    visitors,
    label,
    variants,
    ...(explain && { explanation }),
    ...(heldBy && { heldBy }),
  };
}

export const itemsOf = (stories: Story[], limit: number): HotItem[] =>
  stories.slice(0, limit).map((story, index) => itemOf(story, index + 1, true));
