import { InputType, ObjectType } from '@nestjs/graphql';
import { optional, Property } from '../../api/http/property.decorator.js';

@ObjectType()
@InputType('StoryRuleInput')
export class StoryRule {
  @Property('string', 'The title of the story.') keyword!: string;
  @Property(['string'], 'The keywords that join it. With none, the keyword stands alone.')
  variants!: string[];
}

@ObjectType({ isAbstract: true })
class KeywordSet {
  @Property(['string'], 'Whole keywords.') keywords!: string[];
  @Property(['string']) substrings!: string[];
  @Property(['string'], 'Regular expressions in RE2 syntax.') patterns!: string[];
}

@ObjectType()
export class Matchers extends KeywordSet {
  @Property([StoryRule], 'Whole stories, by some of their wordings.', optional) stories?: StoryRule[];
}

@ObjectType()
@InputType('AliasInput')
export class Alias {
  @Property('string', 'The keyword that is shown.') keyword!: string;
  @Property(['string'], 'The keywords that count toward it.') aliases!: string[];
}

@ObjectType()
export class Pin {
  @Property('string') keyword!: string;
  @Property('integer') rank!: number;
  @Property('string', 'A board, or a family for all its members.') board!: string;
  @Property('string', 'When it begins, if that is known. ISO 8601.', optional) from?: string;
  @Property('string', 'When it ends. ISO 8601.', optional) to?: string;
  @Property('string', 'Shown instead of the keyword.', optional) title?: string;
  @Property('string', 'Where its row leads.', optional) url?: string;
}

@ObjectType()
export class Category extends KeywordSet {
  @Property('string') name!: string;
}

@ObjectType({ isAbstract: true })
class RuleSet {
  @Property(Matchers) blocked!: Matchers;
  @Property([Alias]) aliases!: Alias[];
  @Property([Category]) categories!: Category[];
  @Property([StoryRule], 'Merges and splits on the hot board.', optional) stories?: StoryRule[];
  @Property(['string'], 'Shown under review, and whatever the content filter says.', optional)
  approved?: string[];
}

@ObjectType({ description: 'What one board or family adds to the rules for all.' })
export class BoardRuleSet extends RuleSet {
  @Property('string') board!: string;
}

@ObjectType()
export class Rules extends RuleSet {
  @Property('integer', 'Rises with every change.') version!: number;
  @Property([Pin]) pins!: Pin[];
  @Property([BoardRuleSet], 'Rules for one board or family.', optional) boards?: BoardRuleSet[];
}

@InputType({ isAbstract: true })
class KeywordSetInput {
  @Property(['string'], 'Whole keywords.', optional) keywords?: string[];
  @Property(['string'], 'Parts of keywords.', optional) substrings?: string[];
  @Property(['string'], 'Regular expressions in RE2 syntax.', optional) patterns?: string[];
}

@InputType()
export class MatchersInput extends KeywordSetInput {
  @Property([StoryRule], 'Whole stories, by some of their wordings.', optional) stories?: StoryRule[];
}

@InputType()
export class PinInput {
  @Property('string') keyword!: string;
  @Property('integer') rank!: number;
  @Property('string', 'A board, or a family for all its members. keywords by default.', optional)
  board?: string;
  @Property('string', 'When it begins: a day or a time. By default, when it is first set.', optional)
  from?: string;
  @Property('string', 'When it ends: a time, or its last day. By default, never.', optional) to?: string;
  @Property('string', 'Shown instead of the keyword.', optional) title?: string;
  @Property(
    'string',
    'Where its row leads: http, https or a path. In RSS, a path leads to the service.',
    optional,
  )
  url?: string;
}

@InputType()
export class CategoryInput extends KeywordSetInput {
  @Property('string') name!: string;
}

@InputType({ isAbstract: true })
class RuleSetInput {
  @Property(MatchersInput, 'Never shown.', optional) blocked?: MatchersInput;
  @Property([Alias], 'Counted as one.', optional) aliases?: Alias[];
  @Property([CategoryInput], 'Groups to rank by themselves.', optional) categories?: CategoryInput[];
  @Property([StoryRule], 'Merges and splits on the hot board.', optional) stories?: StoryRule[];
  @Property(['string'], 'Shown under review. If left out, the approvals stay.', optional) approved?: string[];
}

@InputType()
export class BoardRuleSetInput extends RuleSetInput {
  @Property('string', 'A board, or a family for all its members.') board!: string;
}

@InputType({ description: 'All the rules. A part that is left out becomes empty.' })
export class RulesInput extends RuleSetInput {
  @Property('integer', 'The version that was read: a later change is then a conflict.', optional)
  version?: number;
  @Property([PinInput], 'Held at a rank.', optional) pins?: PinInput[];
  @Property([BoardRuleSetInput], 'Added to the rules above, for one board or family.', optional)
  boards?: BoardRuleSetInput[];
}

@ObjectType({ description: 'One thing that a change added to the rules, or took from them.' })
export class RuleFact {
  @Property('boolean') added!: boolean;
  @Property('string', 'block, alias, join, split, approve, category, member (of a category) or pin.')
  kind!: string;
  @Property('string') text!: string;
  @Property('string', 'keyword, substring, pattern or story.', optional) match?: string;
  @Property('string', 'The keyword, story or category that the text goes under.', optional) under?: string;
  @Property('string', 'The board or family, unless it is for all.', optional) board?: string;
  @Property('integer', "This and the next four are a pin's.", optional) rank?: number;
  @Property('string', undefined, optional) from?: string;
  @Property('string', undefined, optional) to?: string;
  @Property('string', undefined, optional) title?: string;
  @Property('string', undefined, optional) url?: string;
}

@ObjectType()
export class RulesChange {
  @Property('string') at!: string;
  @Property('string', 'The address that made the change.') actor!: string;
  @Property('integer') version!: number;
  @Property(['string']) changes!: string[];
  @Property([RuleFact], 'The same for programs, up to 100. Version 0.2 stored none.', optional)
  facts?: RuleFact[];
  @Property('integer', 'How many more there were.', optional) unlisted?: number;
}

@ObjectType()
export class RulesLog {
  @Property([RulesChange], 'Newest first.') items!: RulesChange[];
}
