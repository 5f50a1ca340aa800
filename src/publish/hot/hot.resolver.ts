import { Query, Resolver } from '@nestjs/graphql';
import type { Caller } from '../../api/access/caller.js';
import { CurrentCaller } from '../../api/access/trusted.guard.js';
import { Arguments } from '../../api/graphql/arguments.decorator.js';
import { BoardsService } from '../boards.service.js';
import { HotBoard } from './hot.model.js';
import { HOT_PARAMETERS, type HotQuery } from './parameters.js';

@Resolver()
export class HotResolver {
  constructor(private readonly boards: BoardsService) {}

  @Query(() => HotBoard, { description: 'The board for the public: stories by their recent visitors.' })
  hot(@Arguments(HOT_PARAMETERS) query: HotQuery, @CurrentCaller() caller: Caller): Promise<HotBoard> {
    return this.boards.hot(query, caller);
  }
}
