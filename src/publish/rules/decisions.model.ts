import { ApiSchema } from '@nestjs/swagger';
import { optional, Property } from '../../api/http/property.decorator.js';
import { Pin, StoryRule } from './rules.model.js';

@ApiSchema({ name: 'Decision' })
export class DecisionInput {
  @Property(
    'string',
    'approve each text; block its story, or only the wording if it waits beside an approved story; blockKeyword; ' +
      'merge its story under another title; split it off into a row of its own; or pin it.',
  )
  action!: string;
  @Property(['string'], 'The rows: up to 5,000, or one to pin.') keywords!: string[];
  @Property(
    'string',
    'One board or family. By default all boards; for a pin, the board that was seen.',
    optional,
  )
  rulesFor?: string;
  @Property('string', 'To merge: the title that remains.', optional) into?: string;
  @Property('integer', 'To pin. This and the next four are those of a pin in the rules.', optional)
  rank?: number;
  @Property('string', undefined, optional) from?: string;
  @Property('string', undefined, optional) to?: string;
  @Property('string', undefined, optional) title?: string;
  @Property('string', undefined, optional) url?: string;
}

export class RuleEntries {
  @Property(['string']) approved!: string[];
  @Property(['string']) blockedKeywords!: string[];
  @Property([StoryRule]) blockedStories!: StoryRule[];
  @Property([StoryRule]) stories!: StoryRule[];
  @Property([Pin]) pins!: Pin[];
}

export class RulePatch {
  @Property('string', 'The board or family, unless the rules are for all.', optional) board?: string;
  @Property(RuleEntries) added!: RuleEntries;
  @Property(RuleEntries) removed!: RuleEntries;
}
