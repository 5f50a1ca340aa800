import type { HotBoard, HotItem, ReviewQueue } from '../../client/hot-answers.js';
import type { HotSettings } from '../../config/options/ranking.js';
import type { BoardRules } from '../../moderation/board-rules.js';
import { publicView } from '../../ranking/parameters.js';
import type { RankingService } from '../../ranking/ranking.service.js';
import { DEFAULT_LIMIT } from '../../ranking/resolved-query.js';
import type { RankedStories, Story } from '../../trends/hot-ranking.js';
import type { TrendsService } from '../../trends/trends.service.js';
import type { HotQuery } from './parameters.js';

const REVIEW_LIMIT = 50;

/** The board that is fit for the public: stories, ranked by their recent visitors. */
export class HotService {
  constructor(
    private readonly ranking: RankingService,
    private readonly trends: TrendsService,
    private readonly settings: HotSettings,
  ) {}

  /** Under review, only approved stories are shown. Pins are a moderator's own, and need no approval. */
  async hot({ explain = false, ...query }: HotQuery): Promise<HotBoard> {
    const { limit = DEFAULT_LIMIT } = query;
    const { scope, pins, approved, waiting } = await this.reviewed(query);
    const rows: { story: Story; pinned?: true }[] = approved.map((story) => ({ story }));
    for (const { rank, story } of pins) if (rank <= limit) rows.splice(rank - 1, 0, { story, pinned: true });
    const items = rows
      .slice(0, limit)
      .map(({ story, ...pin }, index) => ({ ...itemOf(story, index + 1, explain), ...pin }));
    return { ...scope, ...(this.settings.review && { waiting: waiting.length }), items };
  }

  /** What a moderator has to look at: what waits to be shown, and what the public does not see. */
  async review(query: HotQuery): Promise<ReviewQueue> {
    const asked = { ...query, limit: query.limit ?? REVIEW_LIMIT };
    const [{ waiting }, { stories, discounted }, rules] = await Promise.all([
      this.reviewed(asked),
      this.trends.stories(asked),
      this.ranking.rulesOf(publicView(this.settings)),
    ]);
    const hidden = stories.filter(({ keyword, variants }) =>
      [keyword, ...variants].some((wording) => rules.isBlocked(wording)),
    );
    const itemsOf = (listed: Story[]): HotItem[] =>
      listed.slice(0, asked.limit).map((story, index) => itemOf(story, index + 1, true));
    return {
      enabled: Boolean(this.settings.review),
      items: itemsOf(waiting),
      hidden: itemsOf(hidden),
      discounted,
    };
  }

  /**
   * The stories in the public's view, whoever asks. Those that are not pinned are parted into the approved and the
   * waiting, each hottest first.
   */
  async reviewed(asked: HotQuery): Promise<RankedStories & { approved: Story[]; waiting: Story[] }> {
    const query = { ...asked, ...publicView(this.settings) };
    const [ranked, rules] = await Promise.all([this.trends.stories(query), this.ranking.rulesOf(query)]);
    const approved: Story[] = [];
    const waiting: Story[] = [];
    for (const story of ranked.stories.filter((each) => !isPinned(each, ranked.pins))) {
      const shown = this.approved(story, rules);
      (shown ? approved : waiting).push(shown ?? story);
    }
    return { ...ranked, approved, waiting };
  }

  /** Without review, every keyword passes. */
  passesReview(keyword: string, rules: BoardRules): boolean {
    return !this.settings.review || rules.isApproved(keyword);
  }

  /** The story under a wording that was approved: its commonest may change to one that no moderator has read. */
  private approved(story: Story, rules: BoardRules): Story | undefined {
    const keyword = story.wordings.find((wording) => this.passesReview(wording, rules));
    if (keyword === undefined) return undefined;
    if (keyword === story.keyword) return story;
    return {
      ...story,
      keyword,
      variants: [story.keyword, ...story.variants].filter((each) => each !== keyword),
    };
  }
}

function isPinned({ wordings }: Story, pins: RankedStories['pins']): boolean {
  return pins.some(({ story }) => wordings.includes(story.keyword));
}

export function itemOf(story: Story, rank: number, explain: boolean): HotItem {
  const { keyword, heat, visitors, label, variants, explanation } = story;
  return { rank, keyword, heat, visitors, label, variants, ...(explain && { explanation }) };
}
