import { Inject, Injectable } from '@nestjs/common';
import {
  concatMap,
  defer,
  delay,
  distinctUntilChanged,
  exhaustMap,
  filter,
  finalize,
  interval,
  merge,
  type Observable,
  of,
  repeat,
  share,
  startWith,
  switchMap,
  timer,
} from 'rxjs';
import { EventEmitter } from 'node:events';
import type { Caller } from '../../api/access/caller.js';
import { serialise } from '../../api/http/answer-formats.js';
import { asProblem } from '../../api/http/problem-document.js';
import { checkRoom, SharedFeeds } from '../../api/http/shared-feeds.js';
import type { CountsChange, Ranking } from '../../client/answers.js';
import type { HotBoard } from '../../client/hot-answers.js';
import { LOGGER, SETTINGS } from '../../config/config.module.js';
import type { ApiSettings } from '../../config/options/api.js';
import { type ParameterSet, readParameters, type Values } from '../../config/parameters.js';
import { type Query, readQuery } from '../../ranking/parameters.js';
import { badParameter, Problem } from '../../runtime/errors/problem.js';
import type { Logger } from '../../runtime/logging/logger.js';
import { parseDuration } from '../../runtime/time/duration.js';
import { KEYWORDS_BOARD } from '../../state/boards.js';
import { BoardsService } from '../boards.service.js';
import { Gate } from '../gate/gate.js';
import { HOT_PARAMETERS } from '../hot/parameters.js';
import type { Asker } from '../ready/ready-lists.js';
import { poll } from './poll.js';

/** Feeds ask rather than get told, since other processes commit to the store too. */
const POLL_MS = 250;
/** With many different feeds each is checked less often, so that they leave time for requests. */
const CHECKS_PER_SECOND = 400;
const RULES_POLL_MS = 100;
/** Time for the list itself to come, which is the usual case. */
const SCREEN_AGAIN_MS = 300;
const MAX_SLIDE_MS = 86_400_000;

export const SLIDE = {
  slide: {
    type: 'string',
    help: 'send at this interval, from 250ms to 1d, not on each change',
    example: '2s',
  },
} as const satisfies ParameterSet;

export type FeedQuery = Query & Values<typeof SLIDE>;

/** What a feed of a ranking sends. */
export type AnyRanking = Ranking | HotBoard;

/** A Problem among the values is a passing failure: the feed goes on. */
export type Feed<T> = Observable<T | Problem>;

/** Follows rankings and counts, each once for all its subscribers, whatever their transport. */
@Injectable()
export class FeedsService {
  private readonly rankings = new SharedFeeds<AnyRanking | Problem>();
  private readonly counts = new SharedFeeds<CountsChange | Problem>();
  private readonly checks = defer(() =>
    timer(Math.max(POLL_MS, (this.size * 1000) / CHECKS_PER_SECOND)),
  ).pipe(repeat());
  private readonly rulesVersion = interval(RULES_POLL_MS).pipe(
    // A store that is away is reported by the feeds' own reads.
    exhaustMap(() => this.boards.version().catch(() => null)),
    filter((version) => version !== null),
    share(),
  );

  constructor(
    @Inject(SETTINGS) private readonly settings: ApiSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly boards: BoardsService,
    private readonly gate: Gate,
  ) {}

  get size(): number {
    return this.rankings.size + this.counts.size;
  }

  /** The ranking at once, and again when it changes or, with `slide`, at that interval. */
  ranking(
    kind: 'top' | 'trending' | 'hot',
    { slide: rawSlide, ...raw }: FeedQuery,
    caller: Caller,
  ): Feed<AnyRanking> {
    const given = kind === 'hot' ? readParameters(HOT_PARAMETERS, raw) : readQuery(kind, raw);
    const slide = readSlide(rawSlide);
    // The board is permitted anew for each read, since another process may make it private.
    const read = (asker: Asker): Promise<AnyRanking> =>
      kind === 'hot' ? this.boards.hot(given, asker) : this.boards.ask(kind, given, asker);
    const create = (): Feed<AnyRanking> =>
      askedBy(caller, read, (each) => {
        const fresh = this.underRules(slide ? interval(slide) : this.checks, each);
        const feed = kind === 'hot' || caller.refusal ? this.keptScreened(fresh) : fresh;
        return slide ? feed : feed.pipe(distinctUntilChanged(sameAnswer));
      });
    const query: Query = { board: KEYWORDS_BOARD, ...given };
    const key = JSON.stringify([kind, slide, Boolean(caller.refusal), Object.entries(query).sort()]);
    return this.permitted(query, caller, () => this.rankings.follow(key, create, { replay: true }));
  }

  countsChanged({ board = KEYWORDS_BOARD }: Query, caller: Caller): Feed<CountsChange> {
    const create = (): Feed<CountsChange> =>
      askedBy(caller, this.boards.watchCounts({ board }), (read) =>
        this.start(interval(POLL_MS), read).pipe(filter((change) => change !== null)),
      );
    const key = JSON.stringify([board, Boolean(caller.refusal)]);
    return this.permitted({ board }, caller, () => this.counts.follow(key, create, { replay: false }));
  }

  private permitted<T>(query: Query, caller: Caller, follow: () => Feed<T>): Feed<T> {
    return defer(() => this.boards.permit(query, caller)).pipe(switchMap(follow));
  }

  /** Neither a change of rules nor an erasure waits for the next tick: a blocked or erased keyword must leave the screen. */
  private underRules(ticks: Observable<unknown>, read: () => Promise<AnyRanking>): Feed<AnyRanking> {
    let applied: string | undefined;
    const rulesChanged = this.rulesVersion.pipe(
      filter((version) => applied !== undefined && version !== applied),
    );
    return this.start(merge(ticks, rulesChanged), async () => {
      try {
        applied = await this.boards.version();
        return await read();
      } catch (error) {
        // Differs from every version, so the read is tried again as soon as the store answers.
        applied = '';
        throw error;
      }
    });
  }

  /** Under load, a list is not computed anew within a second of a change of rules. What they hold back leaves it sooner. */
  private keptScreened(feed: Feed<AnyRanking>): Feed<AnyRanking> {
    const changes = this.rulesVersion.pipe(distinctUntilChanged(), delay(SCREEN_AGAIN_MS));
    return feed.pipe(
      switchMap((list) => {
        if (list instanceof Problem) return of(list);
        // A store that is away is reported by the feed's own reads.
        const screened = (): Promise<AnyRanking | null> => this.gate.screenedAgain(list).catch(() => null);
        return changes.pipe(
          startWith(''),
          concatMap(screened),
          filter((each) => each !== null),
          distinctUntilChanged(sameAnswer),
        );
      }),
    );
  }

  private start<T>(triggers: Observable<unknown>, read: () => Promise<T>): Feed<T> {
    const { settings, logger } = this;
    checkRoom(this.size, settings);
    return poll(triggers.pipe(startWith(0)), read, (error) => asProblem(error, logger));
  }
}

/**
 * A feed's first read is charged to the caller who began it, and the later ones are done in the background. They stop
 * when its last subscriber leaves, who may be another.
 */
function askedBy<Value, Sent>(
  caller: Caller,
  read: (asker: Asker) => Promise<Value>,
  feedOf: (read: () => Promise<Value>) => Feed<Sent>,
): Feed<Sent> {
  const connection = new EventEmitter();
  let reads = 0;
  return feedOf(() => read({ ...caller, connection, inBackground: reads++ > 0 })).pipe(
    finalize(() => connection.emit('close')),
  );
}

function sameAnswer(a: AnyRanking | Problem, b: AnyRanking | Problem): boolean {
  return !(a instanceof Problem || b instanceof Problem) && serialise(a).equals(serialise(b));
}

function readSlide(slide?: string): number | undefined {
  if (slide === undefined) return undefined;
  const ms = parseDuration(slide) ?? 0;
  if (ms < POLL_MS || ms > MAX_SLIDE_MS)
    throw badParameter('slide', slide, 'expected a duration from 250ms to 1d');
  return ms;
}
