import { readingOptions } from '../../config/options/reading.js';
import { resolveSettings } from '../../config/settings.js';
import type { CountedFile } from '../../ingest/files/counted-files.js';
import { printable } from '../../runtime/errors/printable.js';
import { Problem } from '../../runtime/errors/problem.js';
import { Zone } from '../../runtime/time/zone.js';
import { readBoards } from '../../state/boards.js';
import type { Store, TallyInfo } from '../../state/store.js';
import type { Interval } from '../../state/tally/slicer.js';
import { isSampleBoard } from '../../state/visitors/sample.js';
import { isCovered, type Share, sharesOf } from './coverage.js';
import type { EraseSettings, Scope } from './scope.js';
import { filesToForget } from './traces.js';

/** Refuses a scope that cannot be erased exactly, and says which one can. */
export class ScopeCheck {
  constructor(
    private readonly store: Store,
    private readonly settings: EraseSettings,
    private readonly scope: Scope,
  ) {}

  /** @param boards Those within the scope. */
  async run(boards: string[]): Promise<void> {
    const files = await filesToForget(this.store, this.scope.reimport ?? []);
    if (files.length > 0) await this.checkCoverage(files);
    if (this.scope.interval) this.checkEdges(await this.talliesOf(boards));
  }

  private async talliesOf(boards: string[]): Promise<TallyInfo[]> {
    const lists = this.store.shards.flatMap(({ tallies }) => boards.map((board) => tallies.list(board)));
    return (await Promise.all(lists)).flat();
  }

  /** A file that is counted anew must have no counts left, or those would be counted twice. */
  private async checkCoverage(files: CountedFile[]): Promise<void> {
    const { store, scope } = this;
    const boards = [...(await readBoards(store)).values()].filter(({ board }) => !isSampleBoard(board));
    const settings = { ...resolveSettings(readingOptions), ...this.settings };
    const shares: Share[] = [];
    for (const file of files) shares.push(...(await sharesOf(store, boards, file, settings)));
    const retainedFrom = (name: string): number =>
      boards.find(({ board }) => board === name)?.retainedFrom ?? 0;
    const left = shares.find((share) => !isCovered(share, scope, retainedFrom(share.board)));
    if (!left) return;

    const expired = shares.find(({ board, from }) => from < retainedFrom(board));
    const all = {
      from: Math.min(...shares.map(({ from }) => from)),
      to: Math.max(...shares.map(({ to }) => to)),
    };
    const flags = this.flagsOf(wholeSlices(all, await this.talliesOf(boards.map(({ board }) => board))));
    const doubt = left.anywhere
      ? 'An earlier release counted it, and the file does not show when its records were, so they may be at any time. '
      : '';
    const isOnOneBoard = shares.every(({ board }) => board === left.board);
    const advice = expired
      ? `Some are past --retention, and go only with all of their board: ${isOnOneBoard ? 'give' : 'first erase, with no --reimport,'} --board ${expired.board}.`
      : `To erase them all, give ${flags}${scope.board || scope.keywords ? ', and no --board or --keyword' : ''}.`;
    throw new Problem(
      'invalid_option',
      `This would leave counts of ${printable(left.path)}, which would then be counted twice. ${doubt}${advice}`,
    );
  }

  /** A slice has no times within it, so it goes whole or not at all. More than was asked for never goes. */
  checkEdges(tallies: TallyInfo[]): void {
    const { interval } = this.scope;
    if (!interval) return;
    const wider = wholeSlices(interval, tallies);
    if (wider.from === interval.from && wider.to === interval.to) return;
    throw new Problem(
      'invalid_option',
      `Counts of that time are kept in longer slices, which cannot be split. To erase those whole, give ${this.flagsOf(wider)}.`,
    );
  }

  private flagsOf({ from, to }: Interval): string {
    const zone = new Zone(this.settings.timezone);
    return `--from ${zone.format(from)} --to ${zone.format(to)}`;
  }
}

/** The shortest interval around this one that cuts none of the tallies. */
function wholeSlices(interval: Interval, tallies: TallyInfo[]): Interval {
  const wider = { ...interval };
  for (const { from, to } of tallies.filter(({ from, to }) => from < interval.to && to > interval.from)) {
    wider.from = Math.min(wider.from, from);
    wider.to = Math.max(wider.to, to);
  }
  return wider.from === interval.from && wider.to === interval.to ? wider : wholeSlices(wider, tallies);
}
