import { ObjectType } from '@nestjs/graphql';
import { ApiSchema } from '@nestjs/swagger';
import { nullable, optional, Property } from '../../api/http/property.decorator.js';
import type * as answers from '../../client/answers.js';

/** What every answer says of its question. */
@ObjectType({ isAbstract: true })
export class Scope implements answers.Scope {
  @Property('string') board!: string;
  @Property('string', 'Null when a date or an interval was asked for.', nullable) window!: string | null;
  @Property('string', 'The day or week, if one was asked for.', optional) date?: string;
  @Property('string', 'The full name of the province asked for.', nullable) province!: string | null;
  @Property('string', 'The full name of the city asked for.', nullable) city!: string | null;
  @Property('string', 'The real start, included. ISO 8601.', nullable) from!: string | null;
  @Property('string', 'The real end, not included. ISO 8601.', nullable) to!: string | null;
  @Property('boolean', 'True if the interval is longer than asked for: old counts are kept in longer slices.')
  widened!: boolean;
  @Property(
    'count',
    'Everything in the interval and the place, not only the items. For all time, it may be a batch apart from them.',
  )
  total!: number;
  @Property('boolean', 'False if dropping rare keywords, or a lost slice, may have changed this answer.')
  exact!: boolean;
  @Property('count', 'No true count exceeds the stated one by more.') maxError!: number;
}

@ObjectType()
export class KeywordCount {
  @Property('string') keyword!: string;
  @Property('count') count!: number;
}

/** What a pin adds to its row. */
@ObjectType({ isAbstract: true })
export class Promotion implements answers.Promotion {
  @Property('boolean', 'True if a rule put the item in its place.', optional) pinned?: boolean;
  @Property('string', "The pin's text, to show instead of the keyword.", optional) title?: string;
  @Property('string', "The pin's link: http, https or a path.", optional) url?: string;
}

@ObjectType()
export class RankingItem extends Promotion implements answers.RankingItem {
  @Property('string') keyword!: string;
  @Property('count') count!: number;
  @Property('integer') rank!: number;
  @Property('integer', 'With movement: the rank one period ago, if it had one. For all time, an hour ago.', {
    ...nullable,
    ...optional,
  })
  previousRank?: number | null;
  @Property('count', 'With movement: the count in the period before, unless min-count hides it.', {
    ...nullable,
    ...optional,
  })
  previousCount?: number | null;
  @Property(['count'], 'With movement: counts over equal steps, oldest first.', optional) series?: number[];
  @Property('number', 'Trending: standard deviations above the expected count.', optional) score?: number;
  @Property('number', "Trending: the count that the keyword's past predicts.", optional) expected?: number;
  @Property('label', 'Only in trending.', { ...nullable, ...optional })
  label?: answers.TrendLabel | null;
  @Property(['string'], 'Trending with stories: the other wordings that rise.', optional) variants?: string[];
  @Property('string', 'With explain and the token: the check that keeps the item from the public.', optional)
  heldBy?: answers.HeldBy;
}

@ObjectType()
export class Ranking extends Scope implements answers.Ranking {
  @Property('string', 'The category, if one was asked for.', optional) category?: string;
  @Property('string', 'With movement: where the period before begins.', optional) previousFrom?: string;
  @Property([RankingItem], 'Equal counts are in the order of code points.') items!: RankingItem[];
}

@ObjectType()
export class Point {
  @Property('string') from!: string;
  @Property('string') to!: string;
  @Property('count') count!: number;
}

@ObjectType()
export class KeywordSeries {
  @Property('string', 'As it is shown.', nullable) keyword!: string | null;
  @Property('count') total!: number;
  @Property([Point]) points!: Point[];
}

@ObjectType()
export class Series extends Scope implements answers.Series {
  @Property('string', 'Null for the whole board.', nullable) keyword!: string | null;
  @Property('string') step!: string;
  @Property([Point], 'A point is wider than the step where the stored slices are.') points!: Point[];
  @Property(
    [KeywordSeries],
    'With several keywords: each of them. The other fields are those of the first.',
    optional,
  )
  series?: KeywordSeries[];
}

@ObjectType()
export class PlaceCount {
  @Property('string') province!: string;
  @Property('string', 'Null in a list of provinces.', nullable) city!: string | null;
  @Property('count') count!: number;
}

@ObjectType()
export class Places extends Scope implements answers.Places {
  @Property('string', 'Null for the whole board.', nullable) keyword!: string | null;
  @Property([PlaceCount], 'Highest count first.') items!: PlaceCount[];
}

@ObjectType()
export class CountsPage implements answers.CountsPage {
  @Property('string') board!: string;
  @Property(
    [KeywordCount],
    'In no set order. After a restart, failover or reshard of Redis, keywords may repeat.',
  )
  items!: KeywordCount[];
  @Property('string', 'Pass it back for the next page. Null after the last.', nullable) cursor!:
    string | null;
  @Property('boolean', 'Always false, since these are counts of all time.') widened!: boolean;
  @Property('boolean') exact!: boolean;
  @Property('count') maxError!: number;
}

@ObjectType()
export class CountsChange implements answers.CountsChange {
  @Property('string') board!: string;
  @Property([KeywordCount], 'The keywords that changed, with their new all-time totals.')
  items!: KeywordCount[];
  @Property('boolean', 'More changed than could be listed: read the counts again.') missed!: boolean;
}

@ObjectType('Board')
@ApiSchema({ name: 'Board' })
export class BoardSummary implements answers.BoardSummary {
  @Property('string') name!: string;
  @Property('count') total!: number;
  @Property('string', 'The time of the oldest record.', nullable) oldest!: string | null;
  @Property('string', 'The time of the newest record.', nullable) newest!: string | null;
  @Property('boolean', 'Reading it needs the token.') private!: boolean;
  @Property('boolean', 'It ranks what people typed, and so has a hot list, completions and insights.')
  searches!: boolean;
  @Property(['string']) categories!: string[];
}

export class BoardList {
  @Property([BoardSummary]) boards!: BoardSummary[];
}
