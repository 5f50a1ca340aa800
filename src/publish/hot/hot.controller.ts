import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Caller } from '../../api/access/caller.js';
import { CurrentCaller } from '../../api/access/trusted.guard.js';
import { Endpoint, Parameters } from '../../api/http/endpoint.decorator.js';
import { BoardsService } from '../boards.service.js';
import { hotToCsv, hotToRss } from './hot-formats.js';
import { HotBoard } from './hot.model.js';
import { HOT_PARAMETERS, type HotQuery } from './parameters.js';

@Controller()
@ApiTags('Rankings')
export class HotController {
  constructor(private readonly boards: BoardsService) {}

  @Get('hot')
  @Endpoint('The board for the public: stories by their recent visitors', {
    answer: HotBoard,
    cacheable: true,
    formats: { csv: hotToCsv, rss: hotToRss },
  })
  hot(@Parameters(HOT_PARAMETERS) query: HotQuery, @CurrentCaller() caller: Caller): Promise<HotBoard> {
    return this.boards.hot(query, caller);
  }
}
