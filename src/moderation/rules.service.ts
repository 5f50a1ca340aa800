import { normaliseKeyword } from '../etl/enrich/keyword.js';
import { didYouMean } from '../runtime/errors/nearest.js';
import { quoted } from '../runtime/errors/printable.js';
import { Problem } from '../runtime/errors/problem.js';
import type { Clock } from '../runtime/time/clock.js';
import { Recent } from '../runtime/time/recent.js';
import type { Documents, Store } from '../state/store.js';
import { describeChanges, NO_RULES, type RuleChange, type Rules, type StoryRule } from './rules.js';

export const RULE_CHANGES_KEPT = 1000;

/** What a service that changes the rules needs. */
interface Editing extends Pick<Store, 'durably'> {
  /** The boards that a pin may name. */
  boardNames(): Promise<string[]>;
}

/** Keeps the rules in the store, where every process finds them. */
export class RulesService {
  private stored: { text: string | null; rules: Rules } = { text: null, rules: NO_RULES };
  private readonly reading: Recent<void>;
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly documents: Documents,
    private readonly clock: Clock = Date.now,
    private readonly editing?: Editing,
  ) {
    this.reading = new Recent(async () => {
      const text = await documents.get('rules');
      if (text !== this.stored.text) this.adopt(text);
    }, clock);
  }

  /** Called when this process changes the rules or finds them changed. */
  onChange(listener: () => void): void {
    this.listeners.push(listener);
  }

  /** The same object for as long as the rules are the same. */
  async get(): Promise<Rules> {
    await this.reading.refresh();
    return this.stored.rules;
  }

  /** Like `get`, but asks the store only now and then. */
  async recent(): Promise<Rules> {
    await this.reading.get();
    return this.stored.rules;
  }

  /**
   * Replaces all rules. With a `version`, only if nobody has changed them since that one. Approvals stay unless the
   * input names them: a rules file that knows nothing of them would otherwise empty the board.
   */
  replace(input: unknown, actor: string): Promise<Rules> {
    const isMapping = typeof input === 'object' && input !== null && !Array.isArray(input);
    return this.update(actor, ({ approved }) => (isMapping && approved ? { approved, ...input } : input));
  }

  block(keyword: string, actor: string): Promise<Rules> {
    return this.updateBlocked(actor, (keywords) => [...new Set([...keywords, keyword])]);
  }

  unblock(keyword: string, actor: string): Promise<Rules> {
    return this.updateBlocked(actor, (keywords) => without(keyword, keywords));
  }

  blockStory(story: StoryRule, actor: string): Promise<Rules> {
    return this.updateStories(actor, (stories) =>
      stories.some(hasWording(story.keyword)) ? stories : [...stories, story],
    );
  }

  /** Takes any wording that the entry names. */
  unblockStory(keyword: string, actor: string): Promise<Rules> {
    return this.updateStories(actor, (stories) => stories.filter((story) => !hasWording(keyword)(story)));
  }

  approve(keyword: string, actor: string): Promise<Rules> {
    return this.update(actor, (rules) => ({
      ...rules,
      approved: [...new Set([...(rules.approved ?? []), keyword])],
    }));
  }

  unapprove(keyword: string, actor: string): Promise<Rules> {
    return this.update(actor, (rules) => ({
      ...rules,
      approved: rules.approved && without(keyword, rules.approved),
    }));
  }

  async log(limit: number): Promise<RuleChange[]> {
    return (await this.documents.tail('rules', limit)).map((entry) => JSON.parse(entry) as RuleChange);
  }

  private adopt(text: string | null): void {
    this.stored = { text, rules: text === null ? NO_RULES : (JSON.parse(text) as Rules) };
    for (const listener of this.listeners) listener();
  }

  private updateBlocked(actor: string, change: (keywords: string[]) => string[]): Promise<Rules> {
    return this.update(actor, (rules) => ({
      ...rules,
      blocked: { ...rules.blocked, keywords: change(rules.blocked.keywords) },
    }));
  }

  private updateStories(actor: string, change: (stories: StoryRule[]) => StoryRule[]): Promise<Rules> {
    return this.update(actor, (rules) => {
      const stories = change(rules.blocked.stories ?? []);
      return { ...rules, blocked: { ...rules.blocked, stories: stories.length > 0 ? stories : undefined } };
    });
  }

  /** Even a change that is there already waits: it may be the repeat of one that was not acknowledged. */
  private update(actor: string, change: (rules: Rules) => unknown): Promise<Rules> {
    const apply = (): Promise<Rules> => this.apply(actor, change);
    return this.editing ? this.editing.durably(apply) : apply();
  }

  private async apply(actor: string, change: (rules: Rules) => unknown): Promise<Rules> {
    const { readRules } = await import('./rules-schema.js');
    for (;;) {
      await this.get();
      const { text, rules: before } = this.stored;
      const { version = before.version, ...wanted } = readRules(change(before));
      if (version !== before.version) {
        throw new Problem(
          'conflict',
          `The rules are at version ${before.version}, not ${version}. Read them again.`,
        );
      }
      if (JSON.stringify({ version, ...wanted }) === JSON.stringify(before)) return before;
      await this.checkPins(wanted.pins, before.pins);
      const after = { version: version + 1, ...wanted };
      if (!(await this.documents.swap('rules', text, JSON.stringify(after)))) continue;

      this.adopt(JSON.stringify(after));
      const at = new Date(this.clock()).toISOString();
      const entry: RuleChange = {
        at,
        actor,
        version: after.version,
        changes: describeChanges(before, after),
      };
      await this.documents.append('rules', [JSON.stringify(entry)], RULE_CHANGES_KEPT);
      return after;
    }
  }

  /** A board that already has a pin passes, so that erasing a board does not hold up other changes. */
  private async checkPins(pins: Rules['pins'], before: Rules['pins']): Promise<void> {
    const added = pins.filter(({ board }) => !before.some((pin) => pin.board === board));
    if (added.length === 0 || !this.editing) return;
    const known = await this.editing.boardNames();
    const stray = added.find(({ board }) => !known.includes(board));
    if (!stray) return;
    throw new Problem(
      'invalid_rules',
      `${quoted(stray.keyword)} is pinned on the board ${quoted(stray.board)}, which does not exist.${didYouMean(stray.board, known)}`,
    );
  }
}

function without(keyword: string, keywords: string[]): string[] {
  const normal = normaliseKeyword(keyword);
  return keywords.filter((each) => normaliseKeyword(each) !== normal);
}

function hasWording(wording: string): (story: StoryRule) => boolean {
  const normal = normaliseKeyword(wording);
  return ({ keyword, variants }) => [keyword, ...variants].some((each) => normaliseKeyword(each) === normal);
}
