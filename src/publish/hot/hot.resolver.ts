import { Query, Resolver } from '@nestjs/graphql';
import type { Caller } from '../../api/access/caller.js';
import { CurrentCaller, Trusted } from '../../api/access/trusted.guard.js';
import { Arguments } from '../../api/graphql/arguments.decorator.js';
import { BoardsService } from '../boards.service.js';
import { HotBoard, ReviewQueue } from './hot.model.js';
import { HotService } from './hot.service.js';
import { HOT_PARAMETERS, type HotQuery, REVIEW_PARAMETERS } from './parameters.js';

@Resolver()
export class HotResolver {
  constructor(
    private readonly service: HotService,
    private readonly boards: BoardsService,
  ) {}

  @Query(() => HotBoard, { description: 'The board for the public: stories by their recent visitors.' })
  async hot(@Arguments(HOT_PARAMETERS) query: HotQuery, @CurrentCaller() caller: Caller): Promise<HotBoard> {
    return this.service.hot(await this.boards.permitPublic(query, caller));
  }

  @Query(() => ReviewQueue, { description: 'The stories that wait for approval. Needs the token.' })
  @Trusted()
  review(@Arguments(REVIEW_PARAMETERS) query: HotQuery): Promise<ReviewQueue> {
    return this.service.review(query);
  }
}
