import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import type { Caller } from '../../api/access/caller.js';
import { CurrentCaller, Trusted } from '../../api/access/trusted.guard.js';
import { Endpoint, Parameters } from '../../api/http/endpoint.decorator.js';
import { BoardsService } from '../boards.service.js';
import { hotToCsv, hotToRss } from './hot-formats.js';
import { HotBoard, ReviewQueue } from './hot.model.js';
import { HotService } from './hot.service.js';
import { HOT_PARAMETERS, type HotQuery, REVIEW_PARAMETERS } from './parameters.js';

@Controller()
@ApiTags('Rankings')
export class HotController {
  constructor(
    private readonly service: HotService,
    private readonly boards: BoardsService,
  ) {}

  @Get('hot')
  @Endpoint('The board for the public: stories by their recent visitors', {
    answer: HotBoard,
    formats: { csv: hotToCsv, rss: hotToRss },
  })
  async hot(@Parameters(HOT_PARAMETERS) query: HotQuery, @CurrentCaller() caller: Caller): Promise<HotBoard> {
    return this.service.hot(await this.boards.permitPublic(query, caller));
  }

  @Get('admin/review')
  @Endpoint('The stories that wait for approval, those that are hidden, and what was discounted as gaming', {
    answer: ReviewQueue,
  })
  @Trusted()
  review(@Parameters(REVIEW_PARAMETERS) query: HotQuery): Promise<ReviewQueue> {
    return this.service.review(query);
  }
}
