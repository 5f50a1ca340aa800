import type { CountsChange } from '../client/answers.js';
import type { BoardRules } from '../moderation/board-rules.js';
import { passing, type Screen } from '../moderation/screen.js';
import { unpackIncrements } from '../state/all-time/increments.js';
import type { Board } from '../state/boards.js';
import { byCount } from '../state/tally/keyword-order.js';
import { ShardedCounts } from './counting/all-time-counts.js';
import { ModeratedCounts } from './counting/moderated-counts.js';

const MAX_KEYWORDS = 10_000;

/** Follows the keywords that commits change, in this process or any other. */
export class CountsWatcher {
  private cursors: (number | null)[];

  /** `board.shards` must be all of the store's, since a source may begin on any. */
  constructor(
    private readonly board: Board,
    private readonly currentRules: () => Promise<BoardRules>,
  ) {
    this.cursors = board.shards.map(() => null);
  }

  /** What has changed since the last call, or null if nothing has. The first call only starts the watch. */
  async poll(screen?: Screen): Promise<CountsChange | null> {
    const { board, shards } = this.board;
    const changes = await Promise.all(
      shards.map(({ allTime }, index) => allTime.changes(board, this.cursors[index])),
    );
    const rules = await this.currentRules();
    const keywords = new Set<string>();
    let missed = changes.some((change) => change.missed);
    for (const pack of changes.flatMap(({ increments }) => increments)) {
      if (keywords.size >= MAX_KEYWORDS) missed = true;
      else for (const { keyword } of unpackIncrements(pack)) keywords.add(rules.canonical(keyword));
    }
    const counted = await new ModeratedCounts(new ShardedCounts(this.board), rules).counted([...keywords]);
    const items = (
      await passing(
        screen,
        counted.filter((item) => item.count > 0 && rules.mayShow(item)),
      )
    ).sort(byCount);
    this.cursors = changes.map(({ cursor }) => cursor);
    return items.length > 0 || missed ? { board, items, missed } : null;
  }
}
